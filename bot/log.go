package bot

import (
	"io"

	"github.com/bwmarrin/discordgo"
	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/bot/internal/logging"
	"github.com/usher-bot/usher/bot/internal/terminal"
)

// log returns the process's logger, and makes it discordgo's too. The writer
// out is standard error, or leads there.
func (p *process) log(out io.Writer) zerolog.Logger {
	level, _ := zerolog.ParseLevel(p.config.Log.Level) // the config has checked it
	format, onTerminal := p.config.Log.Format, terminal.Is(p.stderr)
	log := logging.New(out, p.redactor, logging.Options{
		Level:    level,
		Readable: format == "text" || format == "auto" && onTerminal,
		Color:    onTerminal && p.getenv("NO_COLOR") == "",
	})
	discordgo.Logger = logging.Discordgo(log)
	return log
}

// quietLog is for commands whose own output is the point: it leaves out the
// routine lines, unless the config asks for debugging.
func (p *process) quietLog(out io.Writer) zerolog.Logger {
	log := p.log(out)
	if log.GetLevel() == zerolog.InfoLevel {
		return log.Level(zerolog.WarnLevel)
	}
	return log
}
