package slash

import (
	"slices"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/framework"
)

// maxMenus limits an application's right-click commands of each type.
const maxMenus = 15

// MenuName returns the name under which a right-click command is registered.
func MenuName(command *framework.Command) string { return render.Clip(oneLine(command.Label), maxName) }

// menus defines the right-click commands. Of those that share a label, the first is defined.
func (d *definer) menus(commands []*framework.Command) []Definition {
	var menus []Definition
	counts := map[framework.RightClick]int{}
	for _, command := range commands {
		menu := Definition{Type: discordgo.ApplicationCommandOptionType(discordgo.UserApplicationCommand), Name: MenuName(command)}
		if command.RightClick == framework.RightClickMessage {
			menu.Type = discordgo.ApplicationCommandOptionType(discordgo.MessageApplicationCommand)
		}
		switch {
		case command.RightClick == framework.NoRightClick:
		case menu.Name == "" || slices.ContainsFunc(menus, func(other Definition) bool { return other.key() == menu.key() }):
			d.prefixOnly(command.Path, "its label %q is blank or taken; set another Label, or rename it", menu.Name)
		case counts[command.RightClick] == maxMenus:
			d.prefixOnly(command.Path, "Discord allows %d commands in a right-click menu", maxMenus)
		default:
			menu.Names = d.localize(command.Plugin, command.Label).within(maxName, menu.Name)
			menu.placeIn(command.Where)
			menus = append(menus, menu)
			counts[command.RightClick]++
		}
	}
	return menus
}
