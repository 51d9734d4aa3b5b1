package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/tests/internal/fakediscord"
)

const (
	adminSamples = 20
)

// chore is an admin's command that can be repeated.
type chore struct {
	name string
	who  *fakediscord.User
	// texts are sent in turn, so that each is a change.
	texts []string
	// want is a part of the reply to one that works.
	want string
}

// denyAndAllow returns two commands that turn one rule back and forth.
func denyAndAllow(node string, who *fakediscord.User) []string {
	add := fmt.Sprintf("!pm add %s * %s ", node, who.Mention())
	return []string{add + "deny", add + "allow"}
}

// measureAdmin times commands in a guild that has as many rules as it may.
func (b *bench) measureAdmin(ctx context.Context) error {
	w := newWorld(1, 1, fewMembers)
	defer w.discord.Close()
	g := w.guilds[0]
	delegate, subject := w.discord.AddUser("delegate"), w.discord.AddUser("subject")
	g.Join(delegate, g.roles[len(g.roles)-1])
	g.Join(subject)
	setUp := []string{"!pm add * * " + delegate.Mention() + " allow", denyAndAllow(pingNode, subject)[1]}
	wideRule := permissions.MaxRules - 1 // the delegate's
	chores := []chore{
		{"A change by an admin", g.owner, denyAndAllow(pingNode, subject), "Updated"},
		{"A change by a delegate", delegate, denyAndAllow(pingNode, subject), "Updated"},
		{"`pm list`", g.owner, []string{"!pm list"}, "Page 1 of"},
		{"A dry run that allows `*` to everyone", g.owner, []string{fmt.Sprintf("!pm set %d role * --dry-run", wideRule)}, "gain"},
	}
	seeded, err := b.seedBadger(ctx, w, permissions.MaxRules-len(setUp))
	if err != nil {
		return err
	}
	cmd, err := b.usherCommand(w, seeded, "")
	if err != nil {
		return err
	}
	return w.withProcess(ctx, cmd, w.shards, func(*process) error {
		for _, text := range setUp {
			if _, err := w.expect(ctx, g.owner, g.channels[0], text, "Added"); err != nil {
				return err
			}
		}
		b.table("A reply with "+count(permissions.MaxRules)+" rules", "Median", fmt.Sprint("Slowest of ", adminSamples))
		for _, c := range chores {
			took, err := w.repeat(ctx, c, g.channels[0])
			if err != nil {
				return err
			}
			slowest := slices.Max(took)
			b.row(c.name, duration(median(took)), duration(slowest))
		}
		return nil
	})
}

func (w *world) repeat(ctx context.Context, c chore, where *fakediscord.Channel) (took []time.Duration, err error) {
	took = make([]time.Duration, adminSamples)
	for i := 0; i < len(took) && err == nil; i++ {
		took[i], err = w.expect(ctx, c.who, where, c.texts[i%len(c.texts)], c.want)
	}
	return took, err
}
