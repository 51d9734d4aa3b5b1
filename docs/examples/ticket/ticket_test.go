package main

import (
	"testing"

	"github.com/usher-bot/usher/bot/bottest"
)

func TestATicketReachesTheStaff(t *testing.T) {
	s := bottest.New(t, Plugin{})
	alice := s.As("alice")
	alice.Slash("ticket", nil).WantContains("An admin must first")
	s.As("dave").Say("!plugin set ticket inbox #announcements")

	alice.Slash("ticket", nil).Want("[form New ticket]\n| Topic: question\n| Subject:\n| Details:")
	alice.Submit(map[string]string{"topic": "bug", "subject": "Dice", "details": "Bad"}).WantContains("Details", "[Edit the form]")
	alice.Press("Edit the form")
	sent := alice.Submit(map[string]string{"details": "They always show 1."})
	sent.WantIn("#announcements", "| alice\n| Dice\n| They always show 1.\n| bug")
	sent.WantIn("#general", "The staff have your ticket.")
}
