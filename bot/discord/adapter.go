package discord

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/bwmarrin/discordgo"
	lru "github.com/hashicorp/golang-lru/v2"
	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/gateway"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// cacheSize is the number of entries in each of the adapter's caches.
const cacheSize = 4096

// Options configure an [Adapter]. Only Token is required.
type Options struct {
	// Token is the bot's token, without "Bot " before it.
	Token string
	// APIURL replaces https://discord.com, as for a REST proxy. The gateway's
	// address is asked of it.
	APIURL string
	// RequestsPerSecond limits the bot's REST calls; 0 means no limit.
	RequestsPerSecond int
	// ShardCount is the number of shards over all processes; 0 takes Discord's advice.
	ShardCount int
	// ShardIDs are the shards of this process; empty means all.
	ShardIDs []int
	// NoMessageContent keeps the bot from asking for the Message Content Intent. In
	// servers it then sees the text only of messages that mention it.
	NoMessageContent bool
	// Refusals should be the same for all the bots of a process. Without it, the
	// bot counts by itself.
	Refusals *Refusals
	// Store lets processes, and one run after another, keep to Discord's limits together.
	Store storage.Store
	// Log is silent by default.
	Log zerolog.Logger
	// OnReconnect is called for each gateway connection that is lost or cannot be
	// made, OnRateLimit for each 429, and OnShed for each interaction that is
	// dropped under load. They must be quick.
	OnReconnect, OnRateLimit, OnShed func()
}

// Refusals counts the calls that Discord refuses, and stops calls short of the
// ban that those lead to. Discord counts and bans by IP address, whatever the
// token, so bots share one. Its zero value is ready for use.
type Refusals struct{ shared rest.Refusals }

// Adapter connects one bot to Discord. A plugin gets its bot's with [From]. Run
// and Check are for whoever made it; the other methods are for anyone, from any
// goroutine.
type Adapter struct {
	opts      Options
	log       zerolog.Logger
	api       *rest.Client
	gateway   gateway.Client
	directory directory.Directory

	// running is set once the bot runs, and tells the language of a guild.
	running     atomic.Pointer[framework.Inbox]
	application atomic.Pointer[application]
	// sessionAppID is the ID of the bot's application, by the gateway's word.
	sessionAppID atomic.Pointer[string]
	fetched      *lru.Cache[string, fetchedChannel]
	timeouts     *lru.Cache[memberKey, time.Time]
	// confirmed holds, by guild, when Discord last refused a post as the directory foretold.
	confirmed *lru.Cache[string, time.Time]
}

var (
	_ framework.Adapter          = (*Adapter)(nil)
	_ framework.PermissionReader = (*Adapter)(nil)
	_ framework.MemberSearcher   = (*Adapter)(nil)
	_ framework.ErrorExplainer   = (*Adapter)(nil)
	_ framework.Interactive      = (*Adapter)(nil)
	_ framework.Moderator        = (*Adapter)(nil)
	_ framework.MessageManager   = (*Adapter)(nil)
)

// New returns an adapter. It connects to nothing yet.
func New(opts Options) (*Adapter, error) { return newAdapter(opts, nil) }

// newAdapter makes its REST calls on network, unless that is nil.
func newAdapter(opts Options, network http.RoundTripper) (*Adapter, error) {
	if opts.Token == "" || strings.ContainsFunc(opts.Token, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return nil, errors.New("the token is empty or has characters that no token has: copy it again from the Bot page of the developer portal")
	}
	for _, hook := range []*func(){&opts.OnReconnect, &opts.OnRateLimit, &opts.OnShed} {
		if *hook == nil {
			*hook = func() {}
		}
	}
	if opts.Refusals == nil {
		opts.Refusals = new(Refusals)
	}
	api, err := rest.New(rest.Config{
		Token: opts.Token, APIURL: opts.APIURL, RequestsPerSecond: opts.RequestsPerSecond,
		OnRateLimit: opts.OnRateLimit, Network: network, Refusals: &opts.Refusals.shared,
	})
	if err != nil {
		return nil, err
	}
	return &Adapter{
		opts: opts, log: opts.Log, api: api,
		fetched: newCache[string, fetchedChannel](), timeouts: newCache[memberKey, time.Time](),
		confirmed: newCache[string, time.Time](),
	}, nil
}

func newCache[K comparable, V any]() *lru.Cache[K, V] {
	cache, _ := lru.New[K, V](cacheSize) // fails only for a size below one
	return cache
}

// Platform returns "discord".
func (*Adapter) Platform() string { return "discord" }

// ShowsComponents returns true: Discord has select menus and forms.
func (*Adapter) ShowsComponents() bool { return true }

// Ready reports whether every shard of this process has a live session.
func (a *Adapter) Ready() bool { return a.gateway.Ready() }

// Run keeps the bot connected until ctx ends, and then returns nil. An error,
// such as for a token that was reset, says why the bot cannot go on, and the fix.
func (a *Adapter) Run(ctx context.Context, inbox *framework.Inbox) error {
	ctx, stop := context.WithCancelCause(ctx)
	var background sync.WaitGroup
	background.Go(func() {
		select {
		case <-a.api.Dead():
			stop(rest.ErrUnauthorized)
		case <-ctx.Done():
		}
	})
	// The owners come first, or their first command could be refused.
	a.loadApplication(ctx, inbox)
	select {
	case <-a.api.Dead():
		stop(rest.ErrUnauthorized) // now, before the gateway's client logs that it will try again
	default:
	}
	background.Go(func() { a.tendApplication(ctx, inbox) })

	err := a.gateway.Run(ctx, gateway.Config{
		Token: a.opts.Token, UserAgent: rest.UserAgent, Intents: a.intentsFor(inbox.Events()),
		ShardCount: a.opts.ShardCount, ShardIDs: a.opts.ShardIDs,
		Store: a.opts.Store, Bucket: a.runtimeBucket(), Log: a.log,
		Discover: a.discover, Handle: newReceiver(a, inbox).handle,
		Fallback: a.fewerIntents, OnReconnect: a.opts.OnReconnect,
	})
	stop(nil)
	background.Wait()
	a.api.Retire()
	if cause := context.Cause(ctx); err == nil && errors.Is(cause, rest.ErrUnauthorized) {
		return cause
	}
	return err
}

func (a *Adapter) discover(ctx context.Context) (gateway.Info, error) {
	info, err := rest.Get[gateway.Info](ctx, a.api, "gateway/bot")
	if err == nil && info.URL == "" {
		err = errors.New("GET /gateway/bot gave no address: check api_url")
	}
	return info, err
}

// runtimeBucket is the same for every process that has the token, and does not reveal it.
func (a *Adapter) runtimeBucket() string {
	sum := sha256.Sum256([]byte(a.opts.Token))
	return fmt.Sprintf("runtime/discord/%x", sum[:8])
}

// From returns the adapter of a bot, unless that bot is not on Discord, as on
// the console, and in package bottest without Options.Discord.
func From(bot *framework.Bot) (*Adapter, bool) {
	// Package bottest has an Adapter stand behind its own.
	if front, ok := bot.Adapter().(interface{ Discord() *Adapter }); ok {
		return front.Discord(), true
	}
	a, ok := bot.Adapter().(*Adapter)
	return a, ok
}

// Session returns a discordgo session for REST calls, which share the bot's rate
// limits. Ask for one where it is needed rather than keeping it: that is cheap,
// and a kept session grows with each path that it calls.
//
// It has no gateway connection, and Open fails. Its State holds only the ID and
// name of the bot's User, and the ID of its Application; each is empty until the
// bot has connected. For the rest use [Adapter.Guild] and [Adapter.Permissions],
// in place of AddHandler [On], and of the status calls [Adapter.SetPresence].
//
// Unlike replies, its messages ping whomever they mention unless they set
// AllowedMentions.
func (a *Adapter) Session() *discordgo.Session {
	session, self := a.api.Session(), a.directory.Self()
	session.State.User = &discordgo.User{ID: self.ID, Username: self.Username, Bot: true}
	session.State.Application = new(discordgo.Application)
	if app := a.application.Load(); app != nil {
		session.State.Application.ID = app.ID
	}
	return session
}
