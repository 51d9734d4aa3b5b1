package target

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/duration"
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
			return "user " + framework.Code(s.ID)
		}
		return "<@" + s.ID + ">"
	case permissions.SubjectRole:
		return t.roleName(s.ID)
	case permissions.SubjectGroup:
		return "group " + framework.Code(s.ID)
	case permissions.SubjectGuild:
		if t.Global() {
			return "any server itself"
		}
		return "the server itself"
	case permissions.SubjectGuildMembers:
		return "the members of " + framework.Code("guild:"+s.ID)
	case permissions.SubjectAnyone:
		return "anyone and any server"
	}
	return "everyone"
}

func (t *Target) roleName(id string) string {
	role, known := t.directory.roles[id]
	switch {
	case known && t.mentions():
		return "<@&" + id + ">"
	case known:
		return "@" + framework.Escape(role.Name)
	case t.Guild != nil:
		return "deleted role " + framework.Code(id)
	}
	return "role " + framework.Code(id)
}

// PlaceName returns a channel, category or thread as a reply shows it.
func (t *Target) PlaceName(id string) string {
	if !t.HasPlace(id) && t.Guild != nil && t.lookUp(id) {
		return "deleted channel " + framework.Code(id)
	}
	channel, known := t.directory.channels[id]
	switch {
	case !known:
		return "channel " + framework.Code(id)
	case channel.Hidden && t.mentions():
		return fmt.Sprintf("a channel that I cannot see (%s)", "<#"+id+">")
	case channel.Hidden:
		return fmt.Sprintf("a channel that I cannot see (%s)", framework.Code(id))
	case !t.mayName(id):
		return fmt.Sprintf("a private channel (%s)", framework.Code(id))
	case t.mentions():
		return "<#" + id + ">"
	}
	return "#" + framework.Escape(channel.Name)
}

// Where returns "everywhere", or "in" and the name of a place.
func (t *Target) Where(id string) string {
	if id == "" {
		return "everywhere"
	}
	return "in " + t.PlaceName(id)
}

// Rule returns a rule's number and what it says.
func (t *Target) Rule(r permissions.Rule) string {
	return "rule " + strconv.Itoa(r.ID) + ": " + t.RuleText(r)
}

// RuleText returns what a rule says.
func (t *Target) RuleText(r permissions.Rule) string {
	value := "deny "
	if r.Allow {
		value = "allow "
	}
	text := value + framework.Code(r.Node) + " for " + t.Name(r.Subject) + " " + t.Where(r.Place)
	if len(r.When) > 0 {
		text += ", when " + Pairs(r.When)
	}
	if len(r.Meta) > 0 {
		text += ", with " + Pairs(r.Meta)
	}
	return text + t.Ends(r.Until)
}

// Pairs returns conditions or meta values as they are typed.
func Pairs(pairs map[string]string) string {
	var all []string
	for _, key := range slices.Sorted(maps.Keys(pairs)) {
		all = append(all, framework.Code(key+"="+pairs[key]))
	}
	return strings.Join(all, " and ")
}

// Ends returns a clause that says when something temporary ends, or else "".
func (t *Target) Ends(until time.Time) string {
	if until.IsZero() {
		return ""
	}
	left := until.Sub(t.host.Now())
	if left <= 0 {
		return ", ended"
	}
	unit := precision(left)
	return ", ends in " + duration.Format((left-1).Truncate(unit)+unit)
}

// Ago says how long ago something happened.
func (t *Target) Ago(then time.Time) string {
	passed := t.host.Now().Sub(then)
	if passed < time.Minute {
		return "just now"
	}
	return duration.Format(passed.Truncate(max(precision(passed), time.Minute))) + " ago"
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
		return "Scope: the global rules."
	case t.Guild == nil:
		return "Scope: server " + framework.Code(t.Scope.Guild) + ", which this process does not serve."
	case t.Guild.ID != t.c.GuildID:
		return "Scope: server " + framework.Escape(t.Guild.Name) + "."
	}
	return ""
}
