package rest

import (
	"errors"
	"net/http"
	"strings"
	"testing"

	"github.com/bwmarrin/discordgo"
)

func TestSessionsAreMended(t *testing.T) {
	play(t, 0, []step{status(502, ""), status(200, `{"content":"hi","components":[{"type":17}]}`)}, func(s *script) {
		m, err := s.Session().ChannelMessageSend("1", "hi", discordgo.WithAuditLogReason("100% spam\né"))
		if err != nil || m.Content != "hi" {
			s.t.Fatalf("got %+v, %v", m, err)
		}
		equal(s.t, "has a nonce", strings.Contains(s.bodies[0], `"enforce_nonce":true`), true)
		equal(s.t, "repeated body", s.bodies[1], s.bodies[0])
		equal(s.t, "reason", s.requests[0].Header.Get(reasonHeader), "100%25%20spam%0A%C3%A9")

		_, _ = s.Session().Request(http.MethodGet, "https://images.invalid/a.png", nil)
		equal(s.t, "token sent elsewhere", s.requests[2].Header.Get("Authorization"), "")
	})
}

func TestEmptyAllowedMentionsPingNobody(t *testing.T) {
	play(t, 0, []step{status(200, `{}`)}, func(s *script) {
		text, none := `"allowed_mentions":{"parse":null`, &discordgo.MessageAllowedMentions{}
		_, _ = s.Session().ChannelMessageSendComplex("1", &discordgo.MessageSend{Content: text, AllowedMentions: none})
		_, _ = s.Session().ChannelMessageEditComplex(&discordgo.MessageEdit{Channel: "1", ID: "2", Content: &text, AllowedMentions: none})
		equal(s.t, "requests", len(s.bodies), 2)
		for _, body := range s.bodies {
			equal(s.t, body+" is silent", strings.Contains(body, `"parse":[]`), true)
			equal(s.t, body+" keeps its text", strings.Contains(body, `\"parse\":null`), true)
		}
	})
}

func TestAPlugins401StopsTheBotOnlyIfItsTokenIsDead(t *testing.T) {
	play(t, 0, []step{status(401, `{}`), status(200, `{}`), status(200, `{}`), status(401, `{}`)}, func(s *script) {
		_, err := s.Session().UserConnections(discordgo.WithHeader("Authorization", "Bearer expired"))
		equal(s.t, "status", Status(err), 401)
		s.must("GET channels/1")

		for range 2 {
			_, err = s.Session().Channel("1")
			equal(s.t, "unauthorized", errors.Is(err, ErrUnauthorized), true)
		}
		<-s.Dead()
		equal(s.t, "requests", len(s.times), 5)
	})
}

func TestAPluginsWebhooksKeepToTheGlobalPace(t *testing.T) {
	play(t, 1, []step{status(200, `{}`)}, func(s *script) {
		for _, id := range []string{"1", "2"} {
			_, _ = s.Session().WebhookExecute(id, "token", true, &discordgo.WebhookParams{})
		}
		_ = s.Session().InteractionRespond(&discordgo.Interaction{ID: "1", Token: "token"}, &discordgo.InteractionResponse{})
		s.sentAt("[0s 1.05s 1.05s]")
	})
}

func TestASessionCannotBeOpened(t *testing.T) {
	play(t, 0, []step{status(200, `{"url":"ws://127.0.0.1"}`)}, func(s *script) {
		session := s.Session()
		session.LogLevel = -1
		equal(s.t, "refused", errors.Is(session.Open(), errNoGateway), true)
	})
}
