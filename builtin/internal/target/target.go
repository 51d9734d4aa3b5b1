// Package target works out which guild a built-in command is about, reads the
// places and people that are typed for it, and names them in replies.
package target

import (
	"cmp"
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// DryRunNotice begins the answer to every dry run.
func DryRunNotice(c *framework.Context) string { return c.T("Dry run: nothing was changed.") }

// longestID is the length of the largest 64-bit number.
const longestID = 20

// GuildFlag lets a bot owner aim a command at another guild.
type GuildFlag struct {
	Guild *string `arg:"guild,flag" help:"Bot owners only: the ID of another server"`
}

// RuleFlags let a bot owner aim a command at another guild's rules, or the global ones.
type RuleFlags struct {
	Global bool `arg:"global,flag" help:"Bot owners only: the global rules"`
	GuildFlag
}

// Target is the guild that one call of a command is about.
type Target struct {
	// Scope has no guild for the global rules.
	Scope permissions.Scope
	// Guild is nil unless this process serves the guild.
	Guild *framework.Guild
	// Bots are those in the guild, and Bot is the one that looks things up there.
	Bots []*framework.Bot
	Bot  *framework.Bot

	c         *framework.Context
	host      *framework.Host
	directory *directory
	nameable  map[string]bool // by channel ID
	// askedGlobal tells the global rules from the defaults that a DM shows.
	askedGlobal bool
}

// Settings returns the guild whose settings a command shows. Outside any guild,
// those are the defaults.
func Settings(c *framework.Context, host *framework.Host, flag GuildFlag) (*Target, error) {
	if flag.Guild == nil {
		t := In(c, host, c.GuildID)
		t.askedGlobal = false
		return t, nil
	}
	if !c.IsOwner() {
		return nil, framework.UserErrorf("Only bot owners may use `--guild`.")
	}
	t := In(c, host, *flag.Guild)
	if t.Guild == nil && !IsID(*flag.Guild) {
		return nil, framework.UserErrorf("`--guild` takes a server's ID, which is a number, not %s.", framework.Code(*flag.Guild))
	}
	return t, nil
}

// Server returns the guild that a command changes.
func Server(c *framework.Context, host *framework.Host, flag GuildFlag) (*Target, error) {
	if flag.Guild == nil && c.GuildID == "" {
		return nil, needsServer(c, "`--guild ID`")
	}
	return Settings(c, host, flag)
}

// Rules returns the guild whose rules a command reads or changes.
func Rules(c *framework.Context, host *framework.Host, flags RuleFlags) (*Target, error) {
	switch {
	case flags.Global && !c.IsOwner():
		return nil, framework.UserErrorf("Only bot owners may use `--global`.")
	case flags.Global && flags.Guild != nil:
		return nil, framework.UserErrorf("Give `--global` or `--guild`, not both.")
	case flags.Global:
		return In(c, host, ""), nil
	case flags.Guild == nil && c.GuildID == "":
		return nil, needsServer(c, c.T("`--guild ID` or `--global`"))
	}
	return Settings(c, host, flags.GuildFlag)
}

func needsServer(c *framework.Context, flags string) error {
	if c.IsOwner() {
		return framework.UserErrorf("This command needs a server. Use it in one, or add %s.", flags)
	}
	return framework.UserErrorf("This command needs a server. Use it in one.")
}

// In returns a guild as a target, or the global rules for the empty ID. The
// caller has made sure that the sender may reach it.
func In(c *framework.Context, host *framework.Host, guildID string) *Target {
	t := &Target{
		Scope: permissions.Scope{Platform: c.Bot.Platform(), Guild: guildID},
		Bots:  BotsIn(c, host, guildID),
		Bot:   c.Bot,
		c:     c,
		host:  host,

		nameable:    map[string]bool{},
		askedGlobal: guildID == "",
	}
	if !slices.Contains(t.Bots, c.Bot) {
		t.Bot = t.Bots[0]
	}
	t.Guild, _ = t.Bot.Adapter().Guild(guildID)
	// A global rule may name the roles and channels of the guild it is typed in.
	visible, _ := t.Bot.Adapter().Guild(cmp.Or(guildID, c.GuildID))
	t.directory = newDirectory(visible)
	return t
}

// BotsIn returns the bots of the sender's platform that serve a guild. If none
// does, another process may, with any of them.
func BotsIn(c *framework.Context, host *framework.Host, guildID string) []*framework.Bot {
	var all, serving []*framework.Bot
	for _, bot := range host.Bots() {
		if bot.Platform() != c.Bot.Platform() {
			continue
		}
		all = append(all, bot)
		if _, ok := bot.Adapter().Guild(guildID); ok {
			serving = append(serving, bot)
		}
	}
	if len(serving) == 0 {
		return all
	}
	return serving
}

// Global reports whether the target is the global rules.
func (t *Target) Global() bool { return t.Scope.Guild == "" }

// IsID reports whether text has the form of an ID.
func IsID(text string) bool {
	return text != "" && len(text) <= longestID && text[0] != '0' && strings.Trim(text, "0123456789") == ""
}
