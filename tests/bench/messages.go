package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/usher-bot/usher/tests/internal/fakediscord"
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

// contender is a bot that can be run in a world, for which seeded holds rules.
type contender func(ctx context.Context, w *world, seeded string) (cost, error)

func (b *bench) measureMessages(ctx context.Context) error {
	few, err := b.compete(ctx, b.guilds, b.runUsherWithoutRules, b.runPeer, b.runUsher)
	if err != nil {
		return err
	}
	many, err := b.compete(ctx, 10*b.guilds, b.runUsher)
	if err != nil {
		return err
	}
	b.reportPeer(few[0], few[1])
	b.reportScale(few[2], many[0])
	return nil
}

// compete runs the bots in turns in one world, and returns the medians of each.
func (b *bench) compete(ctx context.Context, guilds int, bots ...contender) ([]cost, error) {
	w := newWorld(guilds, shardsFor(guilds))
	defer w.discord.Close()
	seeded, err := b.seedBadger(ctx, w, rulesPerGuild)
	if err != nil {
		return nil, err
	}
	runs := make([][]cost, len(bots))
	for range b.runs {
		for i, run := range bots {
			c, err := run(ctx, w, seeded)
			if err != nil {
				return nil, err
			}
			runs[i] = append(runs[i], c)
		}
	}
	var medians []cost
	for _, costs := range runs {
		medians = append(medians, medianCost(costs))
	}
	return medians, nil
}

func (b *bench) runUsher(ctx context.Context, w *world, seeded string) (cost, error) {
	cmd, err := b.usherCommand(w, seeded, "")
	if err != nil {
		return cost{}, err
	}
	return b.runBot(ctx, w, cmd)
}

func (b *bench) runUsherWithoutRules(ctx context.Context, w *world, _ string) (cost, error) {
	return b.runUsher(ctx, w, "")
}

func (b *bench) runPeer(ctx context.Context, w *world, _ string) (cost, error) {
	return b.runBot(ctx, w, exec.Command(b.peerBinary(), w.discord.URL))
}

func (b *bench) runBot(ctx context.Context, w *world, cmd *exec.Cmd) (c cost, err error) {
	err = w.withProcess(ctx, cmd, w.shards, func(p *process) (err error) {
		t := newTraffic(w)
		bursts := func() error {
			size, err := t.bursts(ctx, b.messages)
			c.messageSize = size / b.messages
			return err
		}
		if c.burstCPU, err = p.cpuEach(b.messages, bursts); err != nil {
			return err
		}
		if c.trickleCPU, err = p.cpuEach(b.messages/10, func() error { return t.trickle(ctx, b.messages/10) }); err != nil {
			return err
		}
		for _, request := range w.bot.Requests.Drain() {
			if request.Route == fakediscord.CreateMessage {
				return errors.New("there are more replies than pings")
			}
		}
		c.startup = p.startup
		c.memory, err = p.peakMemory()
		return err
	})
	if err == nil {
		log.Printf("%s in %s guilds: %s in bursts, %s in a trickle, %s, start-up %s", filepath.Base(cmd.Path),
			count(len(w.guilds)), duration(c.burstCPU), duration(c.trickleCPU), megabytes(c.memory), duration(c.startup))
	}
	return c, err
}

// cpuEach returns the CPU time that each of n messages costs, with the work that
// they leave behind.
func (p *process) cpuEach(n int, send func() error) (time.Duration, error) {
	before := p.cpu()
	err := send()
	p.awaitIdle()
	return (p.cpu() - before) / time.Duration(n), err
}

func (b *bench) reportPeer(usher, peer cost) {
	b.table(fmt.Sprintf("%s guilds, messages of %s bytes", count(b.guilds), count(usher.messageSize)), "Usher", "discordgo", "Ratio", "Target")
	b.row("CPU per message, in bursts", duration(usher.burstCPU), duration(peer.burstCPU), times(usher.burstCPU, peer.burstCPU),
		verdict("a third", 3*usher.burstCPU <= peer.burstCPU)+"; "+verdict("the goal, a fifth", 5*usher.burstCPU <= peer.burstCPU))
	b.row("CPU per message, in a trickle", duration(usher.trickleCPU), duration(peer.trickleCPU), times(usher.trickleCPU, peer.trickleCPU), "")
	b.row("Peak memory", megabytes(usher.memory), megabytes(peer.memory), times(usher.memory, peer.memory),
		verdict("80 MB", usher.memory <= 80e6))
}

func (b *bench) reportScale(few, many cost) {
	b.table(fmt.Sprintf("Usher with %d rules a guild", rulesPerGuild), count(b.guilds)+" guilds", count(10*b.guilds)+" guilds", "Ratio", "Target")
	b.row("CPU per message, in bursts", duration(few.burstCPU), duration(many.burstCPU), times(many.burstCPU, few.burstCPU),
		verdict("1.3 times", ratio(many.burstCPU, few.burstCPU) <= 1.3))
	b.row("Peak memory", megabytes(few.memory), megabytes(many.memory), times(many.memory, few.memory),
		verdict("linear", many.memory <= 10*few.memory))
	b.row("Start-up", duration(few.startup), duration(many.startup), times(many.startup, few.startup),
		verdict("linear", many.startup <= 10*few.startup)+"; "+verdict("5 s", many.startup <= 5*time.Second))
}
