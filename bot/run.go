package bot

import (
	"context"
	"errors"
	"sync"

	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/bot/internal/monitor"
	"github.com/usher-bot/usher/bot/internal/terminal"
	"github.com/usher-bot/usher/builtin"
	"github.com/usher-bot/usher/storage"
)

// run is the run command.
func (p *process) run(ctx context.Context) error {
	if err := p.requireTokens(); err != nil {
		return err
	}
	terminal.KeepRunning()
	operator := console.New(p.stdin, p.stdout)
	parts := parts{console: operator, log: p.log(operator.Logs(p.stderr)), metrics: monitor.NewMetrics()}
	version, _ := buildVersion()
	parts.log.Info().Str("version", version).Str("store", p.storeName()).Msg("starting")
	for _, warning := range p.warnings() {
		parts.log.Warn().Msg(warning)
	}
	health := monitor.New(p.config.HTTP.Listen, parts.metrics, parts.log)
	defer health.Close()
	// Health is served during a wait for the store too, or a supervisor would end it.
	err := p.awaitStore(ctx, parts.log, health.Start, func(store storage.Store) error {
		parts.store = store
		p.noteStore(parts.log)
		return p.withRouter(ctx, parts, func(s *service) error {
			health.Watch(s.router.Stats, s.bots.monitored(ctx))
			if err := health.Start(); err != nil {
				return err
			}
			var chores sync.WaitGroup
			defer chores.Wait()
			ctx, stop := context.WithCancel(ctx)
			defer stop()
			chores.Go(func() { p.scheduleBackups(ctx, parts) })
			chores.Go(func() { health.ProbeStore(ctx, store) })
			return s.serve(ctx, func(ctx context.Context) error { return p.operate(ctx, s, operator) })
		})
	})
	if err == nil {
		parts.log.Info().Msg("stopped")
	}
	return err
}

// operate runs the operator's console whenever the process may use the
// terminal. Only the operator's wish to quit ends it before ctx does.
func (p *process) operate(ctx context.Context, s *service, operator *console.Console) error {
	for terminal.AwaitForeground(ctx, p.stdin) {
		err := operator.Run(ctx, s.router)
		if errors.Is(err, console.ErrQuit) {
			return nil
		}
		if !terminal.InBackground(p.stdin) {
			s.log.Debug().Err(err).Msg("the console has no more input")
			<-ctx.Done()
		}
	}
	return nil
}

// console is the console command.
func (p *process) console(ctx context.Context) error {
	pretend := console.New(p.stdin, p.stdout)
	parts := parts{console: pretend, pretend: true, log: p.quietLog(pretend.Logs(p.stderr)), metrics: monitor.NewMetrics()}
	return p.withRunningStore(ctx, parts.log, func(store storage.Store) error {
		parts.store = store
		return p.withRouter(ctx, parts, func(s *service) error {
			return s.serve(ctx, func(ctx context.Context) error {
				if err := pretend.Run(ctx, s.router); !errors.Is(err, console.ErrQuit) {
					return err
				}
				return nil
			})
		})
	})
}

// withRouter sets the plugins up, runs fn, and takes them down.
func (p *process) withRouter(ctx context.Context, parts parts, fn func(*service) error) error {
	defer p.claimShards(ctx, parts)()
	parts.web = new(builtin.Web)
	if !parts.pretend { // which takes a free port, as a running bot may have this one
		parts.web.Listen, parts.web.URL = p.config.Web.Listen, p.config.Web.URL
	}
	router, err := p.newRouter(ctx, parts)
	if err != nil {
		return err
	}
	s := newService(router, parts.log)
	defer s.close()
	if err := parts.web.Start(); err != nil {
		return err
	}
	return fn(s)
}
