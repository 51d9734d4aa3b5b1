package main

import (
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
)

func TestFlip(t *testing.T) {
	server := bottest.New(t, Plugin{})
	alice := server.As("alice")
	alice.Say("!flip edge").WantContains("heads", "tails")
	alice.Say("!flip heads").WantContains("It is")
	alice.Say("!flip heads").WantContains("5s")
	server.Advance(5 * time.Second)
	alice.Slash("flip", map[string]string{"call": "tails"}).WantContains("It is")
}
