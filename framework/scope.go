package framework

import (
	"context"
	"errors"
	"slices"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// Scope is one plugin at work for one bot in one guild. Timers and event
// listeners get one, and it is part of every [Context]. As a context.Context it
// ends when the handler returns or runs out of time.
type Scope struct {
	context.Context
	Bot *Bot
	// GuildID is empty in a DM.
	GuildID string
	// Log is the plugin's logger.
	Log *zerolog.Logger

	plugin *loadedPlugin
	// userID and node say whom the scope answers, and by which node, if anyone.
	userID, node string
	// locale is the language of that sender's client, if the platform told it.
	locale string
	// shared is true when that sender spoke to every bot in the guild.
	shared bool
}

func (p *loadedPlugin) scope(ctx context.Context, bot *Bot, guildID string) *Scope {
	return &Scope{Context: ctx, Bot: bot, GuildID: guildID, Log: &p.log, plugin: p}
}

// For returns the scope as it acts for one user: it speaks their language, and in
// DMs has their storage. For("") speaks the guild's language, for text that is not
// meant for the sender alone.
func (s *Scope) For(userID string) *Scope {
	other := *s
	if userID != s.userID {
		other.userID, other.locale = userID, ""
	}
	return &other
}

// GuildStorage returns the plugin's storage for this guild, which the bots in it
// share. In DMs each user has their own. A DM scope from [Host.Scope] has no user,
// and a bucket that is nobody's: name the user with [Scope.For].
func (s *Scope) GuildStorage() storage.Bucket {
	name := s.plugin.bucket() + "/" + s.Bot.Platform() + "/guild/" + s.GuildID
	if s.GuildID == "" {
		name = s.plugin.bucket() + "/" + s.Bot.Platform() + "/user/" + s.userID
	}
	return storage.NewBucket(s.Bot.router.opts.Store, name)
}

// CheckGuild decides a node for the guild itself, with no user. For a sender, use
// [Context.Check].
func (s *Scope) CheckGuild(node string) permissions.Decision {
	request := permissions.Request{Scope: s.Bot.ruleScope(s.GuildID), Bot: s.Bot.name}
	return s.Bot.router.opts.Permissions.Check(s, node, &request)
}

// Send posts to a channel, and returns the message's ID.
func (s *Scope) Send(channelID string, reply Reply) (string, error) {
	reply, err := s.arm(reply)
	if err != nil {
		return "", err
	}
	return s.Bot.send(s, channelID, reply)
}

func (b *Bot) send(ctx context.Context, channelID string, reply Reply) (string, error) {
	switch {
	case channelID != ConsoleChannel:
		return b.adapter.Send(ctx, channelID, reply)
	case b.router.opts.Console == nil:
		return "", errors.New("this process has no console to send to")
	}
	return b.router.opts.Console(ctx, reply)
}

// SendDM posts to a user's DMs, and returns the message's ID. Expect an error:
// many users take no DMs from a server's bots.
func (s *Scope) SendDM(userID string, reply Reply) (string, error) {
	channelID, err := s.Bot.adapter.DMChannel(s, userID)
	if err != nil {
		return "", err
	}
	if (len(reply.Selects) > 0 || slices.ContainsFunc(reply.Buttons, func(b Button) bool { return b.URL == "" })) && s.GuildID != "" {
		// A press there would be checked against the rules for DMs, not the guild's.
		return "", errors.New("a DM that is sent from a guild can have no buttons but links")
	}
	return s.Send(channelID, reply)
}

// Edit replaces the text, embeds, files and buttons of a message that the bot
// sent, and that was not private. The reply must fit in one message. The error
// for a message that is gone wraps [ErrNotFound].
func (s *Scope) Edit(channelID, messageID string, reply Reply) error {
	if channelID == ConsoleChannel {
		_, err := s.Send(channelID, reply) // a terminal cannot take a line back
		return err
	}
	reply, err := s.arm(reply)
	if err != nil {
		return err
	}
	return s.Bot.adapter.Edit(s, channelID, messageID, reply)
}
