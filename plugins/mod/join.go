package mod

import (
	"fmt"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// quietKicks is how long further kicks at the door make no new case, lest someone who
// keeps coming back fill the log.
const quietKicks = 24 * time.Hour

// guardDoor kicks a joining user whom a rule denies mod.join by name.
func (m *moderator) guardDoor(s *framework.Scope, e framework.MemberJoined) error {
	if denied, err := m.isKeptOut(s, e.Member); !denied {
		return err
	}
	a := &action{
		record: record{Kind: kindKick, User: e.Member.ID, Reason: s.T("A rule denies %s.", joinNode)},
		target: inGuild(e.Member),
	}
	a.do = func(reason string) error { return unlessNotFound(s.Kick(a.User, reason)) }
	latest, err := casesOf(s, a.User, 1)
	if err != nil {
		return err
	}
	if len(latest) > 0 && latest[0].Kind == kindKick && latest[0].Moderator == "" && m.host.Now().Sub(latest[0].At) < quietKicks {
		a.Number = latest[0].Number
		return a.do(a.auditReason())
	}
	return m.carryOut(s, a)
}

// isKeptOut is false for a wildcard, which is meant for commands, and on any doubt.
func (m *moderator) isKeptOut(s *framework.Scope, who framework.Member) (bool, error) {
	rules := m.host.Permissions()
	request, err := s.Bot.Request(s, s.GuildID, "", who)
	if err != nil {
		return false, err
	}
	request.IgnoreBlocks = true // a block is about using the bot
	why, err := rules.Explain(s, joinNode, &request)
	switch {
	case err != nil:
		return false, err
	case why.Allowed || why.Err != nil || why.Rule == nil:
		return false, why.Err
	case why.Rule.Node == joinNode:
		// A deny also applies when nothing provides its condition.
		for key := range why.Rule.When {
			if !rules.Provides(key) {
				return false, fmt.Errorf("nobody is kicked by rule %d, as no plugin provides its condition %q", why.Rule.ID, key)
			}
		}
		return true, nil
	}
	// A global wildcard decides first, and must not let in someone whom the guild keeps out.
	for _, lost := range why.Lost {
		if lost.Rule.Node == joinNode && lost.Why == permissions.LostToGlobalDeny {
			return !lost.Rule.Allow && len(lost.Rule.When) == 0 && !rules.IsAdmin(s, &request), nil
		}
	}
	return false, nil
}
