package permissions_test

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"

	perm "github.com/usher-bot/usher/permissions"
)

// sample returns an export of the first release, which every later one must read.
func sample() string { return string(got(os.ReadFile("testdata/export1.toml"))) }

func TestImportReadsFilesAsEditorsSaveThem(t *testing.T) {
	clean := sample()
	edited := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	utf16 := func(order unicode.Endianness) string {
		return got(unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(edited("\n", "\r\n")))
	}
	for name, file := range map[string]string{
		"clean":            clean,
		"version 2":        string(got(os.ReadFile("testdata/export2.toml"))),
		"byte-order mark":  "\ufeff" + clean,
		"CRLF":             edited("\n", "\r\n"),
		"CR":               edited("\n", "\r"),
		"UTF-16 LE":        utf16(unicode.LittleEndian),
		"UTF-16 BE":        utf16(unicode.BigEndian),
		"no last line end": strings.TrimSpace(clean),
		"no version":       edited("version = 1", ""),
		"letter case":      edited("[[rule]]", "[[Rule]]", "node =", "NODE =", `"allow"`, `"Allow"`, "group:helpers", "Group:Helpers", "tags.*", "Tags:*"),
		"bare numbers":     edited(`"200000000000000001"`, "200000000000000001", `"50"`, "50"),
		"spaces":           edited(`= "`, "=\t\" ", "role:", "role: ", "\"\n", " \"  \n"),
		"another zone":     edited("18:00:00Z", "19:00:00+01:00"),
		"a quoted time":    edited("2999-01-31T18:00:00Z", `"2999-01-31T18:00:00Z"`),
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.do(perm.Import([]byte(file)))
			equal(t, "the export", w.export(home()), string(got(os.ReadFile("testdata/export2.toml"))))
		})
	}
}

func TestAFaultyImportGivesTheLineAndChangesNothing(t *testing.T) {
	for _, c := range []struct {
		old, faulty string
		line        int
		text        string
	}{
		{"version = 1", "version = 3\nnovelty = true", 10, "version 3"},
		{"[[group]]\n", "[[grupo]]\n", 12, "grupo"},
		{`name = "helpers"`, `name = "two words"`, 13, "one word"},
		{"priority = 10", `priority = "high"`, 15, "whole number"},
		{"priority = 10", "priority = 10000000", 15, "priority must lie"},
		{"priority = 10", "[[group]]\nname = 'Helpers'", 15, "line 12 already has that group"},
		{`group = "helpers"`, `group = "helprs"`, 22, `no group "helprs"`},
		{`"user:400000000000000001"`, `"*"`, 23, "one user, one role or another group"},
		{"2999-01-31T18:00:00Z", `"tomorrow"`, 24, "date and time"},
		{"2999-01-31T18:00:00Z", "0001-01-01T00:00:00Z", 24, "1970"},
		{`"remind.*"`, `"remind.*`, 27, ""},
		{`"remind.*"`, `"rem*"`, 27, "has a *"},
		{`who = "guild"`, `who = "Moderators"`, 29, `not "Moderators"`},
		{`who = "guild"`, `whom = "guild"`, 29, "whom"},
		{`place = "200000000000000001"`, "", 32, "needs a value for place"},
		{`"200000000000000001"`, `""`, 34, "needs a value for place"},
		{`"200000000000000001"`, `"#games"`, 34, "not the ID of a place"},
		{`"200000000000000001"`, "2e17", 34, "text in quotes"},
		{`value = "deny"`, `value = "no"`, 36, "allow, deny or block"},
		{`"group:helpers"`, `"group:mods"`, 42, `no group "mods"`},
		{`chat = "guild"`, `chat = "voice"`, 44, "guild or dm"},
		{`"50"`, `"5\t0"`, 45, ""},
		{`meta = { limit = "50" }`, string(ruleFile("remind.*", "guild", "deny")), 45, "line 26 already has a rule"},
	} {
		t.Run(c.faulty, func(t *testing.T) {
			w := newWorld(t)
			w.do(add("x.* * * allow"))
			at := strings.LastIndex(sample(), c.old)
			file := []byte(sample()[:at] + c.faulty + sample()[at+len(c.old):])
			for _, change := range changes(perm.Import(file), perm.ImportReplacing(file)) {
				_, err := w.try(change, byOwner())
				if text := fmt.Sprint(err); !strings.HasPrefix(text, fmt.Sprintf("line %d: ", c.line)) || !strings.Contains(text, c.text) {
					t.Errorf("got the error %q, want line %d and %q", text, c.line, c.text)
				}
			}
			equal(t, "the rules", w.restarted().rules(home()), []perm.Rule{numbered(1, "x.* * * allow")})
		})
	}
	w := newWorld(t)
	w.do(add("x.* * * allow"))
	w.refuses(perm.ImportReplacing([]byte("# nothing\n")), byOwner(), perm.ErrInvalid, "empty")
	w.refuses(perm.ImportReplacing([]byte("PK\x03\x04\x00\x00\xff")), byOwner(), perm.ErrInvalid, "")
	w.refuses(perm.Import(bytes.Repeat([]byte("#"), perm.MaxImportSize+1)), byOwner(), perm.ErrLimit, "16 MiB")
}

func TestImportAddsAndReplacingRemoves(t *testing.T) {
	w := newWorld(t)
	w.do(create("red", 0), add("x.a * group:red allow"), add("x.b * * allow"))
	file := append(ruleFile("x.c", "*", "allow"), ruleFile("x.b", "*", "deny")...)
	w.do(perm.Import(file))
	kept := []perm.Rule{numbered(2, "x.b * * deny"), numbered(3, "x.c * * allow")}
	equal(t, "the rules", w.rules(home()), append([]perm.Rule{numbered(1, "x.a * group:red allow")}, kept...))

	w.refuses(perm.ImportReplacing(ruleFile("x.a", "group:red", "allow")), byOwner(), perm.ErrNotFound, "line 4")
	w.do(perm.ImportReplacing(file))
	equal(t, "the rules after replacing", w.rules(home()), kept)
	equal(t, "whether the group is left", got(w.HasGroup(t.Context(), home(), "red")), false)
}

func TestImportWarns(t *testing.T) {
	w := newWorld(t)
	file := fmt.Sprintf("%s%s%swhen.level = 'gold'\n%suntil = 2029-01-01T00:00:00Z\n",
		ruleFile("y.beta", "role:gone", "deny"), bytes.Replace(ruleFile("y.beta", "*", "deny"), []byte("'*'"), []byte("'gone'"), 1),
		ruleFile("y.command.ping", "*", "allow"), ruleFile("y.*", "*", "allow"))
	var kinds []perm.WarningKind
	for _, warning := range w.do(perm.Import([]byte(file))).Warnings {
		kinds = append(kinds, warning.Kind)
	}
	equal(t, "the warnings", kinds, []perm.WarningKind{perm.WarnUnknownRole, perm.WarnUnknownPlace, perm.WarnUnknownCondition})
	equal(t, "the rules, without the one that has ended", len(w.rules(home())), 3)
}

// largestGuild returns a file that is at every limit of number and of length.
func largestGuild() []byte {
	var file bytes.Buffer
	group := func(n int) string { return fmt.Sprintf("%s%02d", strings.Repeat("😀", 30), n%perm.MaxGroups) }
	end, long := after("1h").Format(time.RFC3339), strings.Repeat("a", 196)
	for n := range perm.MaxGroups {
		fmt.Fprintf(&file, "[[group]]\nname = %q\ndisplay = %q\npriority = %d\n", group(n), strings.Repeat("😀", 100), n)
	}
	for n := range perm.MaxMemberships {
		fmt.Fprintf(&file, "[[member]]\ngroup = %q\nwho = 'user:%040d'\nuntil = %s\n", group(n), n, end)
	}
	for n := range perm.MaxRules {
		fmt.Fprintf(&file, "[[rule]]\nnode = 'x.%0198d'\nplace = '%040[1]d'\nwho = 'group:%s'\nvalue = 'allow'\nuntil = %s\n", n, group(n), end)
		fmt.Fprintf(&file, "when.bot = '%s'\nmeta.key = '%0196d'\n", long, n)
	}
	return file.Bytes()
}

func TestTheLargestGuildImportsAndIsUndone(t *testing.T) {
	dir := t.TempDir()
	w := newWorldOn(t, openBadger(t, dir))
	w.do(add("x.* * * allow"))
	small := w.export(home())

	imported := w.do(perm.ImportReplacing(largestGuild()))
	equal(t, "the entry", imported.Entry, 2)
	equal(t, "the deltas", len(imported.Deltas), 1+perm.MaxGroups+perm.MaxMemberships+perm.MaxRules)
	large := w.export(home())
	equal(t, "whether its export can be imported, even as UTF-16", 2*len(large) <= perm.MaxImportSize, true)

	for text, change := range map[string]perm.Change{
		"the limit is 5,000 rules":         add("y.* * * allow"),
		"line 1: the limit is 5,000 rules": perm.Import(ruleFile("y.*", "*", "allow")),
		"the limit is 100 groups":          create("red", 0),
		"the limit is 10,000 memberships":  join("admin", "user:ann"),
	} {
		if _, err := w.try(change, byOwner()); !errors.Is(err, perm.ErrLimit) || !strings.HasPrefix(err.Error(), text) {
			t.Errorf("got the error %v, want %q", err, text)
		}
	}

	must(t, w.store.Close())
	w = newWorldOn(t, openBadger(t, dir))
	equal(t, "whether it is the same after a restart", w.export(home()) == large, true)
	equal(t, "the entry of the undo", w.do(perm.Undo(0)).Entry, 3)
	equal(t, "the export after the undo", w.export(home()), small)
}
