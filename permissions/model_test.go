package permissions_test

import (
	"slices"
	"testing"
	"time"

	"github.com/usher-bot/usher/internal/phrase"
	perm "github.com/usher-bot/usher/permissions"
)

func TestADelegateHoldsWhatAPlatformPermissionGives(t *testing.T) {
	w := moderated(t)
	gift := add("y.beta * user:junior allow")
	inOneChannel := byDelegate()
	inOneChannel.Layout.Roles[1].Permissions = 0
	w.refuses(gift, inOneChannel, perm.ErrRefused, "you do not hold")
	_, err := w.try(gift, byDelegate())
	must(t, err)

	dry := byOwner()
	dry.DryRun = true
	equal(t, "the effects", got(w.try(add("y.beta * role:mod deny"), dry)).Effects, []perm.Effect{{Who: subject("role:mod"), Nodes: []string{"y.beta"}}})
	w.do(add("y.beta * role:mod deny"))
	w.refuses(add("y.beta * user:cat allow"), byDelegate(), perm.ErrRefused, "you do not hold")
}

func TestTheTiersOfAllPluginsBoundADelegate(t *testing.T) {
	w := newWorld(t)
	w.do(add("* * user:dee allow"), add(perm.ModifyNode+" * user:dee allow"), add("*.command.admin* * user:dee deny"))
	w.refuses(add("later.* * user:junior allow"), byDelegate(), perm.ErrRefused, "nodes that may come later")
	_, err := w.try(add("*.command.user* * user:junior allow"), byDelegate())
	must(t, err)
	equal(t, "what the tier covers", []bool{w.Covers("*.command.user*", "x.command.user*"), w.Covers("*.command.user*", "x.command.*")}, []bool{true, false})
}

func TestGroupsNest(t *testing.T) {
	w := moderated(t)
	w.do(create("a", 0), create("b", 0), create("c", 0), join("b", "group:a"), joinFor("c", "group:b", "1h"),
		join("a", "role:low"), add("x.moderate * group:c allow"))
	w.refuses(join("a", "group:c"), byOwner(), perm.ErrConflict, "already within it")
	w.refuses(join("a", "group:none"), byOwner(), perm.ErrNotFound, "no group")
	w.refuses(perm.RenameGroup("b", "c"), byOwner(), perm.ErrConflict, "already a group")
	w.refuses(perm.RenameGroup("admin", "boss"), byOwner(), perm.ErrInvalid, "cannot be renamed")
	w.do(perm.RenameGroup("b", "Mid"))
	ann := asker("ann", "", "low")
	equal(t, "the path", got(w.Explain(t.Context(), "x.moderate", ann)).Path,
		[]perm.Subject{subject("role:low"), subject("group:a"), subject("group:mid"), subject("group:c")})
	inA := got(w.EffectiveInGroup(t.Context(), asker("cat", ""), "a"))
	equal(t, "whether the group alone is allowed", slices.ContainsFunc(inA, func(e perm.Explanation) bool { return e.Node == "x.moderate" && e.Allowed }), true)
	w.wait(time.Hour)
	equal(t, "the check once a link has ended", w.allows("x.moderate", ann), false)

	left := w.do(perm.RemoveMember("mid", subject("group:a"))).Entry
	w.do(join("a", "group:mid"))
	w.refuses(perm.Undo(left), byOwner(), perm.ErrConflict, "already within it")

	// The way through another group would outlast the admin's own membership.
	w.do(add(perm.ModifyNode+" * group:a allow"), join("a", "user:junior"))
	w.refuses(join("mid", "user:junior"), perm.ApplyOptions{By: *asker("senior", "", "high", "mod"), Layout: layout()}, perm.ErrRefused, "only an admin can give")
	w.do(join("admin", "group:c"))
	w.refuses(join("c", "user:cat"), byDelegate(), perm.ErrRefused, "only an admin can change the group")
}

func TestABatchIsOneChange(t *testing.T) {
	w := newWorld(t)
	good := changes(create("red", 0), add("x.moderate * group:red allow"), add("y.beta * group:red allow"))
	equal(t, "the step at fault", w.refuses(perm.Batch(append(good, perm.RemoveRule(9))...), byOwner(), perm.ErrNotFound, "no rule 9").Step, 4)
	w.refuses(perm.Batch(perm.Batch(slices.Repeat(good, 333)...), good[0], good[1]), byOwner(), perm.ErrLimit, "at most 1000")

	opts := byOwner()
	opts.DryRun = true
	opts.IfRevision = got(w.try(perm.Batch(), opts)).Revision
	opts.DryRun = false
	result := got(w.try(perm.Batch(good...), opts))
	equal(t, "the entry and the rules", []int{result.Entry, len(result.Rules)}, []int{1, 2})
	w.refuses(perm.Reset(), opts, perm.ErrStale, "since the preview")
	w.refuses(perm.Batch(perm.Undo(0)), byOwner(), perm.ErrInvalid, "on its own")
	w.do(perm.Reset())
	equal(t, "the export after a reset", w.export(home()), newWorld(t).export(home()))
}

func TestWarningsOfHiddenMetaValuesAndShorterRules(t *testing.T) {
	for _, c := range []struct {
		old, added string
		want       perm.WarningKind
	}{
		{"x.command.user* * * allow +limit=5", "x.command.tag * role:low allow", perm.WarnHidesMeta},
		{"x.command.tag * role:low allow +limit=5", "x.command.tag * user:junior allow", perm.WarnHidesMeta},
		{"x.command.tag * role:low allow +limit=5", "x.command.tag general * allow", perm.WarnHidesMeta},
		{"x.command.tag * role:low allow +limit=5", "x.command.tag * user:peer allow", 0},
		{"x.command.tag * role:low allow +limit=5", "x.command.tag * * allow", 0},
		{"x.command.tag * * allow +limit=5", "x.command.tag * role:low allow +limit=9", 0},
		{"* * user:bob block 2h", "* * user:bob block 1h", perm.WarnShortens},
		{"x.* * user:bob deny 1h", "x.* * user:bob deny 2h", 0},
		{"x.* * user:bob deny", "x.* * user:bob deny 1h", 0},
	} {
		result := newWorld(t).do(add(c.old), add(c.added))
		var want []perm.Warning
		if c.want != 0 {
			want = []perm.Warning{{Kind: c.want, Rule: *result.Rule, Other: new(numbered(1, c.old))}}
		}
		equal(t, c.added+" after "+c.old, result.Warnings, want)
	}
}

func TestErrorsAreTranslatedWhole(t *testing.T) {
	bracket := func(singular, _ string, _ int) string { return "[" + singular + "]" }
	refusal := newWorld(t).refuses(perm.Import([]byte("version = true")), byOwner(), perm.ErrInvalid, "line 1: version must be a whole number, not true or false")
	equal(t, "the text", phrase.New("%s", &refusal).Translate(bracket), "[[line 1: [[version must be [a whole number], not [true or false]]]]]")
}
