package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/http"
	"strings"
	"time"

	"github.com/usher-bot/usher/tests/internal/fakediscord"
)

const (
	channelsPerGuild = 20
	rolesPerGuild    = 20
	// fewMembers is how many a guild has where their number does not matter.
	fewMembers     = 8
	rolesPerMember = 3
	// guildsPerShard is the most that Discord allows.
	guildsPerShard = 2500
	// patience is how long a bot may take to connect or to reply.
	patience = time.Minute
)

// world is a Discord with one bot in many guilds.
type world struct {
	discord *fakediscord.Server
	bot     *fakediscord.Bot
	guilds  []*guild
	shards  int
}

type guild struct {
	*fakediscord.Guild
	owner    *fakediscord.User
	channels []*fakediscord.Channel
	roles    []*fakediscord.Role // lowest first
	members  []member
	// deniesLinks is true in one guild of ten.
	deniesLinks bool
}

type member struct {
	*fakediscord.User
	roles []*fakediscord.Role // highest first
}

// newRandom returns the same numbers each time, so that every bot gets the same work.
func newRandom() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

func pick[T any](random *rand.Rand, items []T) T { return items[random.IntN(len(items))] }

func newWorld(guilds, shards, membersEach int) *world {
	w := &world{discord: fakediscord.New(), shards: shards}
	w.bot = w.discord.AddBot("bench")
	w.bot.Configure(func(s *fakediscord.Settings) {
		// The bots read rate limit headers, and are never held up by them.
		s.RouteLimit, s.GlobalLimit = fakediscord.Limit{Calls: 1e6, Per: time.Second}, fakediscord.Limit{}
		s.Shards, s.MaxConcurrency = shards, 16
	})
	random := newRandom()
	for i := range guilds {
		w.guilds = append(w.guilds, w.newGuild(random, i, membersEach))
	}
	return w
}

func shardsFor(guilds int) int { return (guilds + guildsPerShard - 1) / guildsPerShard }

func (w *world) newGuild(random *rand.Rand, n, members int) *guild {
	g := &guild{owner: w.discord.AddUser(fmt.Sprint("owner", n)), deniesLinks: n%10 == 1}
	g.Guild = w.discord.AddGuild(fmt.Sprint("Guild ", n), g.owner)
	for i := range channelsPerGuild {
		g.channels = append(g.channels, g.AddChannel(fmt.Sprint("channel-", i), fakediscord.Text, nil))
	}
	for i := range rolesPerGuild {
		g.roles = append(g.roles, g.AddRole(fmt.Sprint("Role ", i), 0))
	}
	for i := range members {
		m := member{User: w.discord.AddUser(fmt.Sprint("user", i))}
		for left := rolesPerGuild - 1; len(m.roles) < rolesPerMember; left-- {
			if random.IntN(left+1) < rolesPerMember-len(m.roles) {
				m.roles = append(m.roles, g.roles[left])
			}
		}
		g.Join(m.User, m.roles...)
		g.members = append(g.members, m)
	}
	g.Invite(w.bot).SetPermissions(fakediscord.ManageMessages)
	return g
}

// reply is a message that the bot has posted.
type reply struct {
	text string
	at   time.Time // when its request arrived
}

func (w *world) nextReply(ctx context.Context) (reply, error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	request, err := w.bot.Requests.Until(ctx, fakediscord.To(fakediscord.CreateMessage))
	if err != nil {
		return reply{}, fmt.Errorf("wait for a reply: %w", err)
	}
	text, err := replyText(request)
	return reply{text, request.At}, err
}

func replyText(request fakediscord.Request) (string, error) {
	var body struct {
		Content string
		Embeds  []fakediscord.Embed
	}
	if json.Unmarshal(request.Body, &body) != nil || request.Status != http.StatusOK {
		return "", fmt.Errorf("the reply %s got status %d", request.Body, request.Status)
	}
	message := fakediscord.Message{Content: body.Content, Embeds: body.Embeds}
	return message.Text(), nil
}

// ask returns the reply to text, and how long it took from the event's sending.
func (w *world) ask(ctx context.Context, who *fakediscord.User, where *fakediscord.Channel, text string) (string, time.Duration, error) {
	var sent time.Time
	w.bot.Burst(func() {
		who.Say(where, text)
		sent = time.Now()
	})
	r, err := w.nextReply(ctx)
	return r.text, r.at.Sub(sent), err
}

// expect is ask for a reply that must hold the text want.
func (w *world) expect(ctx context.Context, who *fakediscord.User, where *fakediscord.Channel, text, want string) (time.Duration, error) {
	got, took, err := w.ask(ctx, who, where, text)
	if err == nil && !strings.Contains(got, want) {
		err = fmt.Errorf("the reply to %q lacks %q: %s", text, want, got)
	}
	return took, err
}

// refusal returns the first thing that the bot did and Discord would not accept.
func (w *world) refusal() error {
	if refusals := w.discord.Refusals.Drain(); len(refusals) > 0 {
		return fmt.Errorf("was refused: %s", refusals[0])
	}
	return nil
}
