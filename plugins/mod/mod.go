// Package mod is the plugin with which moderators warn, time out, kick and ban, each
// as a numbered case. It is the example of moderation, settings, jobs and forms.
package mod

import (
	"embed"
	"slices"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const (
	joinNode  = "mod.join"
	unbanNode = "mod.command.unban"
	casesNode = "mod.command.cases"
)

//go:embed locales
var catalogs embed.FS

// Plugin is the mod plugin.
type Plugin struct{}

// Manifest opens each command to the holders of the matching Discord permission.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:           "mod",
		Description:    "Warnings, timeouts, kicks and bans, with a log",
		OffByDefault:   true,
		BotPermissions: framework.PermissionKickMembers | framework.PermissionBanMembers,
		Nodes:          []permissions.Node{{Name: joinNode, Description: "Join the server without being kicked"}},
		Grants: slices.Concat(
			framework.ForEveryone(joinNode, "mod.command.report"),
			framework.ForHolders(framework.PermissionTimeoutMembers, "mod.command.warn", "mod.command.timeout", "mod.command.untimeout", casesNode),
			framework.ForHolders(framework.PermissionKickMembers, "mod.command.kick", casesNode),
			framework.ForHolders(framework.PermissionBanMembers, "mod.command.ban", unbanNode, casesNode),
			framework.ForHolders(framework.PermissionManageMessages, "mod.command.purge"),
		),
		Catalogs: catalogs,
	}
}

type settings struct {
	Log     framework.Channel `setting:"log" help:"The channel where cases are posted"`
	Reports framework.Channel `setting:"reports" help:"The channel where reports are posted, if not in the log"`
}

// moderator is the plugin at work.
type moderator struct {
	host     *framework.Host
	settings *framework.Settings[settings]
	endings  framework.Job[ending]
}

// Setup registers the commands, the job that ends a ban, and the listener for joins.
func (Plugin) Setup(h *framework.Host) error {
	m := &moderator{host: h, settings: framework.NewSettings(h, checkSetting)}
	m.endings = framework.NewJob(h, "unban", m.endBan)
	h.Command(command(framework.Metadata{Name: "warn", Description: "Warn a member"}, m.warn))
	h.Command(command(framework.Metadata{
		Name: "timeout", Description: "Keep a member from chatting for a while", BotPermissions: framework.PermissionTimeoutMembers,
	}, m.timeOut))
	h.Command(command(framework.Metadata{
		Name: "untimeout", Description: "End a member's timeout", BotPermissions: framework.PermissionTimeoutMembers,
	}, m.endTimeOut))
	h.Command(command(framework.Metadata{Name: "kick", Description: "Kick a member", BotPermissions: framework.PermissionKickMembers}, m.kick))
	h.Command(command(framework.Metadata{
		Name: "ban", Description: "Ban a user, for good or for a while", BotPermissions: framework.PermissionBanMembers,
		Help: "Put `--for` before the reason, as in `{{PREFIX}}ban @bob --for 7d spam`. Name someone who is no member by their ID.",
	}, m.ban))
	h.Command(command(framework.Metadata{Name: "unban", Description: "Lift a ban", BotPermissions: framework.PermissionBanMembers}, m.unban))
	h.Command(command(framework.Metadata{
		Name: "purge", Description: "Delete the latest messages here",
		Help:           "It looks at the latest 1,000 messages, and leaves those that are pinned or two weeks old.",
		BotPermissions: framework.PermissionManageMessages | framework.PermissionReadMessageHistory,
	}, m.purge))
	h.Command(command(framework.Metadata{Name: "cases", Description: "List a user's cases"}, listCases))
	h.Command(framework.MessageCommand(framework.Metadata{
		Name: "report", Label: "Report", Description: "Report a message to the moderators",
		Where: framework.GuildOnly, Cooldown: framework.Cooldown{Wait: 30 * time.Second},
	}, m.report))
	framework.On(h, m.guardDoor)
	return nil
}

// command makes a command for moderators.
func command[A any](meta framework.Metadata, run func(*framework.Context, A) error) framework.CommandExecutor {
	meta.Tier, meta.Where = permissions.TierAdmin, framework.GuildOnly
	return framework.Typed(meta, run)
}

func checkSetting(c *framework.Context, key string, changed *settings) error {
	id := changed.Log.ID
	if key == "reports" {
		id = changed.Reports.ID
	}
	if id == "" {
		return nil
	}
	channel, err := c.Bot.Adapter().Channel(c, c.GuildID, id)
	if err != nil {
		return err
	}
	return c.RequireWritable(channel)
}
