package main

import (
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
)

func TestThank(t *testing.T) {
	s := bottest.New(t, Plugin{})
	s.As("alice").Say("!thank @bob 2").Want("@bob has 2 karma.")
	s.As("bob").In("#games").Say("!thank @bob").Want("You cannot thank yourself.")
}

func TestWeeklyReset(t *testing.T) {
	s := bottest.NewWith(t, bottest.Options{
		Plugins: []framework.Plugin{Plugin{}},
		Config:  "[plugins.karma]\nreset_at = '0 0 * * TUE'",
	})
	s.As("alice").Say("!thank @bob 5")
	s.Advance(24 * time.Hour)
	s.As("alice").Say("!thank @bob").Want("@bob has 1 karma.")
}

func TestForgetAsksFirst(t *testing.T) {
	dave := bottest.New(t, Plugin{}).As("dave")
	dave.Say("!thank @bob --quiet")
	dave.Say("!forget").Want("Clear everyone's karma?\n[Clear]")
	dave.Say("!thank @bob").Want("@bob has 2 karma.")
	dave.Press("Clear").Want("Cleared.")
	dave.Say("!thank @bob").Want("@bob has 1 karma.")
}

func TestHintOnWeekdaysThatARuleAllows(t *testing.T) {
	s := bottest.New(t, Plugin{})
	s.As("dave").Say("!pm add karma.hint * * deny --when weekday=monday")
	s.As("alice").Say("Thanks").Want("")
	s.Advance(24 * time.Hour)
	s.As("alice").Say("Thanks").Want("Make it count with `!thank`.")
}

func TestAVolunteerHasTheGroupsRulesForAWeek(t *testing.T) {
	s := bottest.New(t, Plugin{})
	s.As("alice").Say("!volunteer").Want("You are a helper for a week.")
	s.As("dave").Say("!pm log").WantContains("by @alice")
	s.As("dave").Say("!pm add karma.command.forget * group:helpers allow")
	s.As("alice").Say("!forget").WantContains("[Clear]")
	s.Advance(8 * 24 * time.Hour)
	s.As("alice").Say("!forget").WantContains("You need")
}
