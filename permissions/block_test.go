package permissions_test

import (
	"testing"

	perm "github.com/usher-bot/usher/permissions"
)

// moderated is a guild whose moderators are delegates, with a few nodes of their own.
func moderated(t *testing.T) *world {
	w := newFullWorld(t)
	w.do(add(perm.ModifyNode+" * role:mod allow"), add("x.* * role:mod allow"))
	return w
}

func TestABlockDeniesAndNothingElse(t *testing.T) {
	w := newWorld(t)
	for _, text := range []string{"x.* * * block", "* * * block +limit=5"} {
		w.refuses(add(text), byOwner(), perm.ErrInvalid, "a block denies everything")
	}
	block := w.do(add("* * user:bob deny"), perm.AddRule(perm.Rule{Block: true, Subject: subject("user:bob")}))
	equal(t, "the block, beside the deny", *block.Rule, numbered(2, "* * user:bob block"))
	equal(t, "its warnings", block.Warnings, nil)
	w.refuses(perm.EditRule(2, func(r *perm.Rule) { r.Allow = true }), byOwner(), perm.ErrInvalid, "cannot allow")
	equal(t, "the warning for an allow beneath it", w.do(add("x.command.tag general user:bob allow")).Warnings[0].Other, block.Rule)
}

func TestADelegateBlocksOnlyMembersBelowThem(t *testing.T) {
	w := moderated(t)
	for _, change := range changes(add("* * user:junior block"), perm.RemoveRule(3)) {
		result, err := w.try(change, byDelegate())
		must(t, err)
		equal(t, "the warnings", result.Warnings, nil)
	}
	w.do(create("muted", 0), create("inner", 0), join("muted", "group:inner"), add("* * group:muted block"))
	for text, why := range map[string]string{
		"* * user:senior block": "does not rank below you", "* * user:peer block": "does not rank below you",
		"* * role:low block": "only an admin can block", "* general * block": "only an admin can block", "* * user:dee block": "yourself",
	} {
		w.refuses(add(text), byDelegate(), perm.ErrRefused, why)
	}
	w.refuses(join("inner", "role:low"), byDelegate(), perm.ErrRefused, "only an admin can block")

	rogue := w.do(add(perm.ModifyNode+" * user:junior allow"), add("* * user:junior block")).Rule
	w.refuses(perm.RemoveRule(rogue.ID), byDelegate(), perm.ErrRefused, "would give them back")
}

func TestABlockBoundsWhatADelegateHandsOut(t *testing.T) {
	w := moderated(t)
	w.do(add("* general * block 1h"))
	_, err := w.try(add("x.command.tag * user:junior allow"), byDelegate())
	must(t, err)
	w.do(add("* games user:dee block ?mood=wild"))
	w.refuses(add("x.moderate * user:junior allow"), byDelegate(), perm.ErrRefused, "in more cases than you hold it")

	w.do(add("* * user:dee block"))
	listener := byDelegate()
	listener.By.IgnoreBlocks = true
	w.refuses(add("x.moderate * user:junior deny"), listener, perm.ErrRefused, "you need")
}
