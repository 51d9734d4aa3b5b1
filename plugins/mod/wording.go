package mod

import (
	"fmt"
	"strings"

	"github.com/usher-bot/usher/framework"
)

// heading says what was done, with the case's number.
func (r *record) heading(s *framework.Scope) string {
	switch {
	case r.Kind == kindWarn:
		return s.T("Case %d: warned <@%s>.", r.Number, r.User)
	case r.Kind == kindTimeout:
		return s.T("Case %d: timed out <@%s> for %s.", r.Number, r.User, s.Duration(r.Length))
	case r.Kind == kindUntimeout:
		return s.T("Case %d: ended the timeout of <@%s>.", r.Number, r.User)
	case r.Kind == kindKick:
		return s.T("Case %d: kicked <@%s>.", r.Number, r.User)
	case r.Kind == kindBan && r.Length > 0:
		return s.T("Case %d: banned <@%s> for %s.", r.Number, r.User, s.Duration(r.Length))
	case r.Kind == kindBan:
		return s.T("Case %d: banned <@%s>.", r.Number, r.User)
	case r.Kind == kindUnban:
		return s.T("Case %d: unbanned <@%s>.", r.Number, r.User)
	case r.User != "":
		return s.N("Case %d: deleted %d message of <@%s> in <#%s>.", "Case %d: deleted %d messages of <@%s> in <#%s>.", r.Count, r.Number, r.Count, r.User, r.Channel)
	}
	return s.N("Case %d: deleted %d message in <#%s>.", "Case %d: deleted %d messages in <#%s>.", r.Count, r.Number, r.Count, r.Channel)
}

// withReason joins the lines, and the reason if there is one.
func (r *record) withReason(s *framework.Scope, lines ...string) string {
	if r.Reason != "" {
		lines = append(lines, s.T("Reason: %s", framework.Escape(r.Reason)))
	}
	return strings.Join(lines, "\n")
}

// line is the case in a list.
func (r *record) line(s *framework.Scope) string {
	when := fmt.Sprintf("<t:%d:R>", r.At.Unix())
	lines := []string{r.heading(s), s.T("By me, %s", when)}
	if r.Moderator != "" {
		lines[1] = s.T("By <@%s>, %s", r.Moderator, when)
	}
	if r.Unsure {
		lines = append(lines, s.T("This may have failed: I got no confirmation."))
	}
	return r.withReason(s, lines...)
}

// entry is the case in the log.
func (a *action) entry(s *framework.Scope) framework.Embed {
	lines := []string{a.heading(s)}
	if a.User != "" {
		// The mention of someone who has left shows no name.
		lines = append(lines, s.T("User: %s", strings.TrimSpace(framework.Escape(a.target.Name)+" "+framework.Code(a.User))))
	}
	if a.Moderator != "" {
		lines = append(lines, s.T("Moderator: <@%s>", a.Moderator))
	}
	return framework.Embed{Description: a.withReason(s, lines...)}
}

// notice is the DM to the member. It does not name the moderator.
func (r *record) notice(s *framework.Scope) string {
	server := s.GuildID
	if guild, ok := s.Bot.Adapter().Guild(s.GuildID); ok {
		server = framework.Escape(guild.Name)
	}
	var text string
	switch {
	case r.Kind == kindWarn:
		text = s.T("You have been warned in %s.", server)
	case r.Kind == kindTimeout:
		text = s.T("You have been timed out in %s for %s.", server, s.Duration(r.Length))
	case r.Kind == kindUntimeout:
		text = s.T("Your timeout in %s has been ended.", server)
	case r.Kind == kindKick:
		text = s.T("You have been kicked from %s.", server)
	case r.Kind == kindBan && r.Length > 0:
		text = s.T("You have been banned from %s for %s.", server, s.Duration(r.Length))
	case r.Kind == kindBan:
		text = s.T("You have been banned from %s.", server)
	case r.Kind == kindPurge:
		text = s.N("A moderator has deleted %d message of yours in %s.", "A moderator has deleted %d messages of yours in %s.", r.Count, r.Count, server)
	}
	return r.withReason(s, text)
}
