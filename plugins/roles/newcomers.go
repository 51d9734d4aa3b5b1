package roles

import (
	"errors"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/internal/handout"
)

// patience is how long a newcomer has to accept the server's rules.
const patience = 30 * 24 * time.Hour

type settings struct {
	Newcomer framework.Role `setting:"newcomer" help:"The role that new members get, once they have accepted the server's rules"`
}

type newcomers struct {
	host     *framework.Host
	settings *framework.Settings[settings]
	// waiting has a job for each newcomer who has yet to accept the rules, as a later
	// event does not say what changed. When the job is due, they are forgotten.
	waiting framework.Job[struct{}]
}

func setUpNewcomers(h *framework.Host) {
	n := newcomers{
		host: h,
		settings: framework.NewSettings(h, func(c *framework.Context, _ string, changed *settings) error {
			if changed.Newcomer.ID == "" {
				return nil
			}
			_, err := handout.Offer(c, h.Permissions(), changed.Newcomer.ID)
			return err
		}),
		waiting: framework.NewJob(h, "waiting", func(*framework.Scope, struct{}) error { return nil }),
	}
	framework.On(h, n.joined)
	framework.On(h, n.changed)
}

// waitingKey ends in a mark, so that it is the prefix of no other.
func waitingKey(member framework.Member) string { return member.ID + "/" }

func (n newcomers) joined(s *framework.Scope, e framework.MemberJoined) error {
	switch {
	case e.Member.Bot || n.settings.Get(s).Newcomer.ID == "":
		return nil
	case e.Pending:
		return n.waiting.Schedule(s, waitingKey(e.Member), n.host.Now().Add(patience), struct{}{})
	}
	return n.give(s, e.Member)
}

func (n newcomers) changed(s *framework.Scope, e framework.MemberChanged) error {
	if e.Pending || n.settings.Get(s).Newcomer.ID == "" {
		return nil
	}
	if found, err := n.waiting.List(s, waitingKey(e.Member)); len(found) == 0 {
		return err
	}
	return n.give(s, e.Member)
}

func (n newcomers) give(s *framework.Scope, member framework.Member) error {
	role := n.settings.Get(s).Newcomer.ID
	if err := handout.Check(s, n.host.Permissions(), "", role); err != nil {
		return err
	}
	// They may have left already, or have been kicked at the door.
	if err := s.GiveRole(member.ID, role, s.T("The role for newcomers")); err != nil && !errors.Is(err, framework.ErrNotFound) {
		return err
	}
	_, err := n.waiting.Cancel(s, waitingKey(member))
	return err
}
