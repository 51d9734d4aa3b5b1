package project

import (
	"archive/zip"
	"context"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/jackc/pgx/v5"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
)

// Each folder of testdata/formats holds the same pretend server, as one release
// stored, backed up and exported it. Every later release must open them all.
const (
	formatsDir   = "testdata/formats"
	badgerFile   = "badger.zip"
	postgresFile = "postgres.sql"
	backupFile   = "usher.backup"
	exportFile   = "permissions.toml"
)

func TestEveryReleasedFormatOpens(t *testing.T) {
	t.Parallel()
	releases, err := os.ReadDir(formatsDir)
	if err != nil || len(releases) == 0 {
		t.Fatalf("found no fixtures: %v", err)
	}
	for _, release := range releases {
		dir := absolute(t, formatsDir, release.Name())
		imported := newHome(t, "")
		console(t, usherBinary, imported, "pm import "+strconv.Quote(filepath.Join(dir, exportFile)))
		want := export(t, imported)

		t.Run(release.Name()+"/export", func(t *testing.T) {
			before := readFile(t, dir, exportFile)
			for _, table := range []string{"\n[[rule]]", "\n[[group]]", "\n[[member]]", "\nuntil", "\nwhen", "\nmeta"} {
				if had, has := strings.Count(before, table), strings.Count(want, table); had == 0 || has != had {
					t.Errorf("the file has %d of %q, and its import %d", had, table, has)
				}
			}
			wantRulesObeyed(t, imported)
		})
		t.Run(release.Name()+"/badger", func(t *testing.T) {
			home := newHome(t, "")
			unzip(t, filepath.Join(dir, badgerFile), filepath.Join(home, "data"))
			wantWhole(t, release.Name(), home, want)
		})
		t.Run(release.Name()+"/backup", func(t *testing.T) {
			home := newHome(t, "")
			command{dir: home}.run(t, usherBinary, "restore", filepath.Join(dir, backupFile))
			wantWhole(t, release.Name(), home, want)
		})
		t.Run(release.Name()+"/postgres", func(t *testing.T) {
			url := pgtest.New(t).NewDatabase(t)
			runSQL(t, url, readFile(t, dir, postgresFile))
			wantWhole(t, release.Name(), newHome(t, url), want)
		})
	}
}

// newHome returns a folder to run in. An empty URL means Badger.
func newHome(t *testing.T, postgresURL string) string {
	t.Helper()
	home := t.TempDir()
	writeFile(t, filepath.Join(home, "config.toml"),
		"[storage]\npostgres_url = '"+postgresURL+"'\n[[bots]]\nplugins = ['basics', 'tags', 'remind', 'welcome', 'filter', 'mod', 'roles', 'levels']\n")
	return home
}

func wantRulesObeyed(t *testing.T, home string) {
	t.Helper()
	wantAnswers(t, home, [][2]string{
		{":as alice", ""},
		{"echo hi", "You need basics.command.echo to use echo."},
		{":in #games", ""},
		{"echo in the games", "in the games"},
		{":as carol", ""},
		{"pm group list", "helpers"},
		{":as bob", ""},
		{"args a", "You need basics.command.args to use args."},
	})
}

func wantWhole(t *testing.T, format, home, wantExport string) {
	t.Helper()
	// Overdue, the reminder is delivered where it would be listed.
	wantAnswers(t, home, [][2]string{{":as alice", ""}, {"remind list", "water the plants"}})
	if diff := cmp.Diff(wantExport, export(t, home)); diff != "" {
		t.Errorf("the rules differ from the release's export (-want +got):\n%s", diff)
	}
	wantRulesObeyed(t, home)
	lastRule := 7
	if format != "v1" {
		lastRule = 10
		wantPluginData(t, home)
		for _, text := range []string{`value = "block"`, `node = "*.command.user*"`, "group = \"staff\"\nwho = \"group:helpers\"", "\n[[name]]"} {
			if !strings.Contains(wantExport, text) {
				t.Errorf("the rules lack %q:\n%s", text, wantExport)
			}
		}
		console(t, usherBinary, home, "pm export global.toml --global")
		if global := readFile(t, home, "global.toml"); !strings.Contains(global, "guild:777") || !strings.Contains(global, "other.patched") {
			t.Errorf("the global rules lack the one for a guild's members, or the one in a patch:\n%s", global)
		}
	}
	wantAnswers(t, home, [][2]string{
		{"tag show 規則", "Be kind."},
		{"prefix", "`??`"},
		{"pm list --global", "basics.command.roll"},
		{"pm undo", "rule " + strconv.Itoa(lastRule)}, // the journal brings back the rule that was removed last
		{"pm add basics.command.ping * * allow", "rule " + strconv.Itoa(lastRule+1)},
		{"welcome show", "which is off here"},
		{"plugin enable welcome", ""},
		{"welcome show", "Come in, @operator."},
	})
	if format != "v1" {
		wantAnswers(t, home, [][2]string{{"welcome show", "Farewell, operator."}})
	}
}

// wantPluginData looks for what pluginScript stored.
func wantPluginData(t *testing.T, home string) {
	t.Helper()
	wantAnswers(t, home, [][2]string{
		{"plugin settings mod", "#announcements"},
		{"plugin settings filter", "example.org"},
		{"plugin settings levels", "5m"},
		{"rolemenu list", "Pick a role"},
		{"reward list", "Level 3: @Regulars"},
		{"top", "@bob: level 2"},
		{"cases @bob", "shouting"},
		{":join erin", ""},
		{"cases @erin", "raiding"},
		{"tag show law", "Be kind."},
		{"tag show picture", "[file "},
		{":as alice", ""},
		{"remind timezone", "Asia/Tokyo"},
		{":as dave", ""},
		{"ping", "在的"},
	})
}

// wantAnswers types the first of each pair, and wants the second in the answers.
func wantAnswers(t *testing.T, home string, steps [][2]string) {
	t.Helper()
	var lines []string
	for _, step := range steps {
		lines = append(lines, step[0])
	}
	got := console(t, usherBinary, home, lines...)
	for _, step := range steps {
		if !strings.Contains(got, step[1]) {
			t.Errorf("no %q in answer to %q:\n%s", step[1], step[0], got)
		}
	}
}

func export(t *testing.T, home string) string {
	t.Helper()
	console(t, usherBinary, home, "pm export out.toml")
	defer os.Remove(filepath.Join(home, "out.toml"))
	return readFile(t, home, "out.toml")
}

func unzip(t *testing.T, archive, into string) {
	t.Helper()
	files, err := zip.OpenReader(archive)
	if err != nil {
		t.Fatal(err)
	}
	defer files.Close()
	if err := os.CopyFS(into, files); err != nil {
		t.Fatal(err)
	}
}

func runSQL(t *testing.T, url, statements string) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close(context.Background())
	if _, err := conn.Exec(t.Context(), statements); err != nil {
		t.Fatal(err)
	}
}
