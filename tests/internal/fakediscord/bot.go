package fakediscord

import (
	"crypto/rand"
	"encoding/base64"
	"encoding/json"
	"time"
)

// Intents is a set of gateway intents.
type Intents uint64

// The intents that decide what this Discord sends.
const (
	IntentGuilds          Intents = 1 << 0
	IntentMembers         Intents = 1 << 1
	IntentPresences       Intents = 1 << 8
	IntentGuildMessages   Intents = 1 << 9
	IntentGuildReactions  Intents = 1 << 10
	IntentDirectMessages  Intents = 1 << 12
	IntentDirectReactions Intents = 1 << 13
	IntentMessageContent  Intents = 1 << 15

	privilegedIntents         = IntentMembers | IntentPresences | IntentMessageContent
	knownIntents      Intents = 1<<17 - 1 | 1<<20 | 1<<21 | 1<<24 | 1<<25
)

// User is a person, or a bot's account.
type User struct {
	ID, Name string

	server *Server
	bot    *Bot
	locale string
}

// AddUser makes a person, who is in no guild yet.
func (s *Server) AddUser(name string) *User {
	defer s.lock()()
	return s.addUser(name)
}

func (s *Server) addUser(name string) *User {
	u := &User{ID: s.newID(), Name: name, server: s}
	s.users[u.ID] = u
	return u
}

// Mention returns the text that mentions the user.
func (u *User) Mention() string { return "<@" + u.ID + ">" }

// Bot is an application with its bot account.
type Bot struct {
	*User
	// AppID differs from the account's ID, as it does for older applications.
	AppID string
	Token string
	// Owner owns the application.
	Owner *User
	// Events holds what happens on the bot's gateway connections.
	Events Feed[Event]
	// Requests holds the bot's REST calls, in the order of their answers.
	Requests Feed[Request]

	settings   Settings
	revoked    bool
	guilds     []*Guild
	prepared   map[*Guild]json.RawMessage // by PrepareGuilds
	dms        map[*User]*Channel
	commands   []Command
	nonces     map[string]*Message
	conns      map[*conn]bool
	sessions   map[string]*session
	identified map[int]time.Time // by concurrency bucket
	staged     map[Moment][]Fault
	restFaults map[string][]RESTFault
	buckets    map[string]*bucket
}

// Settings is how Discord treats one bot.
type Settings struct {
	// Privileged holds the privileged intents that are on in the developer portal.
	Privileged Intents
	// Team, if not empty, owns the application in place of its owner.
	Team []*User
	// InstallScopes, if any, are those of the default install settings for guilds.
	InstallScopes []string
	// ApplicationOf, if set, is the bot whose application is served as this one's,
	// as Spacebar does.
	ApplicationOf *Bot
	// SilentResumeHost has resume_gateway_url take connections and say nothing. The
	// main address then takes resumes.
	SilentResumeHost bool
	// FileLimit is the most bytes in one uploaded file.
	FileLimit int
	// Shards is the recommended number of shards.
	Shards int
	// GuildsPerShard is the most that a session may hold.
	GuildsPerShard int
	// MaxConcurrency is how many identifies may share one IdentifyInterval.
	MaxConcurrency   int
	IdentifyInterval time.Duration
	// IdentifiesLeft is what remains of the daily budget until BudgetResets.
	IdentifiesLeft    int
	BudgetResets      time.Time
	HeartbeatInterval time.Duration
	// AnswerWindow is how long an interaction waits for its first answer.
	AnswerWindow time.Duration
	// RouteLimit applies to each route and channel, guild or webhook; GlobalLimit
	// to all calls but interaction answers.
	RouteLimit, GlobalLimit Limit
}

// AddBot makes an application with Discord's documented limits and every
// privileged intent on.
func (s *Server) AddBot(name string) *Bot {
	defer s.lock()()
	b := &Bot{
		User: s.addUser(name), AppID: s.newID(), Owner: s.addUser(name + "-developer"),
		settings: Settings{
			Privileged: privilegedIntents, Shards: 1, GuildsPerShard: 2500, FileLimit: 20 << 20,
			MaxConcurrency: 1, IdentifyInterval: 5 * time.Second,
			IdentifiesLeft: dailyIdentifies, BudgetResets: time.Now().Add(24 * time.Hour),
			HeartbeatInterval: 41250 * time.Millisecond, AnswerWindow: 3 * time.Second,
			RouteLimit: Limit{5, 5 * time.Second}, GlobalLimit: Limit{50, time.Second},
		},
		dms: map[*User]*Channel{}, nonces: map[string]*Message{},
		conns: map[*conn]bool{}, sessions: map[string]*session{}, identified: map[int]time.Time{},
		staged: map[Moment][]Fault{}, restFaults: map[string][]RESTFault{}, buckets: map[string]*bucket{},
	}
	b.bot = b
	b.Token = base64.RawStdEncoding.EncodeToString([]byte(b.ID)) + "." + rand.Text()[:6] + "." + rand.Text() + rand.Text()[:12]
	s.bots = append(s.bots, b)
	return b
}

// Configure changes the bot's settings.
func (b *Bot) Configure(change func(*Settings)) {
	defer b.server.lock()()
	change(&b.settings)
}

// ForgetIdentifies lets the bot identify again at once, as if time had passed.
// A restarted process cannot know when its predecessor identified.
func (b *Bot) ForgetIdentifies() {
	defer b.server.lock()()
	clear(b.identified)
}

// PrepareGuilds encodes each guild now for its next GUILD_CREATE at an identify,
// so that a timed start does not wait on the fake. They must not change meanwhile.
func (b *Bot) PrepareGuilds() {
	defer b.server.lock()()
	b.prepared = map[*Guild]json.RawMessage{}
	for _, g := range b.guilds {
		b.prepared[g] = encode(g.createJSON(b))
	}
}

func (b *Bot) takeGuild(g *Guild) json.RawMessage {
	if data, ok := b.prepared[g]; ok {
		delete(b.prepared, g)
		return data
	}
	return encode(g.createJSON(b))
}

// RevokeToken makes the token worthless. Open gateway connections stay open.
func (b *Bot) RevokeToken() {
	defer b.server.lock()()
	b.revoked = true
}

// EventKind says what happened on a gateway connection.
type EventKind string

// The kinds of event.
const (
	Dialed      EventKind = "dialed"
	Identified  EventKind = "identified" // sent an identify, accepted or not
	Ready       EventKind = "ready"      // was sent READY and its guilds
	Resumed     EventKind = "resumed"
	Heartbeat   EventKind = "heartbeat"
	PresenceSet EventKind = "presence set"
	Closed      EventKind = "closed"
)

// Event is one step of a gateway connection.
type Event struct {
	Kind EventKind
	At   time.Time
	// Intents are those of the connection's session, if it has one.
	Intents Intents
	// Code is the close code that the bot sent, or 1006 if it sent none.
	Code int
	// Data is the payload of a heartbeat or a presence.
	Data json.RawMessage
}

// Is returns a test for events of one kind, for [Feed.Until].
func Is(kind EventKind) func(Event) bool {
	return func(e Event) bool { return e.Kind == kind }
}
