package main

import (
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
)

func TestAQuizIsScored(t *testing.T) {
	s := bottest.New(t, Plugin{})
	alice := s.As("alice")
	alice.Say("!quiz").WantContains("Ready?\n[Yes] [No]")
	alice.Press("Yes").WantContains("Which planet")
	s.As("bob").Say("Mars").Want("")
	alice.Say("jupiter").Want("How many sides has a hexagon?")
	alice.Say("5").Want("No, it is 6.\nYou got 1 of 2.")
}

func TestAQuizEndsWithoutAnAnswer(t *testing.T) {
	s := bottest.New(t, Plugin{})
	alice := s.As("alice")
	alice.Slash("quiz", nil)
	alice.Say("no").Want("Another time, then.")
	alice.Slash("quiz", nil)
	alice.Say("yes")
	s.Advance(30 * time.Second).Want("I got no answer, so I have stopped waiting.")
	alice.Say("Jupiter").Want("")
}
