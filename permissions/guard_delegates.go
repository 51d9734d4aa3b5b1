package permissions

import (
	"context"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/record"
)

// checkDelegates refuses a change that could make a delegate, or unmake one who
// does not rank below the actor.
func (g *guard) checkDelegates(context.Context) *Error {
	for _, m := range g.moves {
		if !g.modify.chain.Has(m.Node) {
			continue
		}
		// An allow counts even for an empty group, which an admin may fill unawares.
		if m.Allow && m.starts {
			return makesDelegate()
		}
		for _, who := range g.spelledOut(m.who) {
			var whom *member
			if who.Kind == record.SubjectUser {
				whom = g.members[who.ID]
			}
			switch {
			case !g.spend(1):
				return nil
			case !g.matters(m, g.modify, whom):
			case m.gives():
				return makesDelegate()
			case whom == g.actor:
				return fail(ErrRefused, "only an admin, or a delegate who ranks above you, can take %s from you", typed(ModifyNode))
			case whom == nil:
				// Whoever has a low role may have a high one too.
				return fail(ErrRefused, "taking %s from %s could take it from a member who does not rank below you: name members one by one, or ask an admin", typed(ModifyNode), who)
			}
		}
	}
	return nil
}

// checkBlocks lets a block begin or end only for named members, whom checkMembers
// has found to rank below the actor. Lifting one gives back no more than the
// member's rules allow, so the actor need not hold that.
func (g *guard) checkBlocks(context.Context) *Error {
	for _, m := range g.moves {
		if !m.IsBlock() {
			continue
		}
		for _, who := range g.spelledOut(m.who) {
			switch whom := g.members[who.ID]; {
			case !g.spend(1):
				return nil
			case who.Kind != record.SubjectUser:
				return fail(ErrRefused, "only an admin can block or unblock %s, as that could reach a member who does not rank below you: name members one by one", who)
			case whom == g.actor:
				return fail(ErrRefused, "you cannot block or unblock yourself: ask an admin")
			case m.gives() && g.isDelegate(whom):
				return fail(ErrRefused, "unblocking %s would give them back %s, which only an admin can give", who, typed(ModifyNode))
			}
		}
	}
	return nil
}

func makesDelegate() *Error {
	return fail(ErrRefused, "this could give someone %s, which only an admin can give", typed(ModifyNode))
}

// checkSelf refuses what would let the actor keep something after losing the role
// or group that gives it to them now.
func (g *guard) checkSelf(context.Context) (err *Error) {
	self := record.UserSubject(g.actor.User)
	for _, r := range g.diff.Added.Rules {
		if r.Allow && r.Subject == self {
			return fail(ErrRefused, "you cannot name yourself in an allow: ask an admin")
		}
	}
	for before, after := range g.diff.Members() {
		if isJoining(before, after) && g.actor.answersTo(after.Subject) {
			if after.Subject.Kind == record.SubjectGroup {
				return fail(ErrRefused, "you cannot add a group that you are in to the group %s: ask an admin", typed(after.Group))
			}
			return fail(ErrRefused, "you cannot add yourself, or a role that you have, to the group %s: ask an admin", typed(after.Group))
		}
	}
	gifts := map[string][]move{}
	for _, m := range g.moves {
		if m.gives() && g.actor.answersTo(m.who) {
			gifts[m.Node] = append(gifts[m.Node], m)
		}
	}
	reach(g.targets, gifts, func(t *target, _ int, m move) bool {
		switch {
		case m.who == self && g.matters(m, t, g.actor):
			err = fail(ErrRefused, "you cannot lift a deny of %s from yourself: ask an admin", typed(m.Node))
		case t.isAdminTier() && m.who != self && g.matters(m, t, nil):
			err = fail(ErrRefused, "%s is meant for admins, so you cannot give it to %s, which includes you", typed(t.adminName()), m.who)
		}
		return err == nil && g.spend(1)
	})
	return err
}

func (t *target) adminTier() string { return pluginOf(t.Name) + ".command.admin*" }

func (t *target) isAdminTier() bool { return t.Tier == TierAdmin || t.chain.Has(t.adminTier()) }

// adminName returns the name of an admin-tier node, or for a stand-in its tier.
func (t *target) adminName() string {
	if t.registered {
		return t.Name
	}
	return strings.ReplaceAll(t.adminTier(), unnamed, "*")
}
