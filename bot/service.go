package bot

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework"
)

const (
	// stopTimeout is how long running commands get to finish after a stop begins.
	stopTimeout = 10 * time.Second
	// cleanupTimeout is how much longer the plugins' clean-up functions may take.
	cleanupTimeout = 5 * time.Second
)

// service is a router from its set-up to its close, with the bots that feed it.
type service struct {
	router *framework.Router
	bots   fleet
	log    zerolog.Logger
	// deadline is stopTimeout after its own first call, which begins the stop.
	deadline func() time.Time
}

func newService(router *framework.Router, log zerolog.Logger) *service {
	return &service{
		router: router, bots: newFleet(router, log), log: log,
		deadline: sync.OnceValue(func() time.Time { return time.Now().Add(stopTimeout) }),
	}
}

// serve runs the bots and the console until either ends, or ctx does.
func (s *service) serve(ctx context.Context, runConsole func(context.Context) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	s.router.Start()
	tasks := []func(context.Context) error{s.bots.run, runConsole}
	results := make(chan error, len(tasks))
	for _, task := range tasks {
		go func() {
			results <- task(ctx)
			stop()
		}()
	}
	<-ctx.Done()
	stopping := s.log.Info()
	if cause := context.Cause(ctx); cause != ctx.Err() { //nolint:errorlint // a signal's cause also matches Canceled
		stopping = stopping.Str("cause", cause.Error())
	}
	stopping.Msg("stopping")
	var errs []error
	for range tasks {
		select {
		case err := <-results:
			errs = append(errs, err)
		case <-time.After(time.Until(s.deadline())):
			s.log.Warn().Msg("out of time to stop: abandoning an adapter that still runs")
		}
	}
	return errors.Join(errs...)
}

// close lets running commands finish, and stops the plugins. What goes wrong is
// only logged, as the store must be closed all the same.
func (s *service) close() {
	ctx, cancel := context.WithDeadline(context.Background(), s.deadline())
	closed := make(chan error, 1)
	go func() { closed <- s.router.Close(ctx) }()
	var err error
	select {
	case err = <-closed:
	case <-time.After(time.Until(s.deadline()) + cleanupTimeout):
		err = errors.New("a plugin's clean-up function has not returned")
	}
	cancel()
	if err != nil {
		s.log.Error().Err(err).Msg("the stop was not clean")
	}
}
