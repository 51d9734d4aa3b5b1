package pm

import (
	"time"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const allowHelp = "Who and where may come in either order. Left out, they are everyone and everywhere.\n" +
	"For example: `{{PREFIX}}pm allow say @Mods`, `{{PREFIX}}pm deny roll #general`"

const blockHelp = "A block beats every rule and default of the server, and binds no admin.\n" +
	"To shut a member out: `{{PREFIX}}pm block @bob --for 1d`\n" +
	"To keep the bot quiet in a channel: `{{PREFIX}}pm block * #general`"

// findEither reads who and where. A slash command's options say which is which.
func (c *call) findEither(who, place *string) (target.WhoWhere, error) {
	if c.Message.Text == "" {
		return c.target.FindBoth(who, place)
	}
	return c.target.FindEither(who, place)
}

type allowArgs struct {
	Node  string         `arg:"node" help:"A command, node or wildcard"`
	Who   *string        `arg:"who" help:"A role, user or group:NAME; everyone if left out"`
	Place *string        `arg:"place" help:"A channel; everywhere if left out"`
	For   *time.Duration `arg:"for,flag" min:"1s" help:"How long, such as 2h or 7d"`
	termFlags
	changeFlags
}

func (allowArgs) completers(with completion) completers { return addArgs{}.completers(with) }

func allowOrDeny(allows bool) func(*call, allowArgs) error {
	return func(c *call, a allowArgs) error {
		if isMention(a.Node, "<@") || isMention(a.Node, "<#") {
			return framework.UserErrorf("Name the command or node first, then who and where.")
		}
		nodes, err := c.parseNodes(a.Node)
		if err != nil {
			return err
		}
		found, err := c.findEither(a.Who, a.Place)
		if err != nil {
			return err
		}
		rule := permissions.Rule{Subject: found.Who, Place: found.Place, Allow: allows, Until: c.after(a.For)}
		if rule.When, rule.Meta, err = c.parseTerms(a.termFlags); err != nil {
			return err
		}
		return c.addRules(nodes, rule, a.DryRun)
	}
}

// blocked names a block.
type blocked struct {
	Who   string  `arg:"who" help:"A role, user or group:NAME, or * for everyone"`
	Place *string `arg:"place" help:"A channel; everywhere if left out"`
}

func (blocked) completers(with completion) completers {
	return completers{"who": with.subjects, "place": with.places}
}

type blockArgs struct {
	blocked
	For *time.Duration `arg:"for,flag" min:"1s" help:"How long, such as 2h or 7d"`
	changeFlags
}

func block(c *call, a blockArgs) error {
	found, err := c.findEither(&a.Who, a.Place)
	if err != nil {
		return err
	}
	rule := permissions.Rule{Node: "*", Block: true, Subject: found.Who, Place: found.Place, Until: c.after(a.For)}
	return c.apply(change{Change: permissions.AddRule(rule), dryRun: a.DryRun})
}

type unblockArgs struct {
	blocked
	changeFlags
}

func unblock(c *call, a unblockArgs) error {
	found, err := c.findEither(&a.Who, a.Place)
	if err != nil {
		return err
	}
	return c.apply(change{
		Change: permissions.RemoveRules(func(r permissions.Rule) bool {
			return r.Block && r.Subject == found.Who && r.Place == found.Place
		}),
		dryRun: a.DryRun,
		ifNone: c.T("Nothing to change: there is no block for %s %s. %s shows the blocks with the rules.",
			c.target.Name(found.Who), c.target.Where(found.Place), c.hint("pm list")),
	})
}

func reset(c *call, a changeFlags) error {
	return c.apply(change{
		Change: permissions.Reset(), dryRun: a.DryRun, offerUndo: true,
		ifNone: c.T("Nothing to change: there are no rules or groups."),
	})
}
