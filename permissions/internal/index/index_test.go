package index_test

import (
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/record"
)

func member(group string, who record.Subject) record.Member {
	return record.Member{MemberKey: record.MemberKey{Group: group, Subject: who}, Until: record.Never}
}

func TestChain(t *testing.T) {
	var got []string
	for _, link := range index.NewChain("x.command.tag.add", []string{"x.command.tag"}, "admin") {
		got = append(got, link.Name)
	}
	want := []string{"x.command.tag.add", "x.command.tag.*", "x.command.tag", "x.command.admin*", "x.command.*", "x.*", "*.command.admin*", "*"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if index.NewChain("x.command.tag", nil, "").Has("x.command.user*") {
		t.Error("a node with no tier is reached by one")
	}
}

func TestSearchOffersRulesInWinningOrder(t *testing.T) {
	ann := record.UserSubject("ann")
	fitting := []record.Rule{
		{Node: "x.a", Place: "thread"},
		{Node: "x.a", Place: "channel"},
		{Node: "x.a", Place: "category"},
		{Node: "x.a", Subject: ann, When: "chat=guild"},
		{Node: "x.a", Subject: ann},
		{Node: "x.a", Subject: record.GroupSubject("red")},
		{Node: "x.a", Subject: record.GroupSubject("blue")},
		{Node: "x.a", Subject: record.RoleSubject("top")},
		{Node: "x.a", Subject: record.RoleSubject("low")},
		{Node: "x.a"},
		{Node: "x.a", Subject: record.Subject{Kind: record.SubjectAnyone}},
		{Node: "x.*", Place: "thread", Subject: ann},
		{Node: "*"},
	}
	set := record.Set{
		Groups:  []record.Group{{Name: "red", Priority: 2}, {Name: "blue", Priority: 1}, {Name: "green"}},
		Members: []record.Member{member("red", record.RoleSubject("low")), member("blue", ann), member("green", record.RoleSubject("ann"))},
		Rules: append([]record.Rule{
			{Node: "x.b"},
			{Node: "x.a", Place: "elsewhere"},
			{Node: "x.a", Subject: record.RoleSubject("ann")},
			{Node: "x.a", Subject: record.GroupSubject("green")},
			{Node: "x.a", Subject: record.Subject{Kind: record.SubjectGuild}},
		}, fitting...),
	}
	set.Sort()
	ix, chain := index.New(1, set), index.NewChain("x.a", nil, "")
	query := &index.Query{User: "ann", Roles: []string{"top", "low"}, Place: &index.Place{Thread: "thread", Channel: "channel", Category: "category"}}
	var groups index.GroupSet
	ix.EachSeat(query.User, query.Roles, func(s index.Seat) { groups.Add(s.Group) })

	var offered []record.Rule
	winner := ix.Search(chain, query, groups, func(at int, _ index.Rank) bool {
		offered = append(offered, ix.Rule(at))
		return false
	})
	if winner != -1 || !slices.Equal(offered, fitting) {
		t.Errorf("the winner is %d, of\n%+v\nwant none, of\n%+v", winner, offered, fitting)
	}
	if at := ix.Search(chain, query, groups, func(int, index.Rank) bool { return true }); at < 0 || ix.Rule(at) != fitting[0] {
		t.Errorf("the rule at %d wins, want %+v", at, fitting[0])
	}
}

// No two rules share a string, so the symbols are as many as they can be.
func TestTheLargestSetUnpacksWholeAndEachRuleIsFound(t *testing.T) {
	set := record.Set{Groups: []record.Group{{Name: record.AdminGroup}, {Name: record.EveryoneGroup}}}
	for n := range record.MaxGroups - 2 {
		name := fmt.Sprint("group", n)
		set.Groups = append(set.Groups, record.Group{Name: name, Display: "The " + name, Priority: n})
		set.Members = append(set.Members, member(name, record.UserSubject("ann")))
	}
	for n := range record.MaxRules {
		set.Rules = append(set.Rules, record.Rule{
			ID: n + 1, Node: fmt.Sprint("x.n", n), Place: fmt.Sprint("place", n), Subject: record.UserSubject(fmt.Sprint("user", n)),
			Allow: n%2 == 0, Until: record.Instant(n), When: record.Pairs(fmt.Sprint("when=", n)), Meta: record.Pairs(fmt.Sprint("meta=", n)),
		})
	}
	set.Sort()
	ix := index.New(7, set)
	if ix.Revision() != 7 || !reflect.DeepEqual(ix.Records(), set) {
		t.Fatal("the index does not give back what it was made from")
	}
	for _, r := range set.Rules {
		query := &index.Query{User: r.Subject.ID, Place: &index.Place{Channel: r.Place}}
		at := ix.Search(index.NewChain(r.Node, nil, ""), query, index.GroupSet{}, func(int, index.Rank) bool { return true })
		if at < 0 || ix.Allows(at) != r.Allow || ix.Until(at) != r.Until || ix.When(at) != r.When || ix.Meta(at) != r.Meta {
			t.Fatalf("the search for %+v gives position %d", r, at)
		}
	}
}
