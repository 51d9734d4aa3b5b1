package logging_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"

	"github.com/bwmarrin/discordgo"
	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/bot/internal/logging"
)

func TestRedact(t *testing.T) {
	redactor := logging.NewRedactor("plain-token", "plain-token-2", `p@ss "word"`, "bot", "")
	unannounced := strings.Repeat("A", 26) + ".Bbbbbb." + strings.Repeat("c", 38)
	for text, want := range map[string]string{
		"Authorization: Bot plain-token":               "Authorization: Bot [redacted]",
		"plain-token-2":                                "[redacted]",
		`p@ss \"word\" or p%40ss+%22word%22`:           "[redacted] or [redacted]",
		"open /etc/" + unannounced + ": no such file":  "open /etc/[redacted]: no such file",
		`Post "http://h/interactions/1/abc/callback"`:  `Post "http://h/interactions/1/[redacted]/callback"`,
		"PATCH /webhooks/1/a.b-c/messages/@original":   "PATCH /webhooks/1/[redacted]/messages/@original",
		"token aW50ZXJhY3Rpb246MTIz expired":           "token [redacted] expired",
		"postgres://usher:bot@db/usher":                "postgres://usher:[redacted]@db/usher",
		"host=db password='a b' user=usher":            "host=db password=[redacted] user=usher",
		"the bot at http://127.0.0.1:80/users/@me ran": "the bot at http://127.0.0.1:80/users/@me ran",
	} {
		if got := redactor.Redact(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNoFormatShowsASecret(t *testing.T) {
	const secret = `hunter"2\x`
	for _, readable := range []bool{false, true} {
		var out strings.Builder
		log := logging.New(&out, logging.NewRedactor(secret), logging.Options{Level: zerolog.InfoLevel, Readable: readable})
		log.Error().Err(errors.New(secret)).Str("field", secret).Msg(secret)
		logging.Discordgo(log)(discordgo.LogWarning, 0, "sent %s", secret)
		logging.Discordgo(log)(discordgo.LogDebug, 0, "below the level: %s", secret)

		if got := out.String(); strings.Contains(got, "hunter") || strings.Count(got, "[redacted]") != 4 {
			t.Errorf("readable %t: got %s", readable, got)
		}
		for line := range strings.Lines(out.String()) {
			if json.Valid([]byte(line)) == readable {
				t.Errorf("readable %t: got the line %s", readable, line)
			}
		}
	}
}
