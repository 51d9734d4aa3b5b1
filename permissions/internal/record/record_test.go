package record_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/usher-bot/usher/permissions/internal/record"
)

func TestSubjectsReadBackAsWritten(t *testing.T) {
	for _, text := range []string{"*", "user:1", "role:2", "group:mods", "guild", "anyone"} {
		if who, ok := record.ParseSubject(text); !ok || who.String() != text {
			t.Errorf("%q reads back as %q, %v", text, who, ok)
		}
	}
	for _, text := range []string{"", "user", "*:1", "channel:1"} {
		if who, ok := record.ParseSubject(text); ok {
			t.Errorf("%q is read as %q", text, who)
		}
	}
}

func TestPairs(t *testing.T) {
	values := map[string]string{"b": "x=y", "a": "1"}
	p := record.JoinPairs(values)
	if p != "a=1\x1fb=x=y" || p.Count() != 2 || !maps.Equal(p.ToMap(), values) {
		t.Errorf("got %q, which counts %d and unpacks to %v", p, p.Count(), p.ToMap())
	}
	if value, ok := p.Get("b"); value != "x=y" || !ok {
		t.Errorf("b is %q, %v", value, ok)
	}
	if value, ok := p.Get("x"); ok {
		t.Errorf("x is %q, and should be absent", value)
	}
}

func TestTheZeroTimeIsNoEnd(t *testing.T) {
	if record.EndAt(time.Time{}) != record.Never || !record.Never.Time().IsZero() {
		t.Error("the zero time and Never do not stand for each other")
	}
	if end := time.UnixMilli(1234); !record.EndAt(end).Time().Equal(end) {
		t.Errorf("%v reads back as %v", end, record.EndAt(end).Time())
	}
}

func TestBreakTie(t *testing.T) {
	for want, pair := range map[record.TieBreak][2]record.Rule{
		record.MoreConditions: {{Allow: true, Until: record.Never, When: "a=1"}, {Until: 5}},
		record.TemporaryFirst: {{Allow: true, Until: 5}, {Until: record.Never}},
		record.DenyFirst:      {{Until: 5}, {Allow: true, Until: 9}},
		record.FixedOrder:     {{ID: 2, When: "a=1"}, {ID: 1, When: "b=1"}},
	} {
		order, by := record.BreakTie(pair[0], pair[1])
		back, _ := record.BreakTie(pair[1], pair[0])
		if order >= 0 || back <= 0 || by != want {
			t.Errorf("%+v: orders %d and %d by %d, want the first to win by %d", pair, order, back, by, want)
		}
	}
}

func TestGroupsSortByRank(t *testing.T) {
	want := []record.Group{{Name: "admin"}, {Name: "z", Priority: 9}, {Name: "a"}, {Name: "b"}, {Name: "low", Priority: -1}, {Name: "everyone"}}
	set := record.Set{Groups: slices.Clone(want)}
	slices.Reverse(set.Groups)
	if set.Sort(); !slices.Equal(set.Groups, want) {
		t.Errorf("got %v, want %v", set.Groups, want)
	}
}

func TestAliveAtLeavesTheSetAlone(t *testing.T) {
	set := record.Set{Rules: []record.Rule{{ID: 1, Until: 5}, {ID: 2, Until: 6}}, Members: []record.Member{{Until: 5}}}
	alive := set.AliveAt(5)
	if len(alive.Rules) != 1 || alive.Rules[0].ID != 2 || len(alive.Members) != 0 || set.Rules[0].ID != 1 {
		t.Errorf("%+v is alive of %+v", alive, set)
	}
}

func TestCompareYieldsEachRuleAsItWasAndBecame(t *testing.T) {
	before := record.Set{Rules: []record.Rule{{ID: 1, Node: "a"}, {ID: 2, Node: "b"}, {ID: 3, Node: "c"}}}
	after := record.Set{Rules: []record.Rule{{ID: 1, Node: "a"}, {ID: 4, Node: "d"}, {ID: 2, Node: "e"}}}
	node := func(r *record.Rule) string {
		if r == nil {
			return "none"
		}
		return r.Node
	}
	var got []string
	for was, became := range record.Compare(before, after).Rules() {
		got = append(got, fmt.Sprint(node(was), " to ", node(became)))
	}
	if want := []string{"none to d", "b to e", "c to none"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if d := record.Compare(before, before); !d.IsEmpty() {
		t.Errorf("a set differs from itself by %+v", d)
	}
}
