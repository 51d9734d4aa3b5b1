// Package logging makes the process's logger, and keeps secrets out of it.
package logging

import (
	"fmt"
	"io"
	"time"

	"github.com/rs/zerolog"
)

// Options say what a logger writes.
type Options struct {
	Level    zerolog.Level
	Readable bool // text for people, rather than JSON
	Color    bool
}

// New returns a logger that writes to out through the redactor. It is safe for
// concurrent use.
func New(out io.Writer, redactor *Redactor, opts Options) zerolog.Logger {
	out = zerolog.SyncWriter(redactor.Writer(out))
	if opts.Readable {
		out = zerolog.ConsoleWriter{Out: out, NoColor: !opts.Color, TimeFormat: time.DateTime}
	}
	return zerolog.New(out).Level(opts.Level).With().Timestamp().Logger()
}

// Discordgo returns a value for discordgo.Logger that writes to log.
func Discordgo(log zerolog.Logger) func(level, caller int, format string, args ...any) {
	levels := []zerolog.Level{zerolog.ErrorLevel, zerolog.WarnLevel, zerolog.DebugLevel, zerolog.TraceLevel}
	return func(level, _ int, format string, args ...any) {
		log.WithLevel(levels[min(max(level, 0), len(levels)-1)]).Str("library", "discordgo").Msg(fmt.Sprintf(format, args...))
	}
}
