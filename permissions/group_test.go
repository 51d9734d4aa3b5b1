package permissions_test

import (
	"errors"
	"testing"

	perm "github.com/usher-bot/usher/permissions"
)

// got returns a value that came with no error.
func got[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestGroups(t *testing.T) {
	w, ctx := newWorld(t), t.Context()
	admin, everyone := perm.Group{Name: "admin"}, perm.Group{Name: "everyone"}
	red, blue := perm.Group{Name: "red", Display: "Team Red", Priority: 2}, perm.Group{Name: "blue", Priority: -1}
	equal(t, "the groups of a new guild", got(w.Groups(ctx, home())), []perm.Group{admin, everyone})

	equal(t, "a group that is made", got(w.EnsureGroup(ctx, home(), red, byOwner())), red)
	equal(t, "a group that is there", got(w.EnsureGroup(ctx, home(), perm.Group{Name: "RED"}, byOwner())), red)
	equal(t, "the changes", len(w.journal(home())), 1)
	w.do(perm.CreateGroup(blue), joinFor("red", "user:ann", "1h"), join("Red", "role:mod"), join("blue", "user:ann"),
		add("x.* games group:red allow"), add("y.* * group:red deny"), add("y.beta * * allow"))

	equal(t, "the groups", got(w.Groups(ctx, home())), []perm.Group{admin, red, blue, everyone})
	equal(t, "one group", got(w.Group(ctx, home(), "Red")), red)
	equal(t, "whether it exists", got(w.HasGroup(ctx, home(), "red")), true)
	equal(t, "its members", got(w.Members(ctx, home(), "red")), []perm.Member{
		{Group: "red", Subject: subject("user:ann"), Until: after("1h")}, {Group: "red", Subject: subject("role:mod")},
	})
	equal(t, "its rules", got(w.GroupRules(ctx, home(), "red")), []perm.Rule{numbered(1, "x.* games group:red allow"), numbered(2, "y.* * group:red deny")})
	equal(t, "the rules of everyone", got(w.GroupRules(ctx, home(), "everyone")), []perm.Rule{numbered(3, "y.beta * * allow")})
	equal(t, "a node that it allows", got(w.GroupAllows(ctx, home(), "red", "X:*")), true)
	equal(t, "a node that it denies", got(w.GroupAllows(ctx, home(), "red", "y.*")), false)
	equal(t, "a user's groups", got(w.GroupsOf(ctx, asker("ann", ""))), []perm.Group{red, blue, everyone})
	equal(t, "a member by role", got(w.InGroup(ctx, asker("bob", "", "mod"), "red")), true)
	equal(t, "an outsider", got(w.InGroup(ctx, asker("bob", ""), "red")), false)
	equal(t, "a member of everyone", got(w.InGroup(ctx, asker("bob", ""), "everyone")), true)

	var allowed []string
	for _, e := range got(w.Effective(ctx, asker("ann", "games"))) {
		if e.Allowed {
			allowed = append(allowed, e.Node)
		}
	}
	equal(t, "the effective nodes", allowed, []string{"x.command.ban", "x.command.tag", "x.command.tag.add", "x.moderate", "y.beta"})
}

func TestADeletedGroupLeavesNothing(t *testing.T) {
	w, ctx := newWorld(t), t.Context()
	w.do(create("red", 0), join("red", "user:ann"), add("x.* * group:red allow"), perm.DeleteGroup("red"))
	for name, err := range map[string]error{
		"Group":       errorOf(w.Group(ctx, home(), "red")),
		"Members":     errorOf(w.Members(ctx, home(), "red")),
		"GroupRules":  errorOf(w.GroupRules(ctx, home(), "red")),
		"GroupAllows": errorOf(w.GroupAllows(ctx, home(), "red", "x.*")),
		"InGroup":     errorOf(w.InGroup(ctx, asker("ann", ""), "red")),
	} {
		equal(t, name+" gives ErrNotFound", errors.Is(err, perm.ErrNotFound), true)
	}
	equal(t, "whether it exists", got(w.HasGroup(ctx, home(), "red")), false)

	w.do(create("red", 0))
	equal(t, "the members of its namesake", got(w.Members(ctx, home(), "red")), nil)
	equal(t, "the rules", w.rules(home()), nil)
}

func errorOf[T any](_ T, err error) error { return err }
