// Package levels is the plugin that gives points for chatting, and roles as rewards. It
// is the example of writes that are batched, and of a leaderboard.
package levels

import (
	"embed"
	"slices"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const (
	earnNode = "levels.earn"
	// saveEvery is how much chat a crash can lose the points of.
	saveEvery = time.Minute
)

//go:embed locales
var catalogs embed.FS

// Plugin is the levels plugin.
type Plugin struct{}

// Manifest lets everyone earn points, and holders of Manage Roles choose the rewards.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:           "levels",
		Description:    "Points for chatting, and roles as rewards",
		OffByDefault:   true,
		BotPermissions: framework.PermissionManageRoles,
		Nodes:          []permissions.Node{{Name: earnNode, Description: "Earn points by chatting"}},
		Grants: slices.Concat(
			framework.ForEveryone(earnNode, "levels.command.user*"),
			framework.ForHolders(framework.PermissionManageRoles, "levels.command.reward.*"),
		),
		Catalogs: catalogs,
	}
}

type settings struct {
	Points   int           `setting:"points" help:"The points for a message" default:"10" min:"1" max:"1000"`
	Pause    time.Duration `setting:"pause" help:"The least time between a member's awards" default:"1m" min:"5s" max:"1h"`
	Announce bool          `setting:"announce" help:"Say so when a member reaches a level" default:"yes"`
}

// keeper is the plugin at work.
type keeper struct {
	host     *framework.Host
	settings *framework.Settings[settings]
	tallies  tallies
}

// Setup registers the listener, the commands, and the saving of points.
func (Plugin) Setup(h *framework.Host) error {
	k := &keeper{host: h, settings: framework.NewSettings[settings](h, nil)}
	h.Listen(framework.Listener{Node: earnNode, Handle: k.hear})
	h.Schedule(framework.Timer{Every: saveEvery, EachGuild: func(s *framework.Scope) error {
		t := k.tallies.of(s)
		t.rewards.forget(h.Now())
		return t.save(s)
	}})
	h.Cleanup(k.tallies.saveAll)

	brief := framework.Cooldown{Wait: 3 * time.Second}
	h.Command(framework.Typed(framework.Metadata{
		Name: "rank", Description: "Show a member's level and place", Where: framework.GuildOnly, Cooldown: brief,
	}, k.rank))
	h.Command(framework.Typed(framework.Metadata{
		Name: "top", Description: "List the members with the most points", Where: framework.GuildOnly, Cooldown: brief,
	}, k.top))
	h.Command(framework.Typed(framework.Metadata{
		Name: "setpoints", Description: "Set a member's points", Where: framework.GuildOnly, Tier: permissions.TierAdmin,
	}, k.setPoints))
	h.Command(framework.Group(framework.Metadata{
		Name: "reward", Description: "Give roles for reaching levels", Where: framework.GuildOnly, Tier: permissions.TierAdmin,
		Subcommands: []framework.CommandExecutor{
			framework.Typed(framework.Metadata{
				Name: "add", Description: "Give a role from a level on", BotPermissions: framework.PermissionManageRoles,
				Help: "The role must rank below you and me, and carry no moderation powers.",
			}, k.addReward),
			framework.Typed(framework.Metadata{Name: "remove", Description: "Stop giving a level's role; members keep it"}, removeReward),
			framework.Typed(framework.Metadata{Name: "list", Description: "List the rewards"}, k.listRewards),
		},
	}))
	return nil
}
