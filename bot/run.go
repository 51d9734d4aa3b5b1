package bot

import (
	"context"
	"errors"

	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/bot/internal/monitor"
	"github.com/usher-bot/usher/bot/internal/terminal"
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
	err := p.withRouter(ctx, parts, func(s *service) error {
		if p.config.HTTP.Listen != "" {
			if err := s.serveMonitor(ctx, p.config.HTTP.Listen, parts.metrics); err != nil {
				return err
			}
		}
		return s.serve(ctx, func(ctx context.Context) error { return p.operate(ctx, s, operator) })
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
	return p.withRouter(ctx, parts, func(s *service) error {
		return s.serve(ctx, func(ctx context.Context) error {
			if err := pretend.Run(ctx, s.router); !errors.Is(err, console.ErrQuit) {
				return err
			}
			return nil
		})
	})
}

// withRouter opens the store and sets the plugins up, runs fn, and takes both down.
func (p *process) withRouter(ctx context.Context, parts parts, fn func(*service) error) error {
	return p.withStore(ctx, parts.log, func(store storage.Store) error {
		parts.store = store
		defer p.announce(ctx, parts)()
		router, err := p.newRouter(ctx, parts)
		if err != nil {
			return err
		}
		s := newService(router, parts.log)
		defer s.close()
		return fn(s)
	})
}
