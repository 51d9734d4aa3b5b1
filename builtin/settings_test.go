package builtin_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
)

type shopSettings struct {
	Log   framework.Channel `setting:"log" help:"Where sales go"`
	Pause time.Duration     `setting:"pause" default:"1m" max:"1d"`
	Goods []string          `setting:"goods" default:"tea cake"`
	Motto string            `setting:"motto"`
}

func shop() inline {
	return inline{"shop", map[string]string{"zh.po": "msgid \"No rude mottos.\"\nmsgstr \"口号要文明。\""}, func(h *framework.Host) {
		settings := framework.NewSettings(h, func(_ *framework.Context, _ string, changed *shopSettings) error {
			if changed.Motto == "rude" {
				return framework.UserErrorf("No rude mottos.")
			}
			return nil
		})
		h.Command(framework.Typed(framework.Metadata{Name: "shop", Description: "Show the settings"}, func(c *framework.Context, _ struct{}) error {
			now := settings.Get(&c.Scope)
			return c.Replyf("%s|%v|%q|%s", now.Log.ID, now.Pause, now.Goods, now.Motto)
		}))
	}}
}

func TestSettingsAreSetShownAndResetForEachServer(t *testing.T) {
	s := bottest.NewWith(t, bottest.Options{Plugins: []framework.Plugin{shop()}, SecondGuild: true})
	alice, dave := s.As("alice"), s.As("dave")
	const defaults = `|1m0s|["tea" "cake"]|`
	alice.Say("!plugin set shop motto mine").WantContains("You need system.command.plugin.set")
	dave.Say("!plugin set shop motto Buy  more --dry-run").Want("Dry run: nothing was changed.\n`motto` of `shop` would be `Buy  more`.")
	alice.Say("!shop").Want(defaults)

	dave.Say("!plugin set SHOP Log #games").Want("`log` of `shop` is now #games.")
	dave.Slash("plugin set", map[string]string{"name": "shop", "key": "goods", "value": `"green tea" pie`}).WantContains("`green tea`, `pie`")
	dave.Say("!plugin set shop pause 2 hours").WantContains("`2h`")
	s.Restart(0)
	alice.Say("!shop").Want(`402|2h0m0s|["green tea" "pie"]|`)
	alice.In("#lobby").Say("!shop").Want(defaults)
	alice.In("dm").Say("shop").Want(defaults)

	dave.Say("!plugin reset shop pause").Want("`pause` of `shop` is now `1m`.")
	dave.Say("!plugin settings shop").WantContains("`log` is #games\n- Where sales go", "`pause` is `1m`, the default\n- (at most 1d)", "`motto` is not set")
	s.As("operator").Say("!plugin set shop log --guild 900 lobby")
	alice.In("#lobby").Say("!shop").WantContains("941|")
}

func TestARefusedSettingNamesTheCauseAndChangesNothing(t *testing.T) {
	s := bottest.NewWith(t, bottest.Options{Plugins: []framework.Plugin{shop()}, SecondGuild: true})
	for typed, want := range map[string]string{
		"shop pause 2d":   "`pause` must be a duration of at most 1d",
		"shop log lobby":  "This server has no channel",
		"shop log 941":    "This server has no channel",
		"shop colour red": "It has: `log`, `pause`, `goods`, `motto`.",
		"shoe log games":  "These have: `system`, `shop`.",
		"shop motto rude": "No rude mottos.",
		"shop motto " + strings.Repeat("a", 2001): "2000 characters at most",
		"system language tlh":                     "I do not speak `tlh`",
		"shop motto --guild 900 hi":               "Only bot owners",
	} {
		s.Advance(time.Minute)
		s.As("dave").Say("!plugin set " + typed).WantContains(want)
	}
	s.As("alice").Say("!shop").Want(`|1m0s|["tea" "cake"]|`)
	s.As("dave").Say("!language zh")
	s.As("dave").Say("!plugin set shop motto rude").Want("口号要文明。")
}

func TestSettingsAreCompleted(t *testing.T) {
	s := bottest.New(t, shop())
	if got := fmt.Sprint(s.As("dave").Complete("plugin set", "name", "sh")); got != "[{shop shop}]" {
		t.Errorf("offered %s", got)
	}
	r := newRig(t, rigOptions{plugins: []framework.Plugin{shop()}})
	for option, want := range map[string]string{"key": "[{log log}]", "value": "[{#general 2}]"} {
		call := framework.Call{
			Message: framework.Message{GuildID: rigGuild, ChannelID: rigChannel, Sender: framework.Member{ID: rigAdmin}},
			Path:    []string{"plugin", "set"}, Options: map[string]string{"name": "shop", "key": "log"},
		}
		if got := fmt.Sprint(r.inbox.Complete(t.Context(), call, option)); got != want {
			t.Errorf("%s: offered %s, want %s", option, got, want)
		}
	}
}

func TestATypoAfterThePrefixGetsASuggestionOnlyWhereTheServerAsks(t *testing.T) {
	s := bottest.New(t, shop())
	s.As("alice").Say("!shoo lunch?").Want("")
	s.As("alice").Say("@main shoo").WantContains("Did you mean `!shop`?")
	s.As("alice").In("dm").Say("shoo").WantContains("Did you mean `!shop`?")
	s.As("dave").Say("!plugin set system suggestions on")
	s.As("alice").Say("!shoo").WantContains("Did you mean `!shop`?")
	s.As("alice").Say("!weather").Want("")
}
