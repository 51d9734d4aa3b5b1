package mod

import (
	"time"

	"github.com/usher-bot/usher/framework"
)

// A reason leaves room for the case's number and the moderator's name in the 512
// characters of the audit log.
type memberArgs struct {
	Member framework.Member `arg:"member" help:"The member"`
	Reason string           `arg:"reason,rest,optional" help:"Why" max:"400"`
}

func inGuild(member framework.Member) framework.User {
	return framework.User{Member: member, InGuild: true}
}

func (m *moderator) warn(c *framework.Context, args memberArgs) error {
	return m.run(c, begin(c, kindWarn, inGuild(args.Member), args.Reason))
}

type timeOutArgs struct {
	Member framework.Member `arg:"member" help:"The member"`
	Length time.Duration    `arg:"duration" help:"How long, such as 10m or 2d" min:"1s" max:"28d"`
	Reason string           `arg:"reason,rest,optional" help:"Why" max:"400"`
}

func (m *moderator) timeOut(c *framework.Context, args timeOutArgs) error {
	if err := requireWholeLength(c, args.Length, args.Reason); err != nil {
		return err
	}
	a := begin(c, kindTimeout, inGuild(args.Member), args.Reason)
	a.Length = args.Length
	a.do = func(reason string) error { return c.TimeOut(a.User, a.Length, reason) }
	return m.run(c, a)
}

func (m *moderator) endTimeOut(c *framework.Context, args memberArgs) error {
	a := begin(c, kindUntimeout, inGuild(args.Member), args.Reason)
	a.do = func(reason string) error { return c.TimeOut(a.User, 0, reason) }
	return m.run(c, a)
}

func (m *moderator) kick(c *framework.Context, args memberArgs) error {
	a := begin(c, kindKick, inGuild(args.Member), args.Reason)
	a.do = func(reason string) error { return unlessNotFound(c.Kick(a.User, reason)) }
	return m.run(c, a)
}
