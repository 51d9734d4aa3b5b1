package fakediscord

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

func chars(n int) string { return strings.Repeat("é", n) }

func row(buttons ...object) object { return object{"type": 1, "components": buttons} }

func button(id string) object { return object{"type": 2, "style": 1, "label": "Go", "custom_id": id} }

func TestMessageLimits(t *testing.T) {
	embeds := func(list ...object) object { return object{"embeds": list} }
	rows := func(list ...object) object { return object{"components": list} }
	for name, tc := range map[string]struct {
		body object
		code int
	}{
		"longest content":    {object{"content": chars(2000)}, 0},
		"content too long":   {object{"content": chars(2001)}, 50035},
		"blank":              {object{"content": " \n"}, 50006},
		"nonce too long":     {object{"content": "x", "nonce": strings.Repeat("1", 26)}, 50035},
		"largest embeds":     {embeds(object{"description": chars(4096)}, object{"description": chars(1904)}), 0},
		"embeds too large":   {embeds(object{"description": chars(4096)}, object{"description": chars(1905)}), 50035},
		"title too long":     {embeds(object{"title": chars(257)}), 50035},
		"field too long":     {embeds(object{"fields": []object{{"name": "a", "value": chars(1025)}}}), 50035},
		"empty embed":        {embeds(object{}), 50035},
		"eleven embeds":      {embeds(slices.Repeat([]object{{"title": "a"}}, 11)...), 50035},
		"a full row":         {rows(row(each(strings.Fields("a b c d e"), button)...)), 0},
		"six buttons":        {rows(row(each(strings.Fields("a b c d e f"), button)...)), 50035},
		"twin buttons":       {rows(row(button("a")), row(button("a"))), 50035},
		"custom_id too long": {rows(row(button(chars(101)))), 50035},
		"button without row": {rows(button("a")), 50035},
		"parsed and listed":  {object{"content": "x", "allowed_mentions": object{"parse": []string{"users"}, "users": []string{"1"}}}, 50035},
		"reply to nothing":   {object{"content": "x", "message_reference": object{"message_id": "1"}}, 50035},
		"soft reply":         {object{"content": "x", "message_reference": object{"message_id": "1", "fail_if_not_exists": false}}, 0},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			got := w.post(w.general, tc.body)
			if posted := len(w.general.Posts.All()) == 1; posted != (tc.code == 0) {
				t.Errorf("posted = %t: %s", posted, got.body)
			}
			w.wantRefusals(remove([]int{tc.code}, 0)...)
		})
	}
}

func TestChannelPermissions(t *testing.T) {
	w := newWorld(t)
	for denied, code := range map[Permissions]int{ViewChannel: 50001, SendMessages: 50013, EmbedLinks: 50013, ReadMessageHistory: 160002} {
		body := object{"embeds": []object{{"title": "a"}}, "message_reference": object{"message_id": w.alice.Say(w.general, "hi").ID}}
		w.general.Overwrite(w.guild.ID, 0, denied)
		w.post(w.general, body)
		w.wantRefusals(code)
	}

	hello := object{"content": "hello"}
	thread := w.guild.AddChannel("thread", PublicThread, w.general)
	w.general.Overwrite(w.guild.ID, 0, SendMessagesInThreads)
	w.post(thread, hello)
	w.wantRefusals(50013)
	w.general.Overwrite(w.bot.ID, SendMessagesInThreads, SendMessages)
	w.post(thread, hello)
	w.wantRefusals()
	w.post(w.guild.AddChannel("forum", Forum, nil), hello)
	w.rest(http.MethodDelete, "/channels/"+w.general.ID+"/messages/"+w.alice.Say(w.general, "hi").ID, nil)
	w.wantRefusals(50008, 50013)
}

func TestBadHeadersAndRoutes(t *testing.T) {
	w := newWorld(t)
	for header, code := range map[string]int{"Authorization": 401, "User-Agent": 40333, "Content-Type": 50035} {
		r := w.request(http.MethodPost, "/channels/"+w.general.ID+"/messages", object{"content": "x"})
		r.Header.Set(header, "wrong")
		w.do(r)
		w.wantRefusals(code)
	}
	w.rest(http.MethodGet, "/nowhere", nil)
	w.bot.RevokeToken()
	w.rest(http.MethodGet, "/users/@me", nil)
	w.wantRefusals(404, 401)
}

func TestPings(t *testing.T) {
	w := newWorld(t)
	role, question := w.guild.AddRole("mods", 0), w.alice.Say(w.general, "hi")
	for _, tc := range []struct {
		allowed object
		want    Pings
	}{
		{nil, Pings{Everyone: true, Users: []string{w.bot.ID, w.alice.ID}, Roles: []string{role.ID}}},
		{object{"parse": []string{}}, Pings{}},
		{object{"users": []string{w.bot.ID, w.alice.ID}}, Pings{Users: []string{w.bot.ID}}},
		{object{"parse": []string{"roles"}, "replied_user": true}, Pings{Users: []string{w.alice.ID}, Roles: []string{role.ID}}},
	} {
		w.post(w.general, object{
			"content": "@here " + role.Mention() + w.bot.Mention(), "allowed_mentions": tc.allowed,
			"message_reference": object{"message_id": question.ID},
		})
		if diff := cmp.Diff(tc.want, must(w.general.Posts.Next(w.ctx)).Pings); diff != "" {
			t.Errorf("allowed_mentions %v:\n%s", tc.allowed, diff)
		}
	}
}

func TestOnlyAnEnforcedNonceMakesARetrySafe(t *testing.T) {
	w := newWorld(t)
	w.bot.FailRequests(CreateMessage, LostAnswer(502))
	body := object{"content": "once", "nonce": "7", "enforce_nonce": true}
	if first, second := w.post(w.general, body), w.post(w.general, body); first.status != 502 || second.status != 200 {
		t.Errorf("statuses %d and %d", first.status, second.status)
	}
	if n := len(w.general.Posts.Drain()); n != 1 {
		t.Errorf("%d posts with the nonce enforced", n)
	}
	w.post(w.general, body.without("enforce_nonce"))
	if n := len(w.general.Posts.Drain()); n != 1 {
		t.Errorf("%d more posts without", n)
	}
}

func TestRateLimits(t *testing.T) {
	w := newWorld(t)
	w.bot.Configure(func(s *Settings) { s.RouteLimit, s.GlobalLimit = Limit{1, time.Hour}, Limit{3, time.Hour} })
	other := w.guild.AddChannel("other", Text, nil)
	for i, step := range []struct {
		channel       *Channel
		status        int
		header, value string
	}{
		{w.general, 200, "X-RateLimit-Remaining", "0"},
		{w.general, 429, "X-RateLimit-Scope", "user"},
		{other, 200, "X-RateLimit-Limit", "1"},
		{other, 429, "X-RateLimit-Global", "true"},
	} {
		if got := w.post(step.channel, object{"content": "x"}); got.status != step.status || got.header.Get(step.header) != step.value {
			t.Errorf("call %d: %d %v", i, got.status, got.header)
		}
	}
	w.wantRefusals(429, 429)
}

func TestRetryingAnInjected429EarlyIsRefused(t *testing.T) {
	for name, fault := range map[string]func(time.Duration) RESTFault{"route": RateLimited, "global": GloballyLimited, "proxy": ProxyLimited} {
		t.Run(name, func(t *testing.T) {
			w := newWorld(t)
			w.bot.FailRequests(CreateMessage, fault(time.Hour))
			if got := w.post(w.general, object{"content": "x"}); got.status != 429 || got.header.Get("Retry-After") != "3600" {
				t.Errorf("got %d %v", got.status, got.header)
			}
			w.wantRefusals()
			w.post(w.general, object{"content": "x"})
			w.wantRefusals(429)
		})
	}
}
