package throttle_test

import (
	"testing"
	"time"

	"github.com/usher-bot/usher/framework/internal/throttle"
)

func TestARefusedCallDoesNotProlongACooldown(t *testing.T) {
	cooldowns, key, start := throttle.NewCooldowns(), throttle.CooldownKey{ID: "alice"}, time.Now()
	for _, step := range []struct {
		at    time.Duration
		spent bool
	}{{0, true}, {59 * time.Second, false}, {time.Minute, true}} {
		if left, spent := cooldowns.Spend(key, start.Add(step.at), time.Minute); spent != step.spent || !spent && left != time.Second {
			t.Errorf("at %v: spent is %t, with %v left", step.at, spent, left)
		}
	}
	cooldowns.Refund(key, start.Add(time.Minute))
	if _, spent := cooldowns.Spend(key, start.Add(time.Minute), time.Minute); !spent {
		t.Error("a refunded cooldown still runs")
	}
}

func TestASenderIsNotAnsweredForAWhileAfterFiveRefusals(t *testing.T) {
	refusals, alice, now := throttle.NewRefusals(), throttle.Sender{ID: "alice"}, time.Now()
	for i := range 6 {
		if got := refusals.Allow(alice, now); got != (i < 5) {
			t.Errorf("refusal %d: answered is %t", i+1, got)
		}
	}
	if !refusals.Allow(throttle.Sender{ID: "bob"}, now) || !refusals.Allow(alice, now.Add(30*time.Second)) {
		t.Error("the silence reaches another sender, or does not end")
	}
}
