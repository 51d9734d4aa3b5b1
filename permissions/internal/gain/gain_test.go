package gain_test

import (
	"testing"

	"github.com/usher-bot/usher/permissions/internal/gain"
	"github.com/usher-bot/usher/permissions/internal/record"
)

func TestFind(t *testing.T) {
	type offers = []gain.Offer
	allow, deny := gain.Offer{Allow: true, Until: record.Never}, gain.Offer{Until: record.Never}
	until := func(o gain.Offer, end record.Instant) gain.Offer { o.Until = end; return o }
	when := func(o gain.Offer, p record.Pairs) gain.Offer { o.When = p; return o }
	for name, c := range map[string]struct {
		before, after offers
		gains         bool
	}{
		"no change":         {offers{allow}, offers{allow}, false},
		"a loss":            {offers{allow}, offers{deny}, false},
		"a new allow":       {offers{deny}, offers{allow}, true},
		"a later end":       {offers{until(allow, 5), deny}, offers{until(allow, 6), deny}, true},
		"an earlier end":    {offers{until(allow, 5), deny}, offers{until(allow, 4), deny}, false},
		"a shorter deny":    {offers{until(deny, 5), allow}, offers{until(deny, 4), allow}, true},
		"a lost condition":  {offers{when(allow, "a=1"), deny}, offers{allow}, true},
		"a new condition":   {offers{allow}, offers{when(allow, "a=1"), deny}, false},
		"other meta values": {offers{allow}, offers{{Allow: true, Until: record.Never, Meta: "limit=9"}}, true},
		// The deny applies too when its provider fails, and the allow before it does not.
		"a failing provider": {
			offers{when(allow, "a=1"), when(deny, "a=1"), allow}, offers{allow}, true,
		},
	} {
		if _, gains := gain.Find(c.before, c.after, func(int) bool { return true }); gains != c.gains {
			t.Errorf("%s: a gain is found: %v, want %v", name, gains, c.gains)
		}
	}
}

func TestFindGivesUpWhenItsBudgetIsSpent(t *testing.T) {
	spent := 0
	_, found := gain.Find([]gain.Offer{{Until: record.Never}}, []gain.Offer{{Allow: true, Until: record.Never}}, func(steps int) bool {
		spent += steps
		return false
	})
	if found || spent != 1 {
		t.Errorf("found %v after %d steps, want nothing after 1", found, spent)
	}
}
