package builtin

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/spelling"
	"github.com/usher-bot/usher/permissions"
)

// prefixNode guards all three forms, since the bare command sets the prefix too.
const prefixNode = "system.command.prefix"

// settingFlags are the flags of a command that changes a guild's settings.
type settingFlags struct {
	DryRun bool `arg:"dry-run,flag" help:"Say what would change, and change nothing"`
	target.GuildFlag
}

type prefixArgs struct {
	Prefix *string `arg:"prefix" help:"The new prefix; leave it out to see the current one"`
	settingFlags
}

type prefixSetArgs struct {
	Prefix string `arg:"prefix" help:"The new prefix, such as ?"`
	settingFlags
}

type prefix struct{ host *framework.Host }

func (p prefix) command() framework.CommandExecutor {
	return framework.Typed(framework.Metadata{
		Name:        "prefix",
		Description: "Show or change the command prefix",
		Help:        "A mention of the bot always works in place of the prefix.",
		Tier:        permissions.TierAdmin,
		Node:        prefixNode,
		SlashSelf:   "show",
		Subcommands: []framework.CommandExecutor{
			framework.Typed(framework.Metadata{Name: "set", Description: "Change the prefix", Node: prefixNode}, p.set),
			framework.Typed(framework.Metadata{Name: "reset", Description: "Go back to the default prefix", Node: prefixNode}, p.reset),
		},
	}, p.showOrSet)
}

func (p prefix) showOrSet(c *framework.Context, a prefixArgs) error {
	if a.Prefix == nil || slices.Contains([]string{"show", "get", "list", "help"}, strings.ToLower(*a.Prefix)) {
		t, err := target.Settings(c, p.host, a.GuildFlag)
		if err != nil {
			return err
		}
		return c.Reply(t.Noted(c.T("The prefix is %s.", framework.Code(t.Bot.Prefix(t.Scope.Guild)))))
	}
	// A slash call has no text, and comes here under the name "show".
	if c.Message.Text == "" {
		return framework.UserErrorf("`/prefix show` changes nothing. Use `/prefix set`.")
	}
	if spelling.OneSlip(*a.Prefix, "dry-run") {
		return framework.UserErrorf("Give the prefix to try, as in %s.", framework.Code(c.Prefix()+"prefix ? --dry-run"))
	}
	if spelling.OneSlip(*a.Prefix, "reset") || spelling.OneSlip(*a.Prefix, "set") {
		return framework.UserErrorf("%s looks like a slip for `set` or `reset`. If it is the prefix you want, use %s.",
			framework.Code(*a.Prefix), framework.Code(c.Prefix()+"prefix set "+*a.Prefix))
	}
	return p.set(c, prefixSetArgs{*a.Prefix, a.settingFlags})
}

func (p prefix) set(c *framework.Context, a prefixSetArgs) error {
	t, err := target.Server(c, p.host, a.GuildFlag)
	if err != nil {
		return err
	}
	clean, err := framework.CleanPrefix(a.Prefix)
	if err != nil {
		return err
	}
	if a.DryRun {
		return c.Reply(t.Noted(target.DryRunNotice(c), c.T("The prefix would be %s.", framework.Code(clean))))
	}
	if err := t.Bot.SetPrefix(c, t.Scope.Guild, clean); err != nil {
		return err
	}
	return c.Reply(t.Noted(c.T("The prefix is now %s, as in %s.", framework.Code(clean), framework.Code(clean+"help"))))
}

func (p prefix) reset(c *framework.Context, a settingFlags) error {
	t, err := target.Server(c, p.host, a.GuildFlag)
	if err != nil {
		return err
	}
	standard := framework.Code(t.Bot.Prefix("")) // DMs always have the default
	if a.DryRun {
		return c.Reply(t.Noted(target.DryRunNotice(c), c.T("The prefix would be %s.", standard)))
	}
	if err := t.Bot.SetPrefix(c, t.Scope.Guild, ""); err != nil {
		return err
	}
	return c.Reply(t.Noted(c.T("The prefix is back to %s.", standard)))
}
