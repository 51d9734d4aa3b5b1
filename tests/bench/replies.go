package main

import (
	"context"
	"log"
	"time"
)

// measureReplies pings the bots by turns, each in a world of its own. Run one after
// the other, they would differ less than the machine does from minute to minute.
func (b *bench) measureReplies(ctx context.Context) error {
	bots := []contender{b.everyPlugin(), b.idle(), b.peer("disgo"), b.peer("discordgo")}
	worlds, seeded := make([]*world, len(bots)), make([]string, len(bots))
	for i, bot := range bots {
		worlds[i] = newWorld(b.guilds, shardsFor(b.guilds), b.senders/b.guilds)
		defer worlds[i].discord.Close()
		if bot.stored {
			var err error
			if seeded[i], err = b.seedBadger(ctx, worlds[i], rulesPerGuild); err != nil {
				return err
			}
		}
	}
	runs := make([][]time.Duration, len(bots))
	// start starts one more bot, and pings them once all run.
	var start func(running []*traffic) error
	start = func(running []*traffic) error {
		next := len(running)
		if next == len(bots) {
			medians, err := b.pingByTurns(ctx, running)
			for i, took := range medians {
				log.Printf("%s: a reply in %s", bots[i].name, duration(took))
				runs[i] = append(runs[i], took)
			}
			return err
		}
		w := worlds[next]
		cmd, err := b.command(bots[next], w, seeded[next])
		if err != nil {
			return err
		}
		return w.withProcess(ctx, cmd, w.shards, func(*process) error { return start(append(running, newTraffic(w, bots[next]))) })
	}
	for range b.runs {
		if err := start(nil); err != nil {
			return err
		}
	}
	b.table(count(b.guilds)+" guilds, pinged by turns", "Median reply", "Ratio")
	for i, bot := range bots {
		b.row(bot.name, duration(median(runs[i])), times(median(runs[i]), median(runs[len(bots)-1])))
	}
	return nil
}

// pingByTurns returns the median reply time of each bot.
func (b *bench) pingByTurns(ctx context.Context, bots []*traffic) (medians []time.Duration, err error) {
	// All first get the heap and the connections of a bot that has been running.
	for _, t := range bots {
		if _, err := t.bursts(ctx, b.messages/5); err != nil {
			return nil, err
		}
	}
	times, random := make([][]time.Duration, len(bots)), newRandom()
	for range b.samples {
		for _, i := range random.Perm(len(bots)) { // so that none always follows the same other
			took, err := bots[i].timePing(ctx)
			if err != nil {
				return nil, err
			}
			times[i] = append(times[i], took)
		}
	}
	for _, took := range times {
		medians = append(medians, median(took))
	}
	return medians, nil
}
