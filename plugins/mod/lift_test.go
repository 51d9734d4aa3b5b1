package mod

import (
	"cmp"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
)

// lifting is the plugin with something happening around the call that lifts a ban.
type lifting struct {
	Plugin
	// banAnew has carol ban the user just before that call, and answer is what it then gets.
	banAnew bool
	answer  error
}

func (p lifting) Setup(h *framework.Host) error {
	m := &moderator{host: h, settings: framework.NewSettings(h, checkSetting)}
	h.Command(command(framework.Metadata{Name: "ban", Description: "Ban"}, m.ban))
	h.Command(command(framework.Metadata{Name: "cases", Description: "List"}, listCases))
	m.endings = framework.NewJob(h, "unban", func(s *framework.Scope, e ending) error {
		return m.lift(s, e, func(userID, reason string) error {
			if p.banAnew {
				c, err := s.As(framework.Member{ID: "203", Name: "carol"}, "401")
				if err != nil {
					return err
				}
				if err := m.carryOut(s, begin(c, kindBan, framework.User{Member: framework.Member{ID: userID}}, "again")); err != nil {
					return err
				}
			}
			return cmp.Or(s.Unban(userID, reason), p.answer)
		})
	})
	return nil
}

func TestABanMadeDuringTheLiftingStands(t *testing.T) {
	for _, answer := range []error{nil, framework.ErrNotFound, errors.New("bad gateway")} {
		s := bottest.New(t, lifting{banAnew: true, answer: answer})
		s.As("dave").Say("!ban @bob --for 1h")
		if got := s.Advance(48 * time.Hour); !s.Standing("bob").Banned || !slices.Contains(got.Audit, "banned @bob: [mod #2] again") {
			t.Errorf("after the answer %v, the new ban is gone: %q", answer, got.Audit)
		}
	}
}

func TestAnEndIsACaseThoughItsFirstAnswerWasLost(t *testing.T) {
	s := bottest.New(t, lifting{answer: framework.ErrNotFound})
	s.As("dave").Say("!ban @bob --for 1h")
	s.Advance(time.Hour)
	s.As("dave").Say("!cases 202").WantContains("Case 2: unbanned @bob.")
}
