package main

import (
	"context"
	"errors"
	"log"
	"os/exec"
	"time"
)

// replies are the median reply times of one run.
type replies struct{ usher, peer time.Duration }

// measureReplies pings both bots by turns, each in a world of its own. Run one
// after the other, they would differ less than the machine does from minute to minute.
func (b *bench) measureReplies(ctx context.Context) error {
	ours, theirs := newWorld(b.guilds, shardsFor(b.guilds)), newWorld(b.guilds, shardsFor(b.guilds))
	defer ours.discord.Close()
	defer theirs.discord.Close()
	runs := make([]replies, b.runs)
	for i := range runs {
		usher, err := b.usherCommand(ours, "", "")
		if err != nil {
			return err
		}
		err = ours.withProcess(ctx, usher, ours.shards, func(*process) error {
			return theirs.withProcess(ctx, exec.Command(b.peerBinary(), theirs.discord.URL), theirs.shards, func(*process) (err error) {
				runs[i], err = b.pingByTurns(ctx, newTraffic(ours), newTraffic(theirs))
				return err
			})
		})
		if err != nil {
			return err
		}
		log.Printf("reply of usher %s, of peer %s", duration(runs[i].usher), duration(runs[i].peer))
	}
	usher := medianOf(runs, func(r replies) time.Duration { return r.usher })
	peer := medianOf(runs, func(r replies) time.Duration { return r.peer })
	b.table(count(b.guilds)+" guilds, pinged by turns", "Usher", "discordgo", "Ratio", "Target")
	b.row("Median reply", duration(usher), duration(peer), times(usher, peer), verdict("no slower", usher <= peer))
	return nil
}

func (b *bench) pingByTurns(ctx context.Context, ours, theirs *traffic) (replies, error) {
	// Both first get the heap and the connections of a bot that has been running.
	_, ourErr := ours.bursts(ctx, b.messages/5)
	_, theirErr := theirs.bursts(ctx, b.messages/5)
	usher, peer := make([]time.Duration, b.samples), make([]time.Duration, b.samples)
	for i := 0; i < b.samples && ourErr == nil && theirErr == nil; i++ {
		usher[i], ourErr = ours.timePing(ctx)
		peer[i], theirErr = theirs.timePing(ctx)
	}
	return replies{median(usher), median(peer)}, errors.Join(ourErr, theirErr)
}
