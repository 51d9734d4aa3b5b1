package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"github.com/usher-bot/usher/storage"
)

// sizedGuilds is the size of bot for which the measured figures are extrapolated.
const sizedGuilds = 100_000

// measurePostgres runs two processes on one database. Of the world's guilds, the
// first process has those at even positions.
func (b *bench) measurePostgres(ctx context.Context) error {
	conn, err := pgx.Connect(ctx, b.postgresURL)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	var used bool
	if err := conn.QueryRow(ctx, "SELECT to_regnamespace('usher') IS NOT NULL").Scan(&used); err != nil {
		return err
	}
	if used {
		return errors.New("the database has an usher schema already: give -postgres an empty one")
	}
	guildsEach := 10 * b.guilds
	w := newWorld(2*guildsEach, 2*shardsFor(guildsEach), fewMembers)
	defer w.discord.Close()
	store, err := storage.OpenPostgres(ctx, b.postgresURL, storage.Options{})
	if err != nil {
		return err
	}
	if err := w.seed(ctx, store, rulesPerGuild); err != nil {
		return err
	}
	var s sizing
	const sizeQuery = "SELECT sum(pg_total_relation_size(oid))::bigint FROM pg_class WHERE relnamespace = 'usher'::regnamespace AND relkind = 'r'"
	if err := conn.QueryRow(ctx, sizeQuery).Scan(&s.databaseSize); err != nil {
		return err
	}
	err = b.withHalf(ctx, w, 0, func(first *process) error {
		return b.withHalf(ctx, w, 1, func(second *process) error { return s.measure(ctx, w, b.messages, first, second) })
	})
	if err == nil {
		b.reportSizing(s, len(w.guilds))
	}
	return err
}

// withHalf runs a process with the even shards, or with the odd ones.
func (b *bench) withHalf(ctx context.Context, w *world, parity int, use func(*process) error) error {
	var shards []string
	for id := parity; id < w.shards; id += 2 {
		shards = append(shards, fmt.Sprint(id))
	}
	cmd, err := b.usherCommand(w, "", fmt.Sprintf("shard_count = %d\nshard_ids = [%s]\n", w.shards, strings.Join(shards, ", ")))
	if err != nil {
		return err
	}
	cmd.Env = []string{"DATABASE_URL=" + b.postgresURL}
	return w.withProcess(ctx, cmd, len(shards), use)
}

// sizing has the greater of the two processes' start-up and memory.
type sizing struct {
	databaseSize, memory int
	startup              time.Duration
	changes, spreads     []time.Duration
}

func (s *sizing) measure(ctx context.Context, w *world, messages int, processes ...*process) (err error) {
	if _, err := newTraffic(w, contender{}).bursts(ctx, len(processes)*messages); err != nil {
		return err
	}
	g := w.guilds[0]
	change := chore{who: g.owner, texts: denyAndAllow("tags.command.tag.add", g.members[0].User), want: "rule"}
	if s.changes, err = w.repeat(ctx, change, g.channels[0]); err != nil {
		return err
	}
	g.Join(w.bot.Owner)
	for i := range adminSamples {
		took, err := w.spread(ctx, g, w.guilds[(2*i+1)%len(w.guilds)], i%fewMembers)
		if err != nil {
			return err
		}
		s.spreads = append(s.spreads, took)
	}
	for _, p := range processes {
		s.memory, s.startup = max(s.memory, p.peakMemory()), max(s.startup, p.startup)
	}
	return nil
}

// spread returns the time from sending a global deny in one guild until a member
// of the other is refused.
func (w *world) spread(ctx context.Context, here, there *guild, member int) (time.Duration, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	began, denied := time.Now(), there.members[member].User
	_, err := w.expect(ctx, w.bot.Owner, here.channels[0], "!pm add "+pingNode+" * "+denied.ID+" deny --global", "Added")
	for answer := ""; err == nil && !strings.Contains(answer, "You need"); {
		answer, _, err = w.ask(ctx, denied, there.channels[0], "!ping")
	}
	return time.Since(began), err
}

func (b *bench) reportSizing(s sizing, guilds int) {
	const same = "the same"
	factor := sizedGuilds / guilds
	spread := func(took []time.Duration) string {
		return fmt.Sprintf("%s; slowest of %d, %s", duration(median(took)), len(took), duration(slices.Max(took)))
	}
	b.table("", "Measured: "+count(guilds)+" guilds", "Extrapolated: "+count(sizedGuilds)+" guilds")
	b.row("Processes, of "+count(guilds/2)+" guilds each", "2", count(2*factor))
	b.row("Start-up of a process", duration(s.startup), same)
	b.row("Peak memory of a process", megabytes(s.memory), same+"; "+megabytes(2*factor*s.memory)+" in all")
	b.row("Tables and indexes", megabytes(s.databaseSize), megabytes(factor*s.databaseSize))
	b.row("Median time to confirm a change", spread(s.changes), same)
	b.row("Median time until another process obeys it", spread(s.spreads), same)
}
