package project

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// customModule returns a folder that holds testdata/custombot as a module of its
// own, so that the compiler keeps it to the public API.
func customModule(t *testing.T) command {
	t.Helper()
	module := command{dir: t.TempDir()}
	if err := os.CopyFS(module.dir, os.DirFS("testdata/custombot")); err != nil {
		t.Fatal(err)
	}
	// Usher's own requirements stand in for go mod tidy, which would use the network.
	for _, file := range []string{"go.mod", "go.sum"} {
		writeFile(t, filepath.Join(module.dir, file), readFile(t, repoRoot, file))
	}
	module.run(t, "go", "mod", "edit", "-module=example.com/mybot", "-require="+modulePath+"@v0.0.0", "-replace="+modulePath+"="+absolute(t, repoRoot))
	return module
}

func TestABotInAnotherModuleBringsItsOwnStore(t *testing.T) {
	t.Parallel()
	module, home := customModule(t), t.TempDir()
	mybot := executable(module.dir, "mybot")
	module.run(t, "go", "build", "-ldflags=-s", "-o", mybot, ".")

	first := console(t, mybot, home, "pm add counter.command.count #games * deny", ":as alice", "count", "count")
	if !strings.Contains(first, "rule 1") || !strings.HasSuffix(first, "Count: 1\nCount: 2\n") {
		t.Errorf("the first run says:\n%s", first)
	}
	second := console(t, mybot, home, ":as alice", "count", ":in #games", "count")
	if want := "Count: 3\nYou need counter.command.count to use count.\n"; second != want {
		t.Errorf("the second run says %q, want %q", second, want)
	}
	if stored := readFile(t, home, "data", "store.json"); !strings.Contains(stored, "plugin/counter") || !strings.Contains(stored, "permissions/") {
		t.Errorf("the custom store lacks the count or the rule:\n%s", stored)
	}
}
