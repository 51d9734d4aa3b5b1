package project

import (
	"debug/elf"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// slowBuild skips a test whose build flags make Go compile every dependency
// again, unless the environment asks for it as .ci/run does.
func slowBuild(t *testing.T) {
	t.Helper()
	if os.Getenv("USHER_SLOW_BUILDS") != "1" {
		t.Skip("this compiles every dependency again; set USHER_SLOW_BUILDS=1 to run it")
	}
}

// clone commits the product's sources as they stand to a new repository, and
// returns a clone of its URL.
func clone(t *testing.T) string {
	t.Helper()
	need(t, "git")
	origin, parent := t.TempDir(), t.TempDir()
	for _, file := range sourceFiles(t, "") {
		if !strings.HasSuffix(file, "_test.go") && !strings.HasPrefix(file, "tests/") && file != "config.toml" && file != "usher" {
			writeFile(t, filepath.Join(origin, file), readFile(t, repoRoot, file))
		}
	}
	if _, err := os.Lstat(filepath.Join(origin, ".git")); err == nil {
		t.Fatal("the copy has a .git, so committing would change the developer's repository")
	}
	git := command{dir: origin, env: []string{"GIT_CONFIG_GLOBAL=" + os.DevNull}}
	git.run(t, "git", "init")
	git.run(t, "git", "add", ".")
	git.run(t, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "Test")
	git.dir = parent
	git.run(t, "git", "clone", "file://"+filepath.ToSlash(origin), "usher")
	return filepath.Join(parent, "usher")
}

func wantPong(t *testing.T, program string) {
	t.Helper()
	if got := (command{dir: t.TempDir(), stdin: "!ping\n"}).run(t, program); !strings.HasPrefix(got, "Pong") {
		t.Errorf("from an empty folder, !ping gives %q", got)
	}
}

func TestAClone(t *testing.T) {
	slowBuild(t)
	t.Parallel()
	bin := t.TempDir()
	usher := executable(bin, "usher")
	// Without -trimpath, each new folder would cost a compile of the whole product.
	inClone := command{dir: clone(t), env: []string{"GOBIN=" + bin, "CGO_ENABLED=0", "GOFLAGS=-trimpath"}}

	t.Run("installs", func(t *testing.T) {
		inClone.run(t, "go", "install", "-ldflags=-s", ".")
		wantPong(t, usher)
	})
	t.Run("takes a new plugin", func(t *testing.T) {
		inClone.run(t, usherBinary, "new", "greeter")
		if got := inClone.run(t, "go", "test", "-vet=off", "-v", "./plugins/greeter"); !strings.Contains(got, "--- PASS") {
			t.Errorf("the new plugin passed no test:\n%s", got)
		}
		inClone.run(t, "go", "install", "-ldflags=-s", ".")
		if got, want := console(t, usher, t.TempDir(), ":as alice", "greeter dear reader"), "Hello, dear reader!\n"; got != want {
			t.Errorf("the new command answers %q, want %q", got, want)
		}
	})
}

func TestAReleaseBinaryIsStaticAndAnswers(t *testing.T) {
	slowBuild(t)
	t.Parallel()
	need(t, "bash")
	dist, name := t.TempDir(), "usher-"+runtime.GOOS+"-"+runtime.GOARCH
	command{dir: repoRoot}.run(t, "bash", "scripts/release", dist, runtime.GOOS+"/"+runtime.GOARCH)
	wantPong(t, executable(dist, name))
	if sums := readFile(t, dist, "SHA256SUMS"); !strings.Contains(sums, name) {
		t.Errorf("SHA256SUMS lacks %s:\n%s", name, sums)
	}
	if runtime.GOOS != "linux" {
		return
	}
	binary, err := elf.Open(executable(dist, name))
	if err != nil {
		t.Fatal(err)
	}
	defer binary.Close()
	if slices.ContainsFunc(binary.Progs, func(p *elf.Prog) bool { return p.Type == elf.PT_INTERP }) {
		t.Error("the binary needs a dynamic loader")
	}
}
