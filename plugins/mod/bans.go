package mod

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework"
)

type banArgs struct {
	User   framework.User `arg:"user" help:"The member, or anyone's ID"`
	For    time.Duration  `arg:"for,flag" help:"Lift the ban after this long, such as 7d" min:"1m" max:"365d"`
	Reason string         `arg:"reason,rest,optional" help:"Why" max:"400"`
}

// ending is the job that lifts a temporary ban.
type ending struct {
	Case int    `json:"case"`
	User string `json:"user"`
	Name string `json:"name"`
}

func (m *moderator) ban(c *framework.Context, args banArgs) error {
	if err := requireWholeLength(c, args.For, args.Reason); err != nil {
		return err
	}
	if args.For > 0 {
		if err := requireOwnBan(c, args.User.ID); err != nil {
			return err
		}
	}
	a := begin(c, kindBan, args.User, args.Reason)
	a.Length = args.For
	a.do = func(reason string) error {
		// The end comes first, so that no crash makes the ban last. It lifts only a ban that was made.
		if a.Length > 0 {
			if err := m.endings.Schedule(&c.Scope, strconv.Itoa(a.Number), a.At.Add(a.Length), ending{a.Number, a.User, args.User.Name}); err != nil {
				a.untried = true
				return err
			}
		}
		return c.Ban(a.User, reason)
	}
	return m.run(c, a)
}

// requireOwnBan refuses to put an end to a standing ban, unless the sender may lift it
// and it can be told from a later one.
func requireOwnBan(c *framework.Context, userID string) error {
	reason, err := c.BanReason(userID)
	if errors.Is(err, framework.ErrNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	switch bans, err := bansOf(&c.Scope, userID); {
	case err != nil:
		return err
	case !isOneOf(reason, bans):
		return framework.UserErrorf("<@%s> is banned already, and not by me. To give that ban an end, unban them first.", userID)
	case !c.Check(unbanNode).Allowed:
		return framework.UserErrorf("<@%s> is banned already. You need %s to change when that ends.", userID, unbanNode)
	}
	return nil
}

// bansOf returns the cases in which a user was banned, newest first.
func bansOf(s *framework.Scope, userID string) ([]record, error) {
	all, err := casesOf(s, userID, 0)
	return slices.DeleteFunc(all, func(r record) bool { return r.Kind != kindBan }), err
}

// isOneOf reports whether a ban's reason is that of one of the cases. Any will do, as
// a second ban of a banned user may leave the first one's reason.
func isOneOf(reason string, bans []record) bool {
	return slices.ContainsFunc(bans, func(r record) bool { return strings.HasPrefix(reason, mark(r.Number)) })
}

type unbanArgs struct {
	User   framework.User `arg:"user" help:"The ID of whoever is banned"`
	Reason string         `arg:"reason,rest,optional" help:"Why" max:"400"`
}

func (m *moderator) unban(c *framework.Context, args unbanArgs) error {
	if _, err := c.BanReason(args.User.ID); errors.Is(err, framework.ErrNotFound) {
		return framework.UserErrorf("<@%s> is not banned.", args.User.ID)
	} else if err != nil {
		return err
	}
	a := begin(c, kindUnban, framework.User{Member: args.User.Member}, args.Reason)
	a.do = func(reason string) error { return unlessNotFound(c.Unban(a.User, reason)) }
	return m.run(c, a)
}

func (m *moderator) endBan(s *framework.Scope, e ending) error { return m.lift(s, e, s.Unban) }

// lift ends a temporary ban, unless another has taken its place: one of a later
// case, or one that was made by other means, and so has another reason.
func (m *moderator) lift(s *framework.Scope, e ending, unban func(userID, reason string) error) error {
	superseded := func(bans []record) bool { return len(bans) > 0 && bans[0].Number > e.Case }
	bans, err := bansOf(s, e.User)
	if err != nil || superseded(bans) {
		return err
	}
	reason, err := s.BanReason(e.User)
	if err != nil || !e.covers(reason, bans) {
		return unlessNotFound(err)
	}
	a := &action{
		record: record{Kind: kindUnban, User: e.User, Reason: s.T("The ban of case %d has run out.", e.Case)},
		target: framework.User{Member: framework.Member{ID: e.User, Name: e.Name}},
	}
	failed := unlessNotFound(unban(e.User, a.Reason))
	// A moderator may have banned them anew since the first look, and even a call that
	// failed may have lifted that.
	if bans, err = bansOf(s, e.User); err != nil {
		return err
	} else if superseded(bans) {
		return s.Ban(e.User, (&action{record: bans[0]}).auditReason())
	} else if failed != nil {
		return failed
	}
	return m.carryOut(s, a)
}

// covers reports whether the ban with that reason is the one to end. Without its own
// case, which was withdrawn or has given way, an earlier ban is not.
func (e ending) covers(reason string, bans []record) bool {
	return strings.HasPrefix(reason, mark(e.Case)) || isOneOf(reason, bans) && bans[0].Number == e.Case
}

// unlessNotFound takes it for success that a member or ban is gone. That is also what
// a call gets when it is repeated because its first answer was lost.
func unlessNotFound(err error) error {
	if errors.Is(err, framework.ErrNotFound) {
		return nil
	}
	return err
}
