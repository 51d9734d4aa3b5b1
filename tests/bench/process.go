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
	// exited is closed once it has ended, with err.
	exited chan struct{}
	err    error
}

// withProcess starts a bot, waits until it has connected that many shards and
// has no more to do, runs use, and stops the bot.
func (w *world) withProcess(ctx context.Context, cmd *exec.Cmd, shards int, use func(*process) error) (err error) {
	w.bot.ForgetIdentifies()
	w.bot.Events.Drain()
	w.bot.PrepareGuilds()
	runtime.GC() // or the benchmark's own collector takes a core during the start
	p := &process{cmd: cmd, exited: make(chan struct{})}
	cmd.Env, cmd.Stderr = append(cmd.Env, "DISCORD_TOKEN="+w.bot.Token), &p.log
	began := time.Now()
	if err := cmd.Start(); err != nil {
		return err
	}
	starting, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	go func() {
		p.err = cmd.Wait()
		close(p.exited)
		cancel()
	}()
	defer func() {
		p.stop()
		if err = errors.Join(err, p.err, w.refusal()); err != nil {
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

// stop ends the process, and returns the CPU time of that, and its peak memory.
func (p *process) stop() (cpu time.Duration, memory int) {
	before, memory := p.cpu(), p.peakMemory()
	_ = p.cmd.Process.Signal(os.Interrupt) // fails only if it has ended, which err explains
	for {
		select {
		case <-p.exited:
			return p.cmd.ProcessState.UserTime() + p.cmd.ProcessState.SystemTime() - before, memory
		case <-time.After(pollEvery):
			memory = max(memory, p.peakMemory())
		}
	}
}

// peakMemory returns the most bytes that have been resident, mapped files included,
// or 0 for a process that is gone.
func (p *process) peakMemory() int {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.cmd.Process.Pid))
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int
	_, _ = fmt.Sscan(rest, &kibibytes)
	return kibibytes << 10
}
