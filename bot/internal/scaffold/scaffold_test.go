package scaffold_test

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"github.com/usher-bot/usher/bot/internal/scaffold"
)

const (
	head     = "package main\n\nimport (\n\t\"x.test/framework\"\n\t\"x.test/zoo\"\n)\n\nvar list = []framework.Plugin"
	headWith = "package main\n\nimport (\n\t\"x.test/framework\"\n\t\"x.test/mine/cmd/bot/plugins/dice\"\n\t\"x.test/zoo\"\n)\n\nvar list = []framework.Plugin"
)

// module returns the folder of a main.go in a new module.
func module(t *testing.T, main string) string {
	t.Helper()
	root := t.TempDir()
	err := os.CopyFS(root, fstest.MapFS{
		"go.mod":                      {Data: []byte("// a bot\r\nmodule x.test/mine\r\n")},
		"cmd/bot/main.go":             {Data: []byte(main)},
		"cmd/bot/plugins/old/keep.go": {Data: []byte("package old\n")},
	})
	if err != nil {
		t.Fatal(err)
	}
	return filepath.Join(root, "cmd", "bot")
}

func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	err := fs.WalkDir(os.DirFS(dir), ".", func(path string, _ fs.DirEntry, err error) error {
		data, _ := os.ReadFile(filepath.Join(dir, path)) // a folder counts as empty
		files[path] = string(data)
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func TestAddsToAListOfAnyShape(t *testing.T) {
	for before, after := range map[string]string{
		"{}\n":                      "{dice.Plugin{}}\n",
		"{zoo.A}\n":                 "{zoo.A, dice.Plugin{}}\n",
		"{zoo.A,}\n":                "{zoo.A, dice.Plugin{}}\n",
		"{\n\tzoo.A, // first\n}\n": "{\n\tzoo.A, // first\n\tdice.Plugin{},\n}\n",
		"{\r\n\tzoo.A,\r\n}\r\n":    "{\n\tzoo.A,\n\tdice.Plugin{},\n}\n",
	} {
		dir := module(t, head+before)
		got, err := scaffold.Create(filepath.Join(dir, "plugins", "old"), "dice", nil)
		want := scaffold.Result{Dir: filepath.Join(dir, "plugins", "dice"), ListFile: filepath.Join(dir, "main.go")}
		if err != nil || got != want {
			t.Fatalf("got %+v, %v", got, err)
		}
		if diff := cmp.Diff(headWith+after, contents(t, dir)["main.go"]); diff != "" {
			t.Errorf("%q:\n%s", before, diff)
		}
	}
}

func TestLeavesAnotherProgramAlone(t *testing.T) {
	const other = "package main\n\nimport \"os\"\n\nvar grid = [][]string{{os.Args[0]}}\n"
	dir := module(t, other)
	got, err := scaffold.Create(dir, "dice", nil)
	files := contents(t, dir)
	if err != nil || got.ListFile != "" || files["main.go"] != other || !strings.Contains(files["plugins/dice/dice.go"], "package dice") {
		t.Errorf("got %+v, %v, and the files %q", got, err, files)
	}
}

func TestARefusalChangesNothing(t *testing.T) {
	dir := module(t, head+"{}\n")
	before := contents(t, dir)
	for name, want := range map[string]string{
		"":           "such as greeter",
		"My-Plugin":  "such as myplugin",
		"../escape":  "such as escape",
		"8ball":      "such as ball",
		"dice_linux": "such as dicelinux",
		"func":       "reserved",
		"string":     "reserved",
		"internal":   "reserved",
		"nul":        "reserved",
		"tags":       "already a plugin",
		"zoo":        "already uses the name zoo",
		"old":        "already exists",
	} {
		if _, err := scaffold.Create(dir, name, []string{"tags"}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%q: got %v, want %s", name, err, want)
		}
	}
	if diff := cmp.Diff(before, contents(t, dir)); diff != "" {
		t.Error(diff)
	}
}
