package bot

import (
	"context"
	"errors"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/bot/internal/monitor"
	"github.com/usher-bot/usher/framework"
)

// fleet is the bots of one process, each on its adapter.
type fleet []*runningBot

type runningBot struct {
	inbox   *framework.Inbox
	log     zerolog.Logger
	stopped atomic.Bool
}

func newFleet(router *framework.Router, log zerolog.Logger) fleet {
	var f fleet
	for _, inbox := range router.Inboxes() {
		f = append(f, &runningBot{inbox: inbox, log: log.With().Str("bot", inbox.Bot().Name()).Logger()})
	}
	return f
}

// run returns nil once ctx has ended and the adapters with it, or else what
// stopped each bot once none is left.
func (f fleet) run(ctx context.Context) error {
	var running sync.WaitGroup
	failures := make([]error, len(f))
	for i, b := range f {
		running.Go(func() {
			err := b.run(ctx)
			b.stopped.Store(true)
			if err == nil || ctx.Err() != nil {
				return
			}
			failures[i] = fmt.Errorf("the bot %q stopped: %w", b.inbox.Bot().Name(), err)
			if len(f) > 1 { // a lone bot's failure is the process's last message
				b.log.Error().Err(err).Msg("this bot has stopped; any others go on")
			}
		})
	}
	running.Wait()
	if ctx.Err() != nil {
		return nil
	}
	return errors.Join(failures...)
}

func (b *runningBot) run(ctx context.Context) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			b.log.Error().Bytes("stack", debug.Stack()).Msg("the adapter panicked")
			err = fmt.Errorf("its adapter panicked: %v", cause)
		}
	}()
	return b.inbox.Bot().Adapter().Run(ctx, b.inbox)
}

// monitored lists the bots, which all count as stopped once ctx has ended.
func (f fleet) monitored(ctx context.Context) []monitor.Bot {
	var bots []monitor.Bot
	for _, b := range f {
		bots = append(bots, monitor.Bot{Name: b.inbox.Bot().Name(), State: func() monitor.State {
			adapter, tells := b.inbox.Bot().Adapter().(interface{ Ready() bool })
			switch {
			case b.stopped.Load(), ctx.Err() != nil:
				return monitor.Stopped
			case tells && !adapter.Ready():
				return monitor.Connecting
			}
			return monitor.Ready
		}})
	}
	return bots
}
