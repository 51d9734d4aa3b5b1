package main

import (
	"context"
	"fmt"
	"log"
	"path/filepath"
	"time"
)

// cost is what one run of a bot took.
type cost struct {
	// burstCPU and trickleCPU are for one message.
	burstCPU, trickleCPU time.Duration
	startup              time.Duration
	memory, messageSize  int
}

func medianCost(runs []cost) cost {
	return cost{
		burstCPU:    medianOf(runs, func(c cost) time.Duration { return c.burstCPU }),
		trickleCPU:  medianOf(runs, func(c cost) time.Duration { return c.trickleCPU }),
		startup:     medianOf(runs, func(c cost) time.Duration { return c.startup }),
		memory:      medianOf(runs, func(c cost) int { return c.memory }),
		messageSize: runs[0].messageSize,
	}
}

func (b *bench) measureMessages(ctx context.Context) error {
	bots := []contender{b.everyPlugin(), b.filterAlone(), b.idle()}
	if b.oldBinary != "" {
		old, err := filepath.Abs(b.oldBinary)
		if err != nil {
			return err
		}
		bots = append(bots, contender{name: "The older Usher, idle", binary: old})
	}
	return b.compete(ctx, b.guilds, append(bots, b.peer("disgo"), b.peer("discordgo"))...)
}

func (b *bench) measureFewGuilds(ctx context.Context) error {
	return b.compete(ctx, max(b.guilds/100, 2), b.everyPlugin(), b.idle(), b.peer("disgo"), b.peer("discordgo"))
}

func (b *bench) measureManyGuilds(ctx context.Context) error {
	return b.compete(ctx, 10*b.guilds, b.everyPlugin())
}

// compete runs the bots in turns in one world, and reports the medians of each, with
// their ratios to those of the last.
func (b *bench) compete(ctx context.Context, guilds int, bots ...contender) error {
	w := newWorld(guilds, shardsFor(guilds), b.senders/guilds)
	defer w.discord.Close()
	seeded, err := b.seedBadger(ctx, w, rulesPerGuild)
	if err != nil {
		return err
	}
	runs := make([][]cost, len(bots))
	for range b.runs {
		for i, bot := range bots {
			c, err := b.runBot(ctx, w, seeded, bot)
			if err != nil {
				return err
			}
			log.Printf("%s, in %s guilds: %s in bursts, %s in a trickle, %s, start-up %s", bot.name,
				count(guilds), duration(c.burstCPU), duration(c.trickleCPU), megabytes(c.memory), duration(c.startup))
			runs[i] = append(runs[i], c)
		}
	}
	last := medianCost(runs[len(bots)-1])
	b.table(fmt.Sprintf("%s guilds, messages of %s bytes", count(guilds), count(last.messageSize)),
		"CPU per message", "Ratio", "In a trickle", "Peak memory", "Ratio", "Start-up")
	for i, bot := range bots {
		c := medianCost(runs[i])
		b.row(bot.name, duration(c.burstCPU), times(c.burstCPU, last.burstCPU), duration(c.trickleCPU),
			megabytes(c.memory), times(c.memory, last.memory), duration(c.startup))
	}
	return nil
}

func (b *bench) runBot(ctx context.Context, w *world, seeded string, bot contender) (c cost, err error) {
	cmd, err := b.command(bot, w, seeded)
	if err != nil {
		return c, err
	}
	err = w.withProcess(ctx, cmd, w.shards, func(p *process) error {
		t := newTraffic(w, bot)
		bursts, err := p.cpuOf(func() error {
			size, err := t.bursts(ctx, b.messages)
			c.messageSize = size / b.messages
			return err
		})
		if err != nil {
			return err
		}
		trickle, err := p.cpuOf(func() error { return t.trickle(ctx, b.messages/10) })
		if err != nil {
			return err
		}
		if err := t.verify(ctx); err != nil {
			return err
		}
		// The stop counts, as it saves the points that the bursts have earned.
		stop, memory := p.stop()
		c.burstCPU, c.trickleCPU = (bursts+stop)/time.Duration(b.messages), trickle/time.Duration(b.messages/10)
		c.startup, c.memory = p.startup, memory
		return nil
	})
	return c, err
}

// cpuOf returns the CPU time that messages cost, with the work that they leave behind.
func (p *process) cpuOf(send func() error) (time.Duration, error) {
	before := p.cpu()
	err := send()
	p.awaitIdle()
	return p.cpu() - before, err
}
