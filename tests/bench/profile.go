package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"syscall"
)

// overlay adds the profiler to Usher's main package.
const overlay = `{"Replace": {"profiler.go": "tests/bench/testdata/profiler.go"}}`

// profile writes Usher's profiles under bursts, and under pings alone.
func (b *bench) profile(ctx context.Context) error {
	dir, err := filepath.Abs(b.profileDir)
	if err != nil {
		return err
	}
	overlayFile := filepath.Join(b.dir, "overlay.json")
	if err := errors.Join(os.MkdirAll(dir, 0o755), os.WriteFile(overlayFile, []byte(overlay), 0o600)); err != nil {
		return err
	}
	if err := goBuild(ctx, checkout, b.usherBinary(), "-overlay", overlayFile); err != nil {
		return err
	}
	w := newWorld(b.guilds, shardsFor(b.guilds), b.senders/b.guilds)
	defer w.discord.Close()
	seeded, err := b.seedBadger(ctx, w, rulesPerGuild)
	if err != nil {
		return err
	}
	// The profiler takes a hundred samples a second, so it needs more work than a measurement.
	loads := map[string]func(*traffic) error{
		"bursts": func(t *traffic) error { _, err := t.bursts(ctx, 5*b.messages); return err },
		"pings": func(t *traffic) (err error) {
			for i := 0; i < 10*b.samples && err == nil; i++ {
				_, err = t.timePing(ctx)
			}
			return err
		},
	}
	for name, load := range loads {
		if err := b.profileUnder(ctx, w, seeded, filepath.Join(dir, name), load); err != nil {
			return err
		}
	}
	fmt.Fprintf(b, "The profiles are in %s.\n", dir)
	return nil
}

func (b *bench) profileUnder(ctx context.Context, w *world, seeded, path string, load func(*traffic) error) error {
	cmd, err := b.command(b.everyPlugin(), w, seeded)
	if err != nil {
		return err
	}
	cmd.Env = []string{"BENCH_PROFILE=" + path}
	return w.withProcess(ctx, cmd, w.shards, func(p *process) error {
		err := errors.Join(cmd.Process.Signal(syscall.SIGUSR1), load(newTraffic(w, b.everyPlugin())), cmd.Process.Signal(syscall.SIGUSR1))
		p.awaitIdle() // It is writing the profiles.
		return err
	})
}
