package exportfile_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/usher-bot/usher/permissions/internal/exportfile"
	"github.com/usher-bot/usher/permissions/internal/record"
)

func TestAFileReadsBackAsWritten(t *testing.T) {
	group, end := record.Group{Name: "mods", Display: `The "mods" \ 管理`, Priority: -5}, record.Instant(1_900_000_000_123)
	meta := map[string]string{"limit": "2", "a.b": `"`}
	f, err := exportfile.Read(exportfile.Write(record.Set{
		Groups:  []record.Group{{Name: record.AdminGroup}, group},
		Members: []record.Member{{MemberKey: record.MemberKey{Group: "mods", Subject: record.RoleSubject("7")}, Until: record.Never}},
		Rules:   []record.Rule{{ID: 3, Node: "x.a", Subject: record.GroupSubject("mods"), Allow: true, Until: end, When: "chat=dm", Meta: record.JoinPairs(meta)}},
	}))
	if err != nil || len(f.Groups) != 1 || len(f.Members) != 1 || len(f.Rules) != 1 {
		t.Fatalf("got %+v, %v; want one item of each kind", f, err)
	}
	rule := f.Rules[0].Value
	rule.Until = rule.Until.UTC()
	got := []any{f.Groups[0].Value, f.Members[0].Value, rule}
	want := []any{group, exportfile.Member{Group: "mods", Subject: record.RoleSubject("7")}, exportfile.Rule{
		Node: "x.a", Place: "*", Subject: record.GroupSubject("mods"), Allow: true,
		Until: end.Time(), When: map[string]string{"chat": "dm"}, Meta: meta,
	}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestItemsKnowTheirLines(t *testing.T) {
	f, err := exportfile.Read([]byte("version = 1\n\n[[group]]\npriority = 1\nname = 'mods'\n"))
	if err != nil {
		t.Fatal(err)
	}
	if g := f.Groups[0]; g.Line() != 3 || g.LineOf("name") != 5 || g.LineOf("display") != 3 {
		t.Errorf("got the lines %d, %d and %d, want 3, 5 and 3", g.Line(), g.LineOf("name"), g.LineOf("display"))
	}
}

func TestFaultsNameTheirCauseAndLine(t *testing.T) {
	const rule = "[[rule]]\nnode = 'x.a'\n"
	for _, c := range []struct {
		file, want string
		line       int
	}{
		{"# nothing\n", "the file is empty", 0},
		{"later = true\nversion = 99\n", "has version 99", 2},
		{rule + "who = '*'\nvalue = 'deny'\n", "needs a value for place", 1},
		{rule + "place = '*'\nwho = '*'\nvalue = '50%'\n", `deny or block, not "50%"`, 5},
		{rule + "place = '*'\nwho = 'bob'\nvalue = 'deny'\n", `or anyone, not "bob"`, 4},
		{rule + "'a%sb' = 1\n", "a%sb", 3},
	} {
		_, err := exportfile.Read([]byte(c.file))
		if err == nil {
			t.Errorf("%q is accepted", c.file)
		} else if err.Line != c.line || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%q: got %q on line %d, want %q on line %d", c.file, err, err.Line, c.want, c.line)
		}
	}
}
