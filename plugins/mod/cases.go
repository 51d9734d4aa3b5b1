package mod

import (
	"errors"
	"fmt"
	"strings"

	"github.com/usher-bot/usher/framework"
)

// mostListed is how many of a user's cases the cases command shows.
const mostListed = 500

// action is a case on its way.
type action struct {
	record
	target framework.User
	// by is the moderator's name, for the audit log.
	by string
	// do asks the platform, with the reason for its audit log. A warning has none.
	do func(reason string) error

	// These are set as the case is carried out.
	dmID                      string
	untried, untold, unlogged bool
}

// begin returns the sender's action against a user.
func begin(c *framework.Context, what kind, target framework.User, reason string) *action {
	return &action{
		record: record{Kind: what, User: target.ID, Moderator: c.Message.Sender.ID, Reason: strings.TrimSpace(reason)},
		target: target, by: c.Message.Sender.Name,
	}
}

// mark begins the reason in the audit log. A ban is known by it, so it may not change.
func mark(number int) string { return fmt.Sprintf("[mod #%d]", number) }

func (a *action) auditReason() string {
	if a.by == "" {
		return strings.TrimSpace(mark(a.Number) + " " + a.Reason)
	}
	return strings.TrimSuffix(mark(a.Number)+" "+a.by+": "+a.Reason, ": ")
}

// run carries out a moderator's action, if they outrank its target, and answers them.
func (m *moderator) run(c *framework.Context, a *action) error {
	if err := c.RequireOutranks(a.User); err != nil {
		return err
	}
	if err := m.carryOut(&c.Scope, a); err != nil {
		return err
	}
	return m.answer(c, a)
}

// carryOut saves the case before it acts, so that nothing is done off the record.
func (m *moderator) carryOut(s *framework.Scope, a *action) error {
	a.At, a.Unsure = m.host.Now().UTC(), a.do != nil
	if err := s.GuildStorage().Update(s, a.add); err != nil {
		return err
	}
	// No DM reaches someone who shares no server with the bot.
	removes := a.Kind == kindKick || a.Kind == kindBan
	if removes {
		a.tell(s)
	}
	if a.do != nil {
		if err := a.do(a.auditReason()); err != nil {
			return errors.Join(err, a.withdraw(s, err))
		}
		a.Unsure = false
		if err := s.GuildStorage().Update(s, a.save); err != nil {
			// It is done, and an apology would have the moderator do it again.
			s.Log.Error().Err(err).Str("guild", s.GuildID).Int("case", a.Number).Msg("cannot mark a case as done")
		}
	}
	if !removes {
		a.tell(s)
	}
	m.post(s, a)
	return nil
}

// withdraw takes back the case and DM of an action that the platform refused. After
// any other failure it may have been done, so the case stays, as unsure.
func (a *action) withdraw(s *framework.Scope, cause error) error {
	refused := errors.Is(cause, framework.ErrMissingPermission) || errors.Is(cause, framework.ErrNotFound) || errors.Is(cause, errors.ErrUnsupported)
	if !refused && !a.untried {
		return nil
	}
	err := s.GuildStorage().Update(s, a.remove)
	if a.dmID == "" {
		return err
	}
	channelID, dmErr := s.Bot.Adapter().DMChannel(s, a.User)
	if dmErr == nil {
		dmErr = s.Bot.Adapter().Delete(s, channelID, a.dmID)
	}
	return errors.Join(err, dmErr)
}

// tell writes to members alone, or a moderator could have the bot write to anyone.
func (a *action) tell(s *framework.Scope) {
	if !a.target.InGuild || a.target.Bot {
		return
	}
	var err error
	a.dmID, err = s.SendDM(a.User, framework.Reply{Text: a.notice(s.For("").For(a.User))})
	a.untold = err != nil
}

func (m *moderator) post(s *framework.Scope, a *action) {
	channelID := m.settings.Get(s).Log.ID
	if channelID == "" {
		return
	}
	err := s.RequireBotCanPost(channelID)
	if err == nil {
		_, err = s.Send(channelID, framework.Reply{Embeds: []framework.Embed{a.entry(s.For(""))}})
	}
	if a.unlogged = err != nil; a.unlogged {
		s.Log.Warn().Err(err).Str("guild", s.GuildID).Int("case", a.Number).Msg("cannot post a case in the log")
	}
}

func (m *moderator) answer(c *framework.Context, a *action) error {
	lines := []string{a.heading(&c.Scope)}
	if a.untold {
		lines = append(lines, c.T("I could not tell them by DM."))
	}
	if a.unlogged {
		lines = append(lines, c.T("I could not post it in <#%s>. An admin can check my permissions there.", m.settings.Get(&c.Scope).Log.ID))
	}
	return c.Reply(strings.Join(lines, "\n"))
}

type casesArgs struct {
	User framework.User `arg:"user" help:"Whose cases to list"`
	Page int            `arg:"page,keyword" help:"Which page to show" default:"1" min:"1"`
}

func listCases(c *framework.Context, a casesArgs) error {
	return c.ReplyList(a.Page, func(c *framework.Context) (framework.List, error) {
		all, err := casesOf(&c.Scope, a.User.ID, mostListed)
		if len(all) == 0 {
			return framework.List{Title: c.T("<@%s> has no cases.", a.User.ID), Private: true}, err
		}
		list := framework.List{Title: c.T("Cases of <@%s>, newest first", a.User.ID), Private: true}
		for _, r := range all {
			list.Lines = append(list.Lines, r.line(&c.Scope))
		}
		return list, err
	})
}
