package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"golang.org/x/sys/unix"

	"github.com/usher-bot/usher/tests/internal/fakediscord"
)

const (
	// A process is idle once it has used under a fiftieth of a core for idleFor.
	idleFor   = 200 * time.Millisecond
	pollEvery = 5 * time.Millisecond
)

// process is a running bot.
type process struct {
	cmd *exec.Cmd
	log bytes.Buffer
	// startup is the time from the start until the bot had taken in every guild.
	startup time.Duration
}

// usherCommand returns Usher with its default plugins, in a new folder that
// holds a copy of the Badger store seeded, if that is given.
func (b *bench) usherCommand(w *world, seeded, moreConfig string) (*exec.Cmd, error) {
	dir, err := os.MkdirTemp(b.dir, "usher-")
	if err != nil {
		return nil, err
	}
	if seeded != "" {
		if err := os.CopyFS(filepath.Join(dir, "data", "store"), os.DirFS(seeded)); err != nil {
			return nil, err
		}
	}
	config := fmt.Sprintf("[[bots]]\nname = 'main'\napi_url = %q\nrequests_per_second = 0\n%s", w.discord.URL, moreConfig)
	cmd := exec.Command(b.usherBinary(), "run")
	cmd.Dir = dir
	return cmd, os.WriteFile(filepath.Join(dir, "config.toml"), []byte(config), 0o600)
}

// withProcess starts a bot, waits until it has connected that many shards and
// has no more to do, runs use, and stops the bot.
func (w *world) withProcess(ctx context.Context, cmd *exec.Cmd, shards int, use func(*process) error) (err error) {
	w.bot.ForgetIdentifies()
	w.bot.Events.Drain()
	w.bot.PrepareGuilds()
	runtime.GC() // or the benchmark's own collector takes a core during the start
	p := &process{cmd: cmd}
	cmd.Env, cmd.Stderr = append(cmd.Env, "DISCORD_TOKEN="+w.bot.Token), &p.log
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return err
	}
	starting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	exited := make(chan error, 1)
	go func() {
		exited <- cmd.Wait()
		cancel()
	}()
	defer func() {
		if err = errors.Join(err, cmd.Process.Signal(os.Interrupt), <-exited, w.refusal()); err != nil {
			err = fmt.Errorf("%s: %w\n%s", filepath.Base(cmd.Path), err, &p.log)
		}
	}()
	for range shards {
		if _, err := w.bot.Events.Until(starting, fakediscord.Is(fakediscord.Ready)); err != nil {
			return fmt.Errorf("wait for it to connect: %w", err)
		}
	}
	p.startup = p.awaitIdle().Sub(began)
	return use(p)
}

// awaitIdle returns the moment at which the process was last busy.
func (p *process) awaitIdle() time.Time {
	busyAt, used := time.Now(), p.cpu()
	for time.Since(busyAt) < idleFor {
		time.Sleep(pollEvery)
		if now := p.cpu(); now-used > idleFor/50 {
			busyAt, used = time.Now(), now
		}
	}
	return busyAt
}

// cpu returns the user and system time of all threads so far, or 0 for a
// process that is gone, which withProcess reports.
func (p *process) cpu() time.Duration {
	clock := int32(^p.cmd.Process.Pid<<3 | 2) // as clock_getcpuclockid(3) makes it
	var used unix.Timespec
	_ = unix.ClockGettime(clock, &used)
	return time.Duration(used.Nano())
}

// peakMemory returns the most bytes that have been resident, mapped files included.
func (p *process) peakMemory() (int, error) {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	if err != nil {
		return 0, err
	}
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int
	if _, err := fmt.Sscan(rest, &kibibytes); err != nil {
		return 0, fmt.Errorf("read its peak memory: %w", err)
	}
	return kibibytes << 10, nil
}
