package project

import (
	"go/parser"
	"go/token"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// mayImport lists, for each part of the project, the other parts that it may
// import. A package belongs to the part with the longest matching path.
func mayImport() map[string][]string {
	plugin := []string{"storage", "permissions", "framework"}
	return map[string][]string{
		"internal":                    nil,
		"storage":                     nil,
		"permissions":                 {"storage"},
		"framework":                   {"storage", "permissions"},
		"builtin":                     plugin,
		"bot/discord":                 plugin,
		"bot/internal":                plugin,
		"plugins":                     plugin,
		"bot/console":                 append(slices.Clone(plugin), "bot/internal"),
		"bot/bottest":                 append(slices.Clone(plugin), "builtin", "bot/internal", "bot/discord"),
		"bot":                         append(slices.Clone(plugin), "builtin", "bot/internal", "bot/discord", "bot/console"),
		".":                           {"framework", "bot", "plugins"},
		"docs/examples":               append(slices.Clone(plugin), "docs/examples/internal/demo"),
		"docs/examples/internal/demo": append(slices.Clone(plugin), "builtin", "bot/console"),
		// The fake Discord shares no code with what it tests.
		"tests/internal/fakediscord": nil,
	}
}

func partOf(dir string) string {
	for {
		if _, known := mayImport()[dir]; known {
			return dir
		}
		dir = path.Dir(dir)
	}
}

// sharedRooms are the packages under a part's internal folder that its other
// rooms may import. They in turn import only those listed before them.
func sharedRooms() map[string][]string {
	return map[string][]string{
		"framework":   {"token", "lru", "retry", "usererror", "markdown", "supervise"},
		"permissions": {"plaintext", "record"},
	}
}

// roomMayImport holds a room to one direction: never up to its parent, and
// sideways only to a shared room.
func roomMayImport(from, to string) bool {
	part, room, isRoom := strings.Cut(from, "/internal/")
	shared, hasRooms := sharedRooms()[part]
	if !isRoom || !hasRooms || partOf(to) != part {
		return true
	}
	if at := slices.Index(shared, room); at >= 0 {
		shared = shared[:at]
	}
	return slices.Contains(shared, strings.TrimPrefix(to, part+"/internal/"))
}

func TestImportsRunOneWay(t *testing.T) {
	for _, file := range sourceFiles(t, ".go") {
		part := partOf(path.Dir(file))
		if strings.HasSuffix(file, "_test.go") || strings.HasPrefix(file, "tests/") && part == "." {
			continue
		}
		parsed, err := parser.ParseFile(token.NewFileSet(), filepath.Join(repoRoot, file), nil, parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		for _, spec := range parsed.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			if strings.HasSuffix(imported, "/discordgo") && !strings.HasPrefix(part, "bot") {
				t.Errorf("%s imports discordgo, which is for bot alone", file)
			}
			dir, ours := strings.CutPrefix(imported, modulePath+"/")
			// The shipped plugins show what the public API can do, so they get nothing more.
			other := partOf(dir)
			helper := other == "internal" && part != "plugins"
			if ours && other != part && !helper && !slices.Contains(mayImport()[part], other) {
				t.Errorf("%s imports %s, but %s may import only %v", file, dir, part, mayImport()[part])
			}
			if ours && !roomMayImport(path.Dir(file), dir) {
				t.Errorf("%s imports %s, but a room may import only the shared rooms below it: %v", file, dir, sharedRooms()[part])
			}
		}
	}
}

func TestDiscordgoStaysAtTheApprovedVersion(t *testing.T) {
	got := command{dir: repoRoot}.run(t, "go", "list", "-f", "{{.Module}}", "github.com/bwmarrin/discordgo")
	if want := "github.com/bwmarrin/discordgo v0.28.1\n"; got != want {
		t.Errorf("the build uses %q, want %q", got, want)
	}
}
