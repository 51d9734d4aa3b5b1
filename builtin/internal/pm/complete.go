package pm

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

type completers = map[string]framework.Completer

// completed arguments offer values as they are typed.
type completed interface {
	completers(with completion) completers
}

// completion offers what the sender's own guild has. The router asks only for
// a sender who may run the command.
type completion struct{ host *framework.Host }

func (with completion) nodes(*framework.Context) ([]framework.Choice, error) {
	return choices(nodeNames(with.host.Permissions())), nil
}

// patterns offers all that a rule may name: the nodes, their tiers and their wildcards.
func (with completion) patterns(*framework.Context) ([]framework.Choice, error) {
	patterns := []string{"*", "*.command.user*", "*.command.admin*"}
	for _, node := range with.host.Permissions().Nodes() {
		patterns = append(patterns, node.Name, branchOf(node))
		for dot := strings.LastIndexByte(node.Name, '.'); dot >= 0; dot = strings.LastIndexByte(node.Name[:dot], '.') {
			patterns = append(patterns, node.Name[:dot]+".*")
		}
	}
	slices.Sort(patterns)
	return choices(slices.Compact(patterns)), nil
}

func (with completion) plugins(*framework.Context) ([]framework.Choice, error) {
	return choices(pluginNames(with.host.Permissions())), nil
}

func (with completion) groups(c *framework.Context) ([]framework.Choice, error) {
	if c.GuildID == "" {
		return nil, nil
	}
	groups, err := with.host.Permissions().Groups(c, c.Request().Scope)
	all := make([]framework.Choice, len(groups))
	for i, group := range groups {
		all[i].Value = group.Name
	}
	return all, err
}

// places leaves out the channels that the sender or the bot cannot view and, for a
// sender who is no admin, those where they may not write.
func (completion) places(c *framework.Context) ([]framework.Choice, error) {
	all := []framework.Choice{{Name: c.T("* (everywhere)"), Value: "*"}}
	guild, ok := c.Bot.Adapter().Guild(c.GuildID)
	if !ok {
		return all, nil
	}
	admin := c.IsAdmin()
	for _, channel := range guild.Channels {
		if channel.Hidden || !c.CanView(channel.ID) {
			continue
		}
		if !admin {
			if open, err := c.Bot.Adapter().CanWrite(c, guild.ID, channel.ID, c.Message.Sender); err != nil || !open {
				continue
			}
		}
		name := "#" + channel.Name
		if channel.Kind == framework.KindCategory {
			name = c.T("%s (category)", channel.Name)
		}
		all = append(all, framework.Choice{Name: name, Value: channel.ID})
	}
	return all, nil
}

func roleChoices(c *framework.Context) []framework.Choice {
	guild, ok := c.Bot.Adapter().Guild(c.GuildID)
	if !ok {
		return nil
	}
	var all []framework.Choice
	for _, role := range guild.Roles {
		if role.ID != guild.ID {
			all = append(all, framework.Choice{Name: "@" + role.Name, Value: role.ID})
		}
	}
	return all
}

func (with completion) subjects(c *framework.Context) ([]framework.Choice, error) {
	members, err := with.members(c)
	return append([]framework.Choice{{Name: c.T("* (everyone)"), Value: "*"}}, members...), err
}

// members offers what a group can hold, but for users.
func (with completion) members(c *framework.Context) ([]framework.Choice, error) {
	all := roleChoices(c)
	groups, err := with.groups(c)
	for _, group := range groups {
		if group.Value != permissions.EveryoneGroup {
			all = append(all, framework.Choice{Value: "group:" + group.Value})
		}
	}
	return all, err
}

func choices(values []string) []framework.Choice {
	all := make([]framework.Choice, len(values))
	for i, value := range values {
		all[i].Value = value
	}
	return all
}
