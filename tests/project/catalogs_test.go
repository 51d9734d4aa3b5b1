package project

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/usher-bot/usher/internal/catalog"
	"github.com/usher-bot/usher/internal/extract"
)

// editorFolder lies within builtin, and has a catalog of its own.
const editorFolder = "builtin/internal/editor"

// catalogSources lists, for each folder of catalogs, the source whose messages it holds.
func catalogSources(t *testing.T) map[string][]string {
	sources := map[string][]string{
		"internal/locales/framework":   {"framework", "internal/duration", "internal/phrase"},
		"internal/locales/permissions": {"permissions", "internal/tomlfile"},
		"internal/locales/discord":     {"bot/discord"},
		"builtin/locales":              {"builtin"},
		editorFolder + "/locales":      {editorFolder},
	}
	plugins, err := os.ReadDir(filepath.Join(repoRoot, "plugins"))
	if err != nil {
		t.Fatal(err)
	}
	for _, plugin := range plugins {
		if plugin.IsDir() && plugin.Name() != "internal" {
			sources["plugins/"+plugin.Name()+"/locales"] = []string{"plugins/" + plugin.Name()}
		}
	}
	for _, folder := range []string{"plugins/roles/locales", "plugins/levels/locales"} {
		sources[folder] = append(sources[folder], "plugins/internal/handout")
	}
	return sources
}

// Parse also refuses a translation whose placeholders differ from the English.
func TestEveryChatMessageIsInTheChineseCatalog(t *testing.T) {
	for folder, sources := range catalogSources(t) {
		t.Run(folder, func(t *testing.T) {
			t.Chdir(repoRoot)
			messages, err := extract.Messages(sources...)
			if err != nil {
				t.Fatal(err)
			}
			if folder == "builtin/locales" {
				messages = slices.DeleteFunc(messages, func(m extract.Message) bool {
					return !slices.ContainsFunc(m.Files, func(file string) bool { return !strings.HasPrefix(file, editorFolder) })
				})
			}
			data, err := os.ReadFile(folder + "/zh-CN.po")
			if err != nil {
				t.Fatal(err)
			}
			chinese, err := catalog.Parse(data)
			if err != nil {
				t.Fatal(err)
			}
			var missing []string
			for _, m := range messages {
				if m.Context == catalog.TypedContext {
					delete(chinese.Typed, m.ID)
				} else if _, ok := chinese.Messages[m.ID]; ok {
					delete(chinese.Messages, m.ID)
				} else {
					missing = append(missing, m.Entry())
				}
			}
			if len(missing) > 0 {
				t.Errorf("add and translate these:\n\n%s", strings.Join(missing, "\n"))
			}
			if unused := slices.Concat(slices.Sorted(maps.Keys(chinese.Messages)), slices.Sorted(maps.Keys(chinese.Typed))); len(unused) > 0 {
				t.Errorf("no source has these any more; remove them: %q", unused)
			}
		})
	}
}

func TestGettextAcceptsTheCatalogs(t *testing.T) {
	if _, err := exec.LookPath("msgfmt"); err != nil && os.Getenv("USHER_REQUIRE_GETTEXT") == "" {
		t.Skip("msgfmt is not installed")
	}
	for _, file := range sourceFiles(t, ".po") {
		command{dir: repoRoot}.run(t, "msgfmt", "--check", "--output-file", filepath.Join(t.TempDir(), "out.mo"), file)
	}
}

// The editor's catalog is part of that of the built-in commands, and wins over the others.
func TestTheEditorsCatalogChangesNoWordOfChat(t *testing.T) {
	messages := func(folder string) *catalog.Catalog {
		parsed, err := catalog.Parse([]byte(readFile(t, repoRoot, folder+"/zh-CN.po")))
		if err != nil {
			t.Fatal(err)
		}
		return parsed
	}
	editor := messages(editorFolder + "/locales")
	for folder := range catalogSources(t) {
		if strings.HasPrefix(folder, "plugins/") { // whose own catalogs come first
			continue
		}
		for id, inChat := range messages(folder).Messages {
			if own, shared := editor.Messages[id]; shared && !reflect.DeepEqual(own, inChat) {
				t.Errorf("%s and the editor translate %q in two ways; make them agree, or reword one", folder, id)
			}
		}
	}
}
