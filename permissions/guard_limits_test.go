package permissions_test

import (
	"context"
	"fmt"
	"testing"

	perm "github.com/usher-bot/usher/permissions"
)

func repeated(times int, table string) perm.Change {
	var file []byte
	for n := range times {
		file = fmt.Appendf(file, table, n)
	}
	return perm.Import(file)
}

const memberTable = "[[member]]\ngroup = 'red'\nwho = 'user:u%d'\n"

func TestTheLastTenthOfEachLimitIsForAdmins(t *testing.T) {
	for name, c := range map[string]struct {
		fill, last, more, less perm.Change
	}{
		"4500 rules": {
			repeated(4498, "[[rule]]\nnode = 'z.a'\nplace = '*'\nwho = 'user:u%d'\nvalue = 'deny'\n"),
			add("y.command.ping * user:ann deny"), add("y.command.ping * user:bob deny"), perm.Undo(4),
		},
		"90 groups":        {repeated(88, "[[group]]\nname = 'g%d'\n"), create("last", 0), create("more", 0), perm.DeleteGroup("g1")},
		"9000 memberships": {repeated(8999, memberTable), join("red", "user:ann"), join("red", "user:bob"), perm.Undo(4)},
	} {
		t.Run(name, func(t *testing.T) {
			w := delegated(t, create("red", 0), c.fill)
			must(t, errorOf(w.try(c.last, byDelegate())))
			w.refuses(c.more, byDelegate(), perm.ErrLimit, name)
			w.do(c.more)
			must(t, errorOf(w.try(c.less, byDelegate())))
		})
	}
}

func TestADelegateOfOnePlaceChangesOnlyItsRules(t *testing.T) {
	w := newWorld(t)
	w.do(add(modify+" general role:mod allow"), add("y.command.ping * user:bob deny"))
	opts := byDelegate()
	opts.By.Place = place("general")
	for _, change := range changes(add("y.command.ping * user:ann deny"), perm.RemoveRule(2), create("red", 0),
		add("y.command.ping lobby user:ann deny"), perm.EditRule(2, func(r *perm.Rule) { r.Place = "general" })) {
		w.refuses(change, opts, perm.ErrRefused, "do not hold")
	}
	for _, change := range changes(add("y.command.ping general user:ann deny"), add("y.command.ping thread user:ann allow")) {
		must(t, errorOf(w.try(change, opts)))
	}
}

func TestRolesAreFetchedOnceAndOutsideTheTransaction(t *testing.T) {
	w, opts, asked := delegated(t, create("red", 0), repeated(100, memberTable)), byDelegate(), 0
	opts.Layout.RolesOf = func(context.Context, string) ([]string, error) {
		// Inside the transaction, this would never get its turn.
		if asked++; asked == 1 {
			w.do(create("meanwhile", 0))
		}
		return nil, nil
	}
	must(t, errorOf(w.try(add("y.command.ping * group:red deny"), opts)))
	equal(t, "the number of lookups", asked, 100)

	w.do(join("red", "user:ann"))
	w.refuses(perm.RemoveRule(2), opts, perm.ErrRefused, "more than 100 members")
	opts.Layout.RolesOf = nil
	w.refuses(add("y.command.ping * user:ann deny"), opts, perm.ErrRefused, "cannot be fetched")
}
