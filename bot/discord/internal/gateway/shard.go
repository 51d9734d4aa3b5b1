package gateway

import (
	"context"
	"sync/atomic"
	"time"

	"github.com/bwmarrin/discordgo"
	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/bot/discord/internal/pause"
)

const (
	firstBackoff = 100 * time.Millisecond
	maxBackoff   = time.Minute
	// A connection that lasts for steadyAfter clears the back-off. One that
	// worked, but not for so long, keeps it within briefFailures doublings.
	steadyAfter   = 30 * time.Second
	briefFailures = 4
	// maxResumes is how many resumes may go unanswered before a new session is started.
	maxResumes = 3
	// resumeHostAlone is how long only the session's own host is tried.
	resumeHostAlone = 15 * time.Second
)

// shard is one session with the gateway, over as many connections as it takes.
type shard struct {
	client    *Client
	cfg       Config
	gate      *gate
	log       zerolog.Logger
	id, count int

	live            atomic.Bool
	seq             atomic.Int64
	presenceChanged chan struct{}

	sessionID string
	resumeURL string
	intents   discordgo.Intent // of the latest identify
	resumes   int              // sent since the last one that worked
	failures  int
	lostAt    time.Time // when the last live connection ended
	triedOwn  bool      // the last connection was to resumeURL, and never went live
}

func newShard(client *Client, cfg Config, gate *gate, id, count int) *shard {
	return &shard{
		client: client, cfg: cfg, gate: gate, id: id, count: count,
		log:             cfg.Log.With().Int("shard", id).Logger(),
		presenceChanged: make(chan struct{}, 1),
	}
}

// run connects again and again. It starts out with a place in the line to identify.
func (s *shard) run(ctx context.Context, place *place) error {
	for {
		err := s.connect(ctx, place)
		if ctx.Err() != nil {
			return nil
		}
		if err := s.judge(closeCode(err)); err != nil {
			return err
		}
		wait := pause.Backoff(firstBackoff, maxBackoff, s.failures)
		s.failures++
		s.log.Warn().Err(err).Bool("resume", s.sessionID != "").Stringer("wait", wait).Msg("Reconnecting to the gateway")
		s.cfg.OnReconnect()
		if pause.For(ctx, wait) != nil {
			return nil
		}
		place = nil
		if s.sessionID == "" {
			place = s.gate.join(s.id)
		}
	}
}

// connect serves one connection, which identifies if it is given a place and
// resumes if not, and returns why it ended.
func (s *shard) connect(ctx context.Context, place *place) error {
	if place != nil {
		defer place.leave()
		if err := s.gate.await(ctx, place); err != nil {
			return err
		}
		s.intents = s.client.currentIntents()
		s.seq.Store(0)
	}
	conn, err := dial(ctx, s, s.nextAddress())
	if err != nil {
		s.gate.doubtAddress()
		return err
	}
	err = conn.serve(ctx, place)
	s.live.Store(false)
	if conn.liveSince.IsZero() {
		return err
	}
	s.lostAt, s.triedOwn, s.failures = time.Now(), false, min(s.failures, briefFailures)
	if time.Since(conn.liveSince) >= steadyAfter {
		s.failures = 0
	}
	return err
}

// nextAddress is the session's own. Once that has failed for a while it takes
// turns with the main one, in case that host alone is gone.
func (s *shard) nextAddress() string {
	s.triedOwn = s.resumeURL != "" && s.sessionID != "" && (!s.triedOwn || time.Since(s.lostAt) < resumeHostAlone)
	if s.triedOwn {
		return s.resumeURL
	}
	return s.gate.address()
}

// judge prepares the next connection after a close code, or says why there must be none.
func (s *shard) judge(code int) error {
	if code == closeDisallowedIntents && s.client.giveUpIntents(s.intents, s.cfg.Fallback) {
		s.endSession()
		return nil
	}
	if endsSession(code) || s.resumes >= maxResumes {
		s.endSession()
	}
	return fatal(code)
}

func (s *shard) endSession() {
	s.sessionID, s.resumeURL, s.resumes = "", "", 0
}
