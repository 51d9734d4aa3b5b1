package tests

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

// world is a fake Discord with one guild, and a site whose config points at it.
//
// Besides what a test asserts, it fails if Discord refused anything that the
// test did not expect, or if a bot posted anything that the test did not read.
type world struct {
	*site
	discord *fake.Server
	bot     *fake.Bot
	botRole *fake.Role
	guild   *fake.Guild
	general *fake.Channel
	// admin owns the guild; alice and bob are ordinary members.
	admin, alice, bob *fake.User

	bots     []*fake.Bot
	channels []*fake.Channel
}

// newWorld also makes the test parallel.
func newWorld(t *testing.T) *world {
	t.Parallel()
	return buildWorld(t)
}

func buildWorld(t testing.TB) *world {
	w := &world{site: newSite(t), discord: fake.New()}
	t.Cleanup(w.finish)
	w.admin, w.alice, w.bob = w.discord.AddUser("admin"), w.discord.AddUser("alice"), w.discord.AddUser("bob")
	w.bot = w.addBot("main")
	w.guild, w.general = w.addGuild("Club")
	w.botRole = w.guild.Invite(w.bot)
	w.configure(config{})
	return w
}

// addBot makes a bot that no rate limit slows, and whose answers are in time
// however busy the machine is. Tests of those limits put them back.
func (w *world) addBot(name string) *fake.Bot {
	bot := w.discord.AddBot(name)
	bot.Configure(func(s *fake.Settings) {
		s.RouteLimit, s.GlobalLimit, s.AnswerWindow = fake.Limit{}, fake.Limit{}, patience
	})
	w.secrets = append(w.secrets, bot.Token[strings.LastIndex(bot.Token, ".")+1:])
	w.bots = append(w.bots, bot)
	return bot
}

// addGuild makes a guild of admin, alice, bob and the bots given, with one channel.
func (w *world) addGuild(name string, bots ...*fake.Bot) (*fake.Guild, *fake.Channel) {
	guild := w.discord.AddGuild(name, w.admin)
	guild.Join(w.alice)
	guild.Join(w.bob)
	for _, bot := range bots {
		guild.Invite(bot)
	}
	return guild, w.watch(guild.AddChannel("general", fake.Text, nil))
}

func (w *world) addChannel(name string, kind fake.ChannelKind, parent *fake.Channel) *fake.Channel {
	return w.watch(w.guild.AddChannel(name, kind, parent))
}

func (w *world) addMember(name string, roles ...*fake.Role) *fake.User {
	user := w.discord.AddUser(name)
	w.guild.Join(user, roles...)
	return user
}

func (w *world) dm(user *fake.User) *fake.Channel { return w.watch(user.DM(w.bot)) }

// watch has the test fail on any post in the channel that it leaves unread.
func (w *world) watch(channel *fake.Channel) *fake.Channel {
	w.channels = append(w.channels, channel)
	return channel
}

func (w *world) finish() {
	w.discord.Close()
	w.wantRefused()
	for _, channel := range w.channels {
		for _, post := range channel.Posts.Drain() {
			w.t.Errorf("an unexpected post by %s in #%s: %q", post.Author.Name, channel.Name, post.Text())
		}
	}
}

// wantRefused checks the codes of Discord's refusals since it was last called.
func (w *world) wantRefused(codes ...int) {
	w.t.Helper()
	got := w.discord.Refusals.Drain()
	if !slices.EqualFunc(got, codes, func(r fake.Refusal, code int) bool { return r.Code == code }) {
		w.t.Errorf("Discord refused %v, want the codes %v", got, codes)
	}
}

// config is what a test adds to config.toml.
type config struct {
	top    string // keys before the first table
	bot    string // keys of the first bot
	tables string
}

func (w *world) configure(c config) { w.write("config.toml", w.configText(c)) }

func (w *world) configText(c config) string {
	return c.top + "\n[log]\nlevel = 'trace'\n[http]\nlisten = '127.0.0.1:0'\n" + w.botTable(w.bot, c.bot) + c.tables
}

func (w *world) botTable(bot *fake.Bot, keys string) string {
	if !strings.Contains(keys, "requests_per_second") {
		keys += "\nrequests_per_second = 0"
	}
	return fmt.Sprintf("[[bots]]\nname = %q\ntoken = %q\napi_url = %q\n%s\n", bot.Name, bot.Token, w.discord.URL, keys)
}

// start runs the binary, and waits until its first bot is connected.
func (w *world) start() *process {
	w.t.Helper()
	w.bot.Events.Drain()
	p := w.launch("run")
	w.await(fake.Ready)
	return p
}

// startWithSlash also waits until the slash commands are registered.
func (w *world) startWithSlash() *process {
	w.t.Helper()
	p := w.start()
	w.awaitRequest(fake.PutCommands, http.StatusOK)
	return p
}

// restart is start after a process has ended, without Discord's wait between identifies.
func (w *world) restart() *process {
	w.t.Helper()
	w.bot.ForgetIdentifies()
	return w.start()
}

// startWithSecondBot runs two bots with the same keys in one process, and waits
// until it knows that they share the guild.
func (w *world) startWithSecondBot(keys string, may fake.Permissions) (*process, *fake.Bot) {
	w.t.Helper()
	second := w.addBot("second")
	w.guild.Invite(second).SetPermissions(may)
	w.configure(config{bot: keys, tables: w.botTable(second, keys)})
	p := w.start()
	w.awaitOf(second, fake.Ready)
	for _, bot := range w.bots {
		w.as(w.alice).askf("%s ping", bot.Mention()).want("Pong").wantFrom(bot)
	}
	return p, second
}

// await waits for the first bot's next gateway event of a kind.
func (w *world) await(kind fake.EventKind) fake.Event {
	w.t.Helper()
	return w.awaitOf(w.bot, kind)
}

func (w *world) awaitOf(bot *fake.Bot, kind fake.EventKind) fake.Event {
	w.t.Helper()
	event, err := bot.Events.Until(soon(w.t), fake.Is(kind))
	if err != nil {
		w.t.Fatalf("%s never got to %q: %v", bot.Name, kind, err)
	}
	return event
}

// awaitRequest waits for the first bot's next call to a route with the given status.
func (w *world) awaitRequest(route string, status int) fake.Request {
	w.t.Helper()
	request, err := w.bot.Requests.Until(soon(w.t), func(r fake.Request) bool { return r.Route == route && r.Status == status })
	if err != nil {
		w.t.Fatalf("no %s with status %d: %v", route, status, err)
	}
	return request
}

// matching returns a feed's items that pass a test, read or not.
func matching[T any](feed *fake.Feed[T], match func(T) bool) []T {
	return slices.DeleteFunc(feed.All(), func(item T) bool { return !match(item) })
}

// hold makes the next call to a route wait. It returns a function that waits for
// the call to come, and one that lets it go on.
func (w *world) hold(route string) (arrived, release func()) {
	came, released := make(chan struct{}), make(chan struct{})
	w.bot.FailRequests(route, fake.Hold(came, released))
	arrived = func() {
		w.t.Helper()
		select {
		case <-came:
		case <-soon(w.t).Done():
			w.t.Fatalf("no call to %s", route)
		}
	}
	return arrived, func() { close(released) }
}
