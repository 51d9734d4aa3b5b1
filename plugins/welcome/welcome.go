// Package welcome is the plugin that greets new members. It is the example of a
// listener for one of Discord's events.
package welcome

import (
	"cmp"
	"embed"
	"errors"
	"fmt"
	"strings"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

const (
	greetingKey = "greeting"
)

//go:embed locales
var catalogs embed.FS

// Plugin is the welcome plugin.
type Plugin struct{}

// Manifest keeps the plugin off by default, as it needs a privileged intent.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{Name: "welcome", Description: "Greets new members", OffByDefault: true, Catalogs: catalogs}
}

// Setup registers the welcome command, and the listener that makes a bot ask for
// the members intent.
func (Plugin) Setup(h *framework.Host) error {
	h.Command(framework.Group(framework.Metadata{
		Name:        "welcome",
		Description: "Greet new members",
		Tier:        permissions.TierAdmin,
		Where:       framework.GuildOnly,
		Subcommands: []framework.CommandExecutor{
			framework.Typed(framework.Metadata{
				Name:        "set",
				Description: "Choose the channel and the greeting",
				Help:        "In the text, {user} is the new member and {server} is the server's name.",
			}, set),
			framework.Typed(framework.Metadata{Name: "show", Description: "Show the greeting"}, show),
			framework.Typed(framework.Metadata{Name: "off", Description: "Stop greeting"}, off),
		},
	}))
	discord.On(h, greet)
	return nil
}

func greet(s *framework.Scope, joined *discordgo.GuildMemberAdd) error {
	if joined.Member == nil || joined.User == nil || joined.User.Bot {
		return nil
	}
	g, err := load(s)
	if err != nil || g.ChannelID == "" {
		return err
	}
	_, err = s.Send(g.ChannelID, framework.Reply{
		Text:      g.render(s, joined.User.ID),
		PingUsers: []string{joined.User.ID},
		// Discord may deliver one event twice.
		Key: fmt.Sprintf("welcome/%s/%s/%d", s.GuildID, joined.User.ID, joined.JoinedAt.UnixMilli()),
	})
	return err
}

type setArgs struct {
	Channel framework.Channel `arg:"channel" help:"Where to greet"`
	Text    string            `arg:"text,rest,optional" help:"The greeting" max:"1000"`
}

func set(c *framework.Context, a setArgs) error {
	if err := c.RequireWritable(a.Channel); err != nil {
		return err
	}
	g := greeting{ChannelID: a.Channel.ID, Text: cmp.Or(strings.TrimSpace(a.Text), c.For("").T("Welcome to {server}, {user}!"))}
	if err := c.GuildStorage().Update(c, func(tx storage.Tx) error { return storage.Put(tx, greetingKey, g) }); err != nil {
		return err
	}
	return show(c, struct{}{})
}

func show(c *framework.Context, _ struct{}) error {
	g, err := load(&c.Scope)
	switch {
	case err != nil:
		return err
	case g.ChannelID == "":
		return c.Replyf("New members get no greeting.")
	}
	return c.Replyf("New members are greeted in <#%s>, like this:\n%s", g.ChannelID, g.render(&c.Scope, c.Message.Sender.ID))
}

func off(c *framework.Context, _ struct{}) error {
	if err := c.GuildStorage().Update(c, func(tx storage.Tx) error { return tx.Delete(greetingKey) }); err != nil {
		return err
	}
	return show(c, struct{}{})
}

type greeting struct {
	ChannelID string `json:"channel"`
	Text      string `json:"text"`
}

// load returns the guild's greeting, which has no channel if none is set.
func load(s *framework.Scope) (g greeting, err error) {
	err = s.GuildStorage().View(s, func(r storage.Reader) (err error) {
		g, err = storage.Get[greeting](r, greetingKey)
		return err
	})
	if errors.Is(err, storage.ErrNotFound) {
		err = nil
	}
	return g, err
}

func (g greeting) render(s *framework.Scope, userID string) string {
	server := s.T("the server")
	if guild, ok := s.Bot.Adapter().Guild(s.GuildID); ok {
		server = framework.Escape(guild.Name)
	}
	return strings.NewReplacer("{user}", "<@"+userID+">", "{server}", server).Replace(g.Text)
}
