package main

import (
	"testing"

	"github.com/usher-bot/usher/bot/bottest"
)

func TestDie(t *testing.T) {
	alice := bottest.New(t, Dice{}).As("alice")
	if got := alice.Say("!die 2").Text(); got != "1" && got != "2" {
		t.Errorf("a die of two sides showed %q", got)
	}
	alice.Say("!die 1").WantContains("`sides` must be a whole number from 2 to 1000")
}
