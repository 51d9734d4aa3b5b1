package main

import (
	"errors"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
)

func TestAPollCountsVotesAndCloses(t *testing.T) {
	s := bottest.New(t, Plugin{})
	opened := s.As("alice").Say(`!poll Lunch? pizza "pad thai"`)
	s.As("bob").Press("pizza")
	s.Advance(59 * time.Minute).Want("")
	s.As("carol").Press("pizza")
	s.As("bob").Press("pad thai").Want("| Lunch?\n| pizza: 1\n| pad thai: 1\n| Open\n[pizza] [pad thai]")

	closed := s.Advance(time.Minute)
	closed.Want("| Lunch?\n| pizza: 1\n| pad thai: 1\n| Closed")
	if len(closed.Replies) != 1 || closed.Replies[0].ID != opened.Replies[0].ID {
		t.Errorf("the poll's own message was not edited: %+v", closed.Replies)
	}
	s.Advance(time.Hour).Want("")
}

func TestAPollClosesAfterARestartAndAnOutage(t *testing.T) {
	s := bottest.New(t, Plugin{})
	s.As("alice").Say("!poll Tea? yes no --for 5m")
	s.Restart(time.Minute)
	s.As("bob").Press("yes").WantContains("yes: 1")
	s.FailSends(errors.New("down"))
	s.Restart(time.Hour)
	s.Advance(time.Minute).Want("")
	s.FailSends(nil)
	s.Advance(2*time.Minute).WantContains("yes: 1", "Closed")
}
