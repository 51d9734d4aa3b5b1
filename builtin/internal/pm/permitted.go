package pm

import (
	"cmp"
	"slices"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

type permittedArgs struct {
	namedPermittee
	paging
}

func permitted(c *call, a permittedArgs) (list framework.List, err error) {
	p := a.Permittee
	subjects, err := c.subjectsOf(p)
	if err != nil {
		return list, err
	}
	var own, inherited, denies []string
	for _, guildID := range slices.Compact([]string{p.guildID, ""}) {
		rules, err := c.manager.Rules(c, permissions.Scope{Platform: c.Bot.Platform(), Guild: guildID})
		if err != nil {
			return list, err
		}
		for _, rule := range rules {
			if !slices.Contains(subjects, rule.Subject) || !c.reaches(rule, p, guildID) {
				continue
			}
			switch line := c.globalIf(guildID != p.guildID, c.target.Rule(rule)); {
			case !rule.Allow:
				denies = append(denies, line)
			case guildID == p.guildID && rule.Subject == p.subject && rule.When["chat"] == p.chat:
				own = append(own, line)
			default:
				inherited = append(inherited, line)
			}
		}
	}
	defaults, err := c.defaultsOf(p)
	if err != nil {
		return list, err
	}
	inherited = append(inherited, defaults...)
	lines := slices.Concat(
		[]string{bold(c.N("%d own grant", "%d own grants", len(own), len(own)))}, own,
		[]string{bold(c.N("%d inherited grant", "%d inherited grants", len(inherited), len(inherited)))}, inherited)
	if n := len(denies); n > 0 {
		lines = append(append(lines, bold(c.N("%d denying rule", "%d denying rules", n, n))), denies...)
	}
	return c.pages("", lines), nil
}

// reaches reports whether a rule for one of the permittee's subjects can apply
// where the permittee is.
func (c *call) reaches(rule permissions.Rule, p permittee, ruleGuildID string) bool {
	chat := p.chat
	if p.guildID != "" || p.subject.Kind == permissions.SubjectGuild {
		chat = "guild"
	}
	if cmp.Or(rule.When["chat"], chat) != chat {
		return false
	}
	// A global rule may name a channel of some other guild.
	return ruleGuildID == p.guildID || rule.Place == "" || c.target.HasPlace(rule.Place)
}

// subjectsOf returns the permittee's own subject and all that take it in.
func (c *call) subjectsOf(p permittee) ([]permissions.Subject, error) {
	subjects := []permissions.Subject{p.subject, {Kind: permissions.SubjectAnyone}}
	if p.guildID != "" && p.subject.Kind != permissions.SubjectGuild {
		subjects = append(subjects, permissions.Subject{Kind: permissions.SubjectGuildMembers, ID: p.guildID})
	}
	if p.subject.Kind != permissions.SubjectUser {
		return subjects, nil
	}
	subjects = append(subjects, permissions.Subject{})
	if p.guildID == "" {
		return subjects, nil
	}
	request, err := c.target.Request(p.subject, "")
	if err != nil {
		return nil, err
	}
	for _, role := range request.Roles {
		subjects = append(subjects, permissions.Subject{Kind: permissions.SubjectRole, ID: role})
	}
	groups, err := c.manager.GroupsOf(c, &request)
	for _, group := range groups {
		subjects = append(subjects, permissions.Subject{Kind: permissions.SubjectGroup, ID: group.Name})
	}
	return subjects, err
}

// defaultsOf lists the plugins' default grants, which reach users only.
func (c *call) defaultsOf(p permittee) ([]string, error) {
	if p.subject.Kind == permissions.SubjectGuild || p.subject.Kind == permissions.SubjectAnyone {
		return nil, nil
	}
	var request permissions.Request
	if p.guildID != "" {
		var err error
		if request, err = c.target.Request(p.subject, ""); err != nil {
			return nil, err
		}
	}
	var lines []string
	for _, node := range c.manager.Nodes() {
		for _, g := range c.manager.Defaults(node.Name) {
			if c.grantReaches(g) && g.Holders&^request.Permissions == 0 &&
				(g.Guild == "" || g.Guild == p.guildID) && (g.User == "" || g.User == p.subject.ID) {
				lines = append(lines, c.T("default: %s", c.grantText(g)))
			}
		}
	}
	slices.Sort(lines)
	return slices.Compact(lines), nil
}
