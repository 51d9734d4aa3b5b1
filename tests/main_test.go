package tests

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
)

// repoRoot is the module's folder, seen from this package.
const repoRoot = ".."

//nolint:gochecknoglobals // TestMain has no other way to hand things to tests.
var (
	usherBinary  string
	trackSources = sync.OnceFunc(listSourceFolders)
)

func TestMain(m *testing.M) {
	if kind := os.Getenv(customBotVariable); kind == leakCheck {
		runLeakCheckedBot()
	} else if kind != "" {
		runCustomBot()
	}
	// These tests mostly wait, on Discord's five seconds between identifies above
	// all, so more of them run at once than there are cores.
	_ = flag.Set("test.parallel", "16")
	flag.Parse()
	if err := buildAndRun(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func buildAndRun(m *testing.M) error {
	dir, err := os.MkdirTemp("", "usher-tests-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	usherBinary = filepath.Join(dir, "usher")
	if runtime.GOOS == "windows" {
		usherBinary += ".exe"
	}
	build := exec.Command("go", "build", fmt.Sprint("-race=", raceEnabled()), "-o", usherBinary, repoRoot)
	if out, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("build usher: %w\n%s", err, out)
	}
	m.Run()
	return nil
}

func raceEnabled() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}

// listSourceFolders makes the test cache depend on the binary's sources, which
// this package does not import: go test notes the folders that a test lists.
func listSourceFolders() {
	_ = filepath.WalkDir(repoRoot, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && path != repoRoot && strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		return nil
	})
}
