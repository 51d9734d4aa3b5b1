package discord

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

func greeter(h *framework.Host) {
	On(h, func(*framework.Scope, *discordgo.GuildMemberAdd) error { return nil })
}

func TestOwners(t *testing.T) {
	bubble(t, greeter, func(r *rig) {
		for fields, want := range map[string]string{
			`"team":null`: "[1]",
			`"team":{"owner_user_id":"2","members":[{"user":{"id":"2"},"role":"admin","membership_state":2},
				{"user":{"id":"3"},"role":"developer","membership_state":2},{"user":{"id":"4"},"role":"read_only","membership_state":2},
				{"user":{"id":"5"},"role":"admin","membership_state":1}]}`: "[2 3]",
		} {
			r.answers["applications/@me"] = `200 {"id":"8","owner":{"id":"1"},` + fields + `}`
			app, err := r.fetchApplication(r.t.Context())
			equal(r.t, "error", err, nil)
			equal(r.t, "owners", fmt.Sprint(app.owners()), want)
		}
	})
}

func TestTheGatewayCanDisownAnApplicationThatNamesNoBot(t *testing.T) {
	bubble(t, greeter, func(r *rig) {
		r.answers["applications/@me"] = `200 {"id":"9","owner":{"id":"1"},"bot":null}`
		r.loadApplication(r.t.Context(), r.inbox)
		r.feed("READY", `{"user":{"id":"7"},"application":{"id":"8"}}`)
		r.loadApplication(r.t.Context(), r.inbox)
		request, err := r.inbox.Bot().Request(r.t.Context(), "", "", framework.Member{ID: "1"})
		equal(r.t, "error", err, nil)
		equal(r.t, "owner", request.Owner, false)
		r.expectLog("another bot's application")
	})
}

func TestOnlyTheIntentsThatAreOffAreGivenUp(t *testing.T) {
	bubble(t, greeter, func(r *rig) {
		wanted := r.intentsFor(r.inbox.Events())
		equal(r.t, "intents", wanted, baseIntents|discordgo.IntentGuildMembers)
		r.application.Store(&application{Flags: 1 << 19})
		equal(r.t, "after one refusal", r.fewerIntents(wanted), baseIntents)
		equal(r.t, "after another", r.fewerIntents(baseIntents), baseIntents&^discordgo.IntentMessageContent)
	})
}

func TestCheck(t *testing.T) {
	bubble(t, greeter, func(r *rig) {
		r.answers["users/@me"] = `200 {"username":"usher"}`
		r.answers["applications/@me"] = `200 {"id":"8","flags":262144,"bot_require_code_grant":true,"interactions_endpoint_url":"https://hook.invalid"}`
		r.answers["gateway/bot"] = `200 {"url":"ws://gateway.invalid","session_start_limit":{"total":1000,"remaining":0,"reset_after":60000}}`
		report, err := r.Check(r.t.Context(), r.inbox)
		equal(r.t, "error", err, nil)
		if text := fmt.Sprint(report); len(report.Problems) != 4 || !matches(text, "usher client_id=8& Members Endpoint Grant 1m0s ~Content") {
			r.t.Errorf("got %s", text)
		}
	})
}

func TestRunEndsOnADeadToken(t *testing.T) {
	bubble(t, greeter, func(r *rig) {
		r.answers["GET"] = `401 {}`
		equal(r.t, "unauthorized", errors.Is(r.Run(r.t.Context(), r.inbox), rest.ErrUnauthorized), true)
		r.expect("GET")
	})
}

func TestBadSettingsAreRefused(t *testing.T) {
	for _, opts := range []Options{{}, {Token: "secret\n"}, {Token: "secret", APIURL: "proxy"}} {
		if _, err := New(opts); err == nil || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q, %q: got %v", opts.Token, opts.APIURL, err)
		}
	}
	for _, p := range []Presence{{Status: "busy"}, {Activity: 6}, {URL: strings.Repeat("x", maxStreamURL+1)}} {
		equal(t, "presence refused", new(Adapter).SetPresence(p) != nil, true)
	}
}

func TestRegistrationIsRetriedAndOwnersAreReadAgain(t *testing.T) {
	bubble(t, replying(framework.Reply{}), func(r *rig) {
		r.answers["applications/@me"] = `200 {"id":"8","owner":{"id":"1"}}`
		r.answers["GET commands"] = `200 not JSON`
		ctx, stop := context.WithCancel(r.t.Context())
		defer stop()
		r.loadApplication(ctx, r.inbox)
		go r.tendApplication(ctx, r.inbox)
		time.Sleep(firstRetry / 4)
		r.answer("GET commands", `200 []`)
		r.expect("@me", "GET commands", "@me", "GET commands", "PUT applications/8/commands name:go")

		r.answer("applications/@me", `200 {"id":"8","owner":{"id":"2"}}`)
		time.Sleep(ownersEvery)
		r.expect("@me")
		equal(r.t, "owner", r.application.Load().Owner.ID, "2")
	})
}

func TestASessionKnowsWhoTheBotIs(t *testing.T) {
	bubble(t, greeter, func(r *rig) {
		equal(r.t, "application, before it is read", r.Session().State.Application.ID, "")
		r.application.Store(&application{ID: "8"})
		state := r.Session().State
		equal(r.t, "user and application", state.User.ID+" "+state.Application.ID, "7 8")
	})
}
