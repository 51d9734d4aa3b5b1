package pm

import (
	"context"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// A watch ends at whichever of these comes first.
const (
	watchMinutes = 5
	mostReports  = 100
)

const (
	// reportPatience is how long a check waits for its report to be posted, so
	// that the report comes before the command's own answer.
	reportPatience = 500 * time.Millisecond
	reportTimeout  = 30 * time.Second
)

const verboseHelp = "It ends by itself after a few minutes, or with `{{PREFIX}}pm verbose off`."

// watchKey allows each guild one watch of its own, and one by a bot owner from outside.
type watchKey struct {
	scope   permissions.Scope
	outside bool
}

// watch is one run of pm verbose.
type watch struct {
	bot                *framework.Bot
	guildID, channelID string // where the reports go
	watcher            framework.Member
	user               string // empty for everyone
	until              time.Time
	// asked words the reports in the watcher's language.
	asked *call

	// These are guarded by watchers.mu.
	left    int
	pending []string
	posting bool
}

// watchers holds the watches of all guilds.
type watchers struct {
	host *framework.Host
	// ctx outlives the checks that are reported, and ends when the process stops.
	ctx     context.Context
	posters sync.WaitGroup

	mu      sync.RWMutex
	watches map[watchKey]*watch
}

func newWatchers(host *framework.Host) *watchers {
	ctx, cancel := context.WithCancel(context.Background())
	ws := &watchers{host: host, ctx: ctx, watches: map[watchKey]*watch{}}
	host.OnCheck(ws.heard)
	host.Cleanup(func() error {
		ws.mu.Lock()
		clear(ws.watches)
		ws.mu.Unlock()
		cancel()
		ws.posters.Wait()
		return nil
	})
	return ws
}

type verboseArgs struct {
	User *string `arg:"user" help:"Only this member's checks, or off to stop"`
	scopeFlags
}

func (verboseArgs) completers(completion) completers {
	return completers{"user": func(*framework.Context) ([]framework.Choice, error) { return choices([]string{"off"}), nil }}
}

func (ws *watchers) command(c *call, a verboseArgs) error {
	key := watchKey{c.target.Scope, c.GuildID == ""}
	switch {
	case c.target.Guild == nil:
		return framework.UserErrorf("I can only report the checks of one server that this process serves.")
	case !key.outside && c.GuildID != key.scope.Guild:
		return framework.UserErrorf("One server's checks are not reported in another. Ask in a DM, or on the console.")
	case a.User != nil && slices.Contains([]string{"off", "关", "关闭", "停止"}, strings.ToLower(*a.User)):
		if !ws.replace(key, nil) {
			return c.say(c.T("Verbose is already off."))
		}
		return c.say(c.T("Verbose is off."))
	}
	w := &watch{
		bot: c.Bot, guildID: c.GuildID, channelID: c.Message.ChannelID, watcher: c.Message.Sender,
		until: ws.host.Now().Add(watchMinutes * time.Minute), left: mostReports, asked: c,
	}
	if c.fromOperator() {
		w.channelID = framework.ConsoleChannel
	}
	var who permissions.Subject
	if a.User != nil && !slices.Contains([]string{"on", "开", "开启"}, strings.ToLower(*a.User)) {
		var err error
		if who, err = c.target.FindSubject(*a.User); err != nil {
			return err
		}
		if w.user = who.ID; who.Kind != permissions.SubjectUser && !isBroad(who) {
			return framework.UserErrorf("Name one member, or nobody to see everyone's checks.")
		}
	}
	ws.replace(key, w)
	lines := []string{c.T("Verbose is on: checks for %s show here for %d minutes.", c.target.Name(who), watchMinutes)}
	if w.leavesOut(c, c.target.Guild) {
		lines = append(lines, c.T("It leaves out the channels that some who read here cannot view. To watch one of those, ask there."))
	}
	return c.say(append(lines, c.T("%s stops it.", c.hint("pm verbose off")))...)
}

// replace starts a watch, or with nil ends it, and reports whether one was running.
func (ws *watchers) replace(key watchKey, w *watch) (wasOn bool) {
	now := ws.host.Now()
	ws.mu.Lock()
	defer ws.mu.Unlock()
	maps.DeleteFunc(ws.watches, func(_ watchKey, w *watch) bool { return !now.Before(w.until) })
	_, wasOn = ws.watches[key]
	if ws.watches[key] = w; w == nil {
		delete(ws.watches, key)
	}
	return wasOn
}

// heard runs at every check. Explaining and posting make no checks of this
// kind, so a report never causes another.
func (ws *watchers) heard(c *framework.Context, node string, decision permissions.Decision) {
	for _, outside := range [...]bool{false, true} {
		key := watchKey{permissions.Scope{Platform: c.Bot.Platform(), Guild: c.GuildID}, outside}
		ws.mu.RLock()
		w := ws.watches[key]
		ws.mu.RUnlock()
		if w == nil || !ws.host.Now().Before(w.until) || w.user != "" && w.user != c.Message.Sender.ID ||
			!w.mayReport(c, w.audience(c), c.Message.ChannelID) {
			continue
		}
		if posted := ws.enqueue(key, w, w.asked.report(c, node, decision.Allowed)); posted != nil {
			select {
			case <-posted:
			case <-time.After(reportPatience):
			}
		}
	}
}

// report words a check that was made for another message.
func (c *call) report(checked *framework.Context, node string, allowed bool) string {
	line := c.T("%s %s for %s in %s", c.verdict(allowed), framework.Code(node), "<@"+checked.Message.Sender.ID+">", "<#"+checked.Message.ChannelID+">")
	request := checked.Request()
	if e, err := c.manager.Explain(checked, node, &request); err == nil && e.Allowed == allowed {
		line = c.T("%s (%s)", line, c.shortGrounds(e))
	}
	return line
}

// enqueue adds a line to what is to be posted. If that starts a poster, it
// returns a channel that is closed when the poster is done.
func (ws *watchers) enqueue(key watchKey, w *watch, line string) <-chan struct{} {
	ws.mu.Lock()
	defer ws.mu.Unlock()
	if ws.watches[key] != w {
		return nil
	}
	w.pending = append(w.pending, line)
	if w.left--; w.left == 0 {
		w.pending = append(w.pending, w.asked.T("Verbose is off, after %d checks.", mostReports))
		delete(ws.watches, key)
	}
	if w.posting {
		return nil
	}
	w.posting = true
	done := make(chan struct{})
	ws.posters.Go(func() {
		defer close(done)
		ws.post(w)
	})
	return done
}

// post sends what is pending. What gathers during one send goes in the next.
func (ws *watchers) post(w *watch) {
	for {
		ws.mu.Lock()
		lines := w.pending
		w.pending, w.posting = nil, len(lines) > 0
		ws.mu.Unlock()
		if len(lines) == 0 {
			return
		}
		ctx, cancel := context.WithTimeout(ws.ctx, reportTimeout)
		if scope, ok := ws.host.Scope(ctx, w.bot, w.guildID); ok {
			if _, err := scope.Send(w.channelID, framework.Reply{Text: strings.Join(lines, "\n")}); err != nil {
				scope.Log.Warn().Err(err).Str("channel", w.channelID).Msg("cannot post a report of pm verbose")
			}
		}
		cancel()
	}
}
