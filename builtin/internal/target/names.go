package target

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// mentions reports whether the reply goes where the chat turns mentions of the
// target's roles and channels into their names.
func (t *Target) mentions() bool {
	return t.directory.guild != nil && t.directory.guild.ID == t.c.GuildID
}

// Name returns a subject as a reply shows it.
func (t *Target) Name(s permissions.Subject) string {
	switch s.Kind {
	case permissions.SubjectUser:
		if !IsID(s.ID) {
			return t.word("user %s", framework.Code(s.ID))
		}
		return "<@" + s.ID + ">"
	case permissions.SubjectRole:
		return t.roleName(s.ID)
	case permissions.SubjectGroup:
		return t.word("group %s", framework.Code(s.ID))
	case permissions.SubjectGuild:
		if t.Global() {
			return t.word("any server itself")
		}
		return t.word("the server itself")
	case permissions.SubjectGuildMembers:
		return t.word("the members of %s", framework.Code("guild:"+s.ID))
	case permissions.SubjectAnyone:
		return t.word("anyone and any server")
	}
	return t.word("everyone")
}

func (t *Target) roleName(id string) string {
	role, known := t.directory.roles[id]
	switch {
	case known && t.mentions():
		return "<@&" + id + ">"
	case known:
		return "@" + framework.Escape(role.Name)
	case t.Guild != nil:
		return t.word("deleted role %s", framework.Code(id))
	}
	return t.word("role %s", framework.Code(id))
}

// PlaceName returns a channel, category or thread as a reply shows it.
func (t *Target) PlaceName(id string) string {
	if t.IsDeleted(id) {
		return t.word("deleted channel %s", framework.Code(id))
	}
	channel, known := t.directory.channels[id]
	switch {
	case !known:
		return t.word("channel %s", framework.Code(id))
	case channel.Hidden && t.mentions():
		return t.word("a channel that I cannot see (%s)", "<#"+id+">")
	case channel.Hidden:
		return t.word("a channel that I cannot see (%s)", framework.Code(id))
	case !t.mayName(id):
		return t.word("a private channel (%s)", framework.Code(id))
	case t.mentions():
		return "<#" + id + ">"
	}
	return "#" + framework.Escape(channel.Name)
}

// Where returns "everywhere", or "in" and the name of a place.
func (t *Target) Where(id string) string {
	if id == "" {
		return t.word("everywhere")
	}
	return t.word("in %s", t.PlaceName(id))
}

// Rule returns a rule's number and what it says.
func (t *Target) Rule(r permissions.Rule) string {
	return t.word("rule %d: %s", r.ID, t.RuleText(r))
}

// RuleText returns what a rule says.
func (t *Target) RuleText(r permissions.Rule) string {
	var text string
	switch node, who, where := framework.Code(r.Node), t.Name(r.Subject), t.Where(r.Place); {
	case r.Block:
		text = t.word("block %s %s", who, where)
	case r.Allow:
		text = t.word("allow %s for %s %s", node, who, where)
	default:
		text = t.word("deny %s for %s %s", node, who, where)
	}
	if len(r.When) > 0 {
		text = t.word("%s, when %s", text, t.Pairs(r.When))
	}
	if len(r.Meta) > 0 {
		text = t.word("%s, with %s", text, t.Pairs(r.Meta))
	}
	return t.Ending(text, r.Until)
}

// Pairs returns conditions or meta values as they are typed.
func (t *Target) Pairs(pairs map[string]string) string {
	var all []string
	for _, key := range slices.Sorted(maps.Keys(pairs)) {
		all = append(all, framework.Code(key+"="+pairs[key]))
	}
	return strings.Join(all, t.word(" and "))
}

// Ending adds to the text about something temporary when it ends.
func (t *Target) Ending(text string, until time.Time) string {
	if until.IsZero() {
		return text
	}
	if !until.After(t.host.Now()) {
		return t.word("%s, ended", text)
	}
	return t.word("%s, ends in %s", text, t.Left(until))
}

// Left says how long it is until a time, rounded up.
func (t *Target) Left(until time.Time) string {
	left := until.Sub(t.host.Now())
	unit := precision(left)
	return t.c.Duration((left - 1).Truncate(unit) + unit)
}

// Ago says how long ago something happened.
func (t *Target) Ago(then time.Time) string {
	passed := t.host.Now().Sub(then)
	if passed < time.Minute {
		return t.word("just now")
	}
	return t.word("%s ago", t.c.Duration(passed.Truncate(max(precision(passed), time.Minute))))
}

// precision is the least unit that matters in a length of time.
func precision(d time.Duration) time.Duration {
	switch {
	case d > 24*time.Hour:
		return time.Hour
	case d > 2*time.Minute:
		return time.Minute
	}
	return time.Second
}

// Noted joins the lines of a reply, and adds which guild it is about if that is
// not where it was asked.
func (t *Target) Noted(lines ...string) string {
	if notice := t.notice(); notice != "" {
		lines = append(slices.Clip(lines), notice)
	}
	return strings.Join(lines, "\n")
}

func (t *Target) notice() string {
	switch {
	case t.Global() && !t.askedGlobal:
		return ""
	case t.Global():
		return t.word("Scope: the global rules.")
	case t.Guild == nil:
		return t.word("Scope: server %s, which this process does not serve.", framework.Code(t.Scope.Guild))
	case t.Guild.ID != t.c.GuildID:
		return t.c.T("Scope: server %s.", framework.Escape(t.Guild.Name))
	}
	return ""
}
