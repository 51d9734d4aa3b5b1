package project

import (
	"bytes"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

const (
	modulePath = "github.com/usher-bot/usher"
	// repoRoot is the module's folder, seen from this package.
	repoRoot = "../.."
)

//nolint:gochecknoglobals // TestMain has no other way to hand things to tests.
var usherBinary string

func TestMain(m *testing.M) {
	if err := buildAndRun(m); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func buildAndRun(m *testing.M) error {
	dir, err := os.MkdirTemp("", "usher-project-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	usherBinary = executable(dir, "usher")
	if out, err := exec.Command("go", "build", "-ldflags=-s", "-o", usherBinary, repoRoot).CombinedOutput(); err != nil {
		return fmt.Errorf("build usher: %w\n%s", err, out)
	}
	m.Run()
	return nil
}

func executable(dir, name string) string {
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	return filepath.Join(dir, name)
}

// command is a program to run to its end.
type command struct {
	dir, stdin string
	env        []string
}

// run returns the standard output, and fails the test unless the exit status is 0.
func (c command) run(t *testing.T, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Stdin = c.dir, strings.NewReader(c.stdin)
	// The developer's own token, database and repository must stay out of reach.
	cmd.Env = append(slices.DeleteFunc(cmd.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "DISCORD_TOKEN") || strings.HasPrefix(entry, "DATABASE_URL") || strings.HasPrefix(entry, "GIT_")
	}), c.env...)
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s %s: %v\n%s%s", filepath.Base(program), strings.Join(args, " "), err, out, &stderr)
	}
	return string(out)
}

// console types lines into a program's console in dir, and returns its answers.
func console(t *testing.T, program, dir string, lines ...string) string {
	t.Helper()
	return command{dir: dir, stdin: strings.Join(lines, "\n") + "\n"}.run(t, program, "console")
}

// sourceFiles returns the project's files that end in suffix, from its root and
// with slashes. Listing them also makes the test cache depend on them.
func sourceFiles(t *testing.T, suffix string) []string {
	t.Helper()
	var paths []string
	err := fs.WalkDir(os.DirFS(repoRoot), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains([]string{".git", "data", "dist"}, path):
			return fs.SkipDir
		case path == ".git":
			// In a worktree it is a file, and git would follow a copy of it to the real repository.
		case entry.Type().IsRegular() && strings.HasSuffix(path, suffix):
			paths = append(paths, path)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return paths
}

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func absolute(t *testing.T, path ...string) string {
	t.Helper()
	whole, err := filepath.Abs(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return whole
}

func need(t *testing.T, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed", program)
	}
}
