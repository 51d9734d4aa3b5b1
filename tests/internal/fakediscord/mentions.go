package fakediscord

import (
	"regexp"
	"slices"
	"strings"
)

// Pings is whom a message notifies.
type Pings struct {
	Everyone     bool
	Users, Roles []string
}

// Nobody reports whether the message notifies no one.
func (p Pings) Nobody() bool { return !p.Everyone && len(p.Users) == 0 && len(p.Roles) == 0 }

type allowedMentions struct {
	Parse       []string `json:"parse"`
	Users       []string `json:"users"`
	Roles       []string `json:"roles"`
	RepliedUser bool     `json:"replied_user"`
}

var mentionPattern = regexp.MustCompile(`<@([!&]?)(\d+)>`)

// pings works out whom the message notifies. It errs towards pinging: every role
// is mentionable, and code spans shield nothing.
func (m *Message) pings(allowed *allowedMentions) Pings {
	if allowed == nil {
		allowed = &allowedMentions{Parse: []string{"users", "roles", "everyone"}, RepliedUser: true}
	}
	permits := func(kind string, listed []string, id string) bool {
		return slices.Contains(allowed.Parse, kind) || slices.Contains(listed, id)
	}
	var p Pings
	for _, match := range mentionPattern.FindAllStringSubmatch(m.Content, -1) {
		switch isRole, id := match[1] == "&", match[2]; {
		case isRole && permits("roles", allowed.Roles, id):
			p.Roles = appendOnce(p.Roles, id)
		case !isRole && permits("users", allowed.Users, id) && m.Channel.server.users[id] != nil:
			p.Users = appendOnce(p.Users, id)
		}
	}
	if m.ReplyTo != nil && allowed.RepliedUser {
		p.Users = appendOnce(p.Users, m.ReplyTo.Author.ID)
	}
	p.Everyone = (strings.Contains(m.Content, "@everyone") || strings.Contains(m.Content, "@here")) &&
		slices.Contains(allowed.Parse, "everyone") && m.Channel.permissionsOf(m.Author).has(MentionEveryone)
	return p
}

func appendOnce(list []string, id string) []string {
	if slices.Contains(list, id) {
		return list
	}
	return append(list, id)
}

func (a *allowedMentions) check(f *form) {
	if a == nil {
		return
	}
	for _, kind := range a.Parse {
		f.require(kind == "users" || kind == "roles" || kind == "everyone", "allowed_mentions.parse holds %q", kind)
	}
	for kind, listed := range map[string][]string{"users": a.Users, "roles": a.Roles} {
		f.atMost("allowed_mentions."+kind, len(listed), 100)
		f.require(len(listed) == 0 || !slices.Contains(a.Parse, kind), "allowed_mentions both parses and lists %s", kind)
		for _, id := range listed {
			f.require(snowflakePattern.MatchString(id), "allowed_mentions.%s holds %q", kind, id)
		}
	}
}
