package pm

import (
	"slices"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

type effectiveArgs struct {
	User  string  `arg:"user" slash:"user" help:"A member, or a role for someone who has only that"`
	Place *string `arg:"place" help:"A channel, category or thread, or *; this channel if left out"`
	paging
	scopeFlags
}

func (effectiveArgs) completers(with completion) completers { return completers{"place": with.places} }

func effective(c *call, a effectiveArgs) (list framework.List, err error) {
	place := "*"
	if a.Place != nil {
		place = *a.Place
	} else if c.GuildID != "" && c.GuildID == c.target.Scope.Guild && c.Message.ChannelID != framework.ConsoleChannel {
		place = c.Message.ChannelID
	}
	request, whoWhere, err := c.question(a.User, place)
	if err != nil {
		return list, err
	}
	all, err := c.manager.Effective(c, &request)
	if err != nil {
		return list, err
	}
	// What a rule decides is what sets this member apart, so it comes first.
	var ruled, allowed, denied []string
	held := 0
	off := c.pluginsOff()
	for _, e := range all {
		grounds := c.shortGrounds(e)
		if e.Allowed {
			held++
			if off[pluginOf(e.Node)] {
				grounds = c.T("%s; the plugin is off", grounds)
			}
		}
		switch line := c.T("%s (%s)", c.verdict(e.Allowed)+" "+framework.Code(e.Node), grounds); {
		case e.Rule != nil:
			ruled = append(ruled, line)
		case e.Allowed:
			allowed = append(allowed, line)
		default:
			denied = append(denied, line)
		}
	}
	title := c.N("**%d of %d node** allowed for %s", "**%d of %d nodes** allowed for %s", len(all), held, len(all), whoWhere)
	groups, err := c.groupsOf(&request)
	if len(groups) > 0 {
		title += "\n" + c.T("Groups: %s", some(c, groups, framework.Code))
	}
	return c.pages(title, slices.Concat(ruled, allowed, denied)), err
}

// groupsOf names the groups that someone was put in.
func (c *call) groupsOf(request *permissions.Request) ([]string, error) {
	if c.target.Global() {
		return nil, nil
	}
	groups, err := c.manager.GroupsOf(c, request)
	var names []string
	for _, group := range groups {
		if group.Name != permissions.EveryoneGroup {
			names = append(names, group.Name)
		}
	}
	return names, err
}
