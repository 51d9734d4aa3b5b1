// Package roles is the plugin with which members give themselves roles, and newcomers
// get one. It is the example of lasting buttons.
package roles

import (
	"embed"
	"slices"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const pickNode = "roles.pick"

//go:embed locales
var catalogs embed.FS

// Plugin is the roles plugin.
type Plugin struct{}

// Manifest lets holders of Manage Roles make menus, and everyone use them.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:           "roles",
		Description:    "Role menus, and a role for newcomers",
		OffByDefault:   true,
		BotPermissions: framework.PermissionManageRoles,
		Nodes:          []permissions.Node{{Name: pickNode, Description: "Use role menus"}},
		Grants: slices.Concat(
			framework.ForEveryone(pickNode),
			framework.ForHolders(framework.PermissionManageRoles, "roles.command.admin*"),
		),
		Catalogs: catalogs,
	}
}

// Setup registers the rolemenu command, its buttons, and the listeners for newcomers.
func (Plugin) Setup(h *framework.Host) error {
	m := &menus{rules: h.Permissions()}
	m.pick = framework.NewAction(h, "pick", pickNode, m.press)
	h.Command(framework.Group(framework.Metadata{
		Name:        "rolemenu",
		Description: "Let members give themselves roles",
		Tier:        permissions.TierAdmin,
		Where:       framework.GuildOnly,
		Subcommands: []framework.CommandExecutor{
			framework.Typed(framework.Metadata{
				Name:           "create",
				Description:    "Post a role menu here",
				Help:           "Put quotes around a title that has spaces. Each role must rank below you and me, and carry no moderation powers.",
				BotPermissions: framework.PermissionManageRoles,
			}, m.create),
			framework.Typed(framework.Metadata{Name: "list", Description: "List this server's role menus"}, listMenus),
			framework.Typed(framework.Metadata{Name: "delete", Description: "Delete a role menu; members keep their roles"}, deleteMenu),
		},
	}))
	setUpNewcomers(h)
	return nil
}
