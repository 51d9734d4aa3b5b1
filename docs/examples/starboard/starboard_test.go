package main

import (
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
)

func TestAMessageReachesTheBoardOnce(t *testing.T) {
	s := bottest.New(t, Plugin{})
	s.As("dave").Say("!plugin set starboard board #announcements")
	s.As("dave").Say("!plugin set starboard stars 2")
	joke := s.As("alice").Say("A joke").MessageID
	s.As("bob").React(joke, "⭐").Want("")
	s.As("carol").React(joke, "👍").Want("")
	s.As("carol").React(joke, "⭐").WantIn("#announcements", "⭐ #general\n| alice\n| A joke\n| 2030-01-07 12:00 UTC")
	s.Restart(time.Hour)
	s.As("dave").React(joke, "⭐").Want("")
}

func TestARuleKeepsAChannelOffTheBoard(t *testing.T) {
	s := bottest.New(t, Plugin{})
	s.As("dave").Say("!plugin set starboard board #announcements")
	s.As("dave").Say("!plugin set starboard stars 1")
	s.As("dave").Say("!pm add starboard.star #games * deny")
	games, general := s.As("bob").In("#games"), s.As("bob")
	games.React(games.Say("A secret").MessageID, "⭐").Want("")
	general.React(general.Say("News").MessageID, "⭐").WantIn("#announcements", "News")
}
