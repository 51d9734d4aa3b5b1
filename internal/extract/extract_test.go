package extract_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/usher-bot/usher/internal/catalog"
	"github.com/usher-bot/usher/internal/extract"
)

const source = `package dice

import fw "github.com/usher-bot/usher/framework"

const long = "Say \"roll\",\n" + "and wait"

type args struct {
	Kind string 'arg:"kind,flag" choices:"fair,loaded" help:"Which die"'
}

func refuse(code int, msgid string, values ...any) error { return fw.UserErrorf(msgid, values...) }

func setup(c *fw.Context, typed string) {
	_ = fw.Metadata{Name: "roll", Description: "Roll a die", Help: long}
	_ = []fw.Embed{{Description: "not looked up"}}
	_ = []permissions.Node{{Name: "dice.cheat", Description: "Cheat"}}
	_ = fw.UserErrorf("No %s.", "nor this")
	_ = refuse(1, "Too many")
	_ = errors.New("for the log")
	c.Replyf("%s", c.N("one die", "%d dice", 2, 2)+c.T("Roll a die")+c.T("half "+typed))
	c.Reply("as it is")
}
`

func TestATemplateHasWhatIsTranslatedAndNothingElse(t *testing.T) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "dice.go"), []byte(strings.ReplaceAll(source, "'", "`")), 0o600); err != nil {
		t.Fatal(err)
	}
	page := `<h1>{{T "A \"die\""}}</h1>{{or .Name (T "No name")}}<p>T "as it is"</p>`
	if err := os.WriteFile(filepath.Join(folder, "page.html"), []byte(page), 0o600); err != nil {
		t.Fatal(err)
	}
	messages, err := extract.Messages(folder)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, m := range messages {
		got = append(got, strings.Trim(m.Context+"|"+m.ID+"|"+m.Plural, "|"))
	}
	want := []string{
		"Which die", "typed|kind", "typed|fair", "typed|loaded", "typed|roll", "Roll a die", "Say \"roll\",\nand wait",
		"Cheat", "No %s.", "Too many", "one die|%d dice", `A "die"`, "No name",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if _, err := catalog.Parse([]byte(extract.Template(messages))); err != nil {
		t.Errorf("the template is no catalog: %v", err)
	}
}

func TestAFolderWithoutSourceIsAnError(t *testing.T) {
	if _, err := extract.Messages(t.TempDir()); err == nil || !strings.Contains(err.Error(), "no Go files") {
		t.Errorf("got %v", err)
	}
}
