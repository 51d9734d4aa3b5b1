package project

import (
	"archive/zip"
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
)

//nolint:gochecknoglobals // Test flags must exist before the tests start.
var writeFormat = flag.String("write-format", "", "write what this version stores to a new folder of "+formatsDir)

// fixtureScript puts one of everything in the store.
const fixtureScript = `prefix ??
welcome set #general Come in, {user}.
welcome farewell #games Farewell, {user}.
plugin disable welcome
pm group create helpers --priority 5 --display "Helpers ✨"
pm group add helpers @Mods
pm group add helpers @bob --for 5000w
pm add basics.command.echo Community * deny
pm add basics.command.echo #games * allow
pm add system.command.pm.list * group:helpers allow
pm add basics.command.args * @bob deny --for 5000w --when chat=guild
pm add tags.command.tag.add * @Regulars allow --meta limit=50
pm add amiya.command.阿米娅 #chess * allow
pm import nested.toml
pm add basics.command.say * @alice allow
pm remove single 10
pm add basics.command.roll * * deny --global
:as alice
tag add 規則 Be kind.
remind 365d water the plants`

// pluginScript adds what the plugins and settings of release two store.
const pluginScript = `plugin set mod log #announcements
plugin set filter domains example.org
plugin set levels pause 5m
rolemenu create "Pick a role" @Regulars
reward add 3 @Regulars
setpoints @bob 450
:join erin
:as carol
warn @bob shouting
ban @erin --for 365d raiding
:as dave
language me zh-CN
:as alice
remind timezone Asia/Tokyo
tag alias law 規則
:attach dot.gif
tag add picture A dot.`

// nestedRules is what the script imports: a group within a group, a tier of all
// plugins and a block.
const nestedRules = `group = [{ name = "staff" }]
member = [{ group = "staff", who = "group:helpers" }]
rule = [
  { node = "system.command.pm.log", place = "*", who = "group:staff", value = "allow" },
  { node = "*.command.user*", place = "*", who = "user:778", value = "allow" },
  { node = "*", place = "*", who = "user:779", value = "block" },
]`

// patchedGlobalRules returns lines that make the global rules large enough to be
// stored with a patch, and then write one.
func patchedGlobalRules(t *testing.T, home string) string {
	t.Helper()
	file := "[[rule]]\nnode = 'other.approved'\nplace = '*'\nwho = 'guild:777'\nvalue = 'allow'\n"
	for n := range 90 {
		file += fmt.Sprintf("[[rule]]\nnode = 'other.%0190d'\nplace = '*'\nwho = '*'\nvalue = 'deny'\n", n)
	}
	writeFile(t, filepath.Join(home, "global.toml"), file)
	return "pm import global.toml --global\npm add other.patched * * deny --global"
}

func TestWriteFormat(t *testing.T) {
	if *writeFormat == "" {
		t.Skip("runs with -write-format NAME, when a stored format changes")
	}
	dir := absolute(t, formatsDir, *writeFormat)
	if err := os.Mkdir(dir, 0o755); err != nil {
		t.Fatalf("a released format is never rewritten; choose a new name: %v", err)
	}
	home := newHome(t, "")
	writeFile(t, filepath.Join(home, "nested.toml"), nestedRules)
	t.Log(console(t, usherBinary, home, fixtureScript))
	writeFile(t, filepath.Join(home, "dot.gif"), "GIF89a\x01\x00\x01\x00\x00\x00\x00;")
	t.Log(console(t, usherBinary, home, pluginScript))
	t.Log(console(t, usherBinary, home, patchedGlobalRules(t, home)))
	writeFile(t, filepath.Join(dir, exportFile), export(t, home))
	command{dir: home}.run(t, usherBinary, "backup", filepath.Join(dir, backupFile))
	var archive bytes.Buffer
	zipped := zip.NewWriter(&archive)
	if err := zipped.AddFS(os.DirFS(filepath.Join(home, "data"))); err != nil {
		t.Fatal(err)
	}
	if err := zipped.Close(); err != nil {
		t.Fatal(err)
	}
	writeFile(t, filepath.Join(dir, badgerFile), archive.String())

	url := pgtest.New(t).NewDatabase(t)
	command{dir: newHome(t, url)}.run(t, usherBinary, "restore", filepath.Join(dir, backupFile))
	dump := command{}.run(t, "pg_dump", "--inserts", "--no-owner", url)
	// Keep plain SQL: no comments, and no settings or commands of one version's psql.
	writeFile(t, filepath.Join(dir, postgresFile), regexp.MustCompile(`(?m)^(--.*|\\.*|SET .*|SELECT pg_catalog.*|)\n`).ReplaceAllString(dump, ""))
}
