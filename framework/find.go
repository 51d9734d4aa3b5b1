package framework

import (
	"context"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework/internal/markdown"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/internal/phrase"
)

const (
	// mostOffered is how many candidates the answer to a shared name lists.
	mostOffered = 20
	// longestMemberName keeps a pasted text from being sent off as a search.
	longestMemberName = 100
)

// FindRole returns the role that text names by mention, ID or name. The emoji
// and marks around a name may be left out. The error is meant for the user, and
// lists the candidates when several share the name.
func (g *Guild) FindRole(text string) (Role, error) {
	id, typed := token.MentionedID(text, "<@&"), token.NewName(text, "@")
	var named, spelt []Role
	for _, role := range g.Roles {
		if role.ID == id {
			return role, nil
		}
		if typed.Is(role.Name) {
			spelt = append(spelt, role)
		}
		if typed.Fits(role.Name) {
			named = append(named, role)
		}
	}
	switch {
	case len(named) == 0:
		return Role{}, notFound("This server has no role %s.", markdown.Word(text))
	case len(named) == 1:
		return named[0], nil
	case len(spelt) == 1:
		return spelt[0], nil
	}
	return Role{}, UserErrorf("%d roles are named %s. Mention the one you mean, or give its ID: %s",
		len(named), Code(text), offer(named, func(r Role) (string, string) { return r.ID, r.Name }))
}

// FindChannel returns the channel, category or thread that text names by
// mention, link, ID, #name or name, with errors as for [Guild.FindRole]. For what
// a member typed, use [Context.FindChannel], which keeps private channels private.
func (g *Guild) FindChannel(text string) (Channel, error) {
	return g.findChannel(text, anyChannel)
}

func anyChannel(string) bool { return true }

// findChannel prefers no plain name to a decorated one, as servers often have a
// voice channel or category General beside the text channel 💬┃general.
func (g *Guild) findChannel(text string, canView func(channelID string) bool) (Channel, error) {
	id, typed := channelID(text), token.NewName(text, "#")
	if at := slices.IndexFunc(g.Channels, func(c Channel) bool { return c.ID == id }); at >= 0 {
		return g.Channels[at], nil
	}
	var named []Channel
	for _, channel := range g.Channels {
		if !channel.Hidden && typed.Fits(channel.Name) && canView(channel.ID) {
			named = append(named, channel)
		}
	}
	switch len(named) {
	case 0:
		return Channel{}, notFound("This server has no channel %s.", markdown.Word(text))
	case 1:
		return named[0], nil
	}
	return Channel{}, UserErrorf("%d channels are named %s. Mention the one you mean, or give its ID: %s",
		len(named), Code(text), offer(named, func(c Channel) (string, string) { return c.ID, c.Name }))
}

// FindChannel is [Guild.FindChannel], but also finds archived threads by asking
// the platform.
func (b *Bot) FindChannel(ctx context.Context, guildID, text string) (Channel, error) {
	return b.findChannel(ctx, guildID, text, anyChannel)
}

// FindChannel is [Bot.FindChannel] for the sender, in this guild. A channel that
// they cannot view is not found by its name. By its ID it is, and then has that
// ID for a Name.
func (c *Context) FindChannel(text string) (Channel, error) {
	channel, err := c.Bot.findChannel(c, c.GuildID, text, c.CanView)
	if err == nil && !channel.Hidden && !c.CanView(channel.ID) {
		channel.Name = channel.ID
	}
	return channel, err
}

func (b *Bot) findChannel(ctx context.Context, guildID, text string, canView func(channelID string) bool) (Channel, error) {
	guild, err := b.guild(guildID)
	if err != nil {
		return Channel{}, err
	}
	channel, err := guild.findChannel(text, canView)
	if errors.Is(err, ErrNotFound) {
		if fetched, fetchErr := b.adapter.Channel(ctx, guildID, channelID(text)); !errors.Is(fetchErr, ErrNotFound) {
			return fetched, fetchErr
		}
	}
	return channel, err
}

func channelID(text string) string {
	if _, path, ok := strings.Cut(text, ".com/channels/"); ok {
		if parts := strings.Split(path, "/"); len(parts) > 1 {
			return parts[1]
		}
	}
	return token.MentionedID(text, "<#")
}

// FindMember returns the member of a guild that text names by mention or ID, or
// by name if the adapter is a [MemberSearcher]. When there is none, the error is
// meant for the user and wraps ErrNotFound. When several have the name, it lists them.
func (b *Bot) FindMember(ctx context.Context, guildID, text string) (Member, error) {
	member, err := b.adapter.Member(ctx, guildID, token.MentionedID(text, "<@!", "<@"))
	if !errors.Is(err, ErrNotFound) {
		return member, err
	}
	switch named, err := b.membersNamed(ctx, guildID, text); {
	case err != nil:
		b.router.opts.Log.Warn().Err(err).Str("bot", b.name).Str("guild", guildID).Msg("cannot search for a member")
		return Member{}, notFound("I cannot search for %s now. Mention them, or give their ID.", Code(text))
	case len(named) == 1:
		return named[0], nil
	case len(named) > 1:
		return Member{}, UserErrorf("Several members are named %s. Mention the one you mean, or give their ID: %s",
			Code(text), offerMembers(named))
	}
	return Member{}, notFound("There is no member %s here. Mention them, or give their ID.", markdown.Word(text))
}

// membersNamed searches for nothing that has the form of an ID or a mention, or a
// member could take a nickname to pass for someone who has left.
func (b *Bot) membersNamed(ctx context.Context, guildID, text string) ([]Member, error) {
	searcher, ok := b.adapter.(MemberSearcher)
	name := strings.TrimFunc(strings.TrimLeft(token.Clean(text), "@＠"), token.IsSpace)
	if !ok || guildID == "" || strings.Trim(token.Fold(name), "<@!&#>.。0123456789") == "" || utf8.RuneCountInString(name) > longestMemberName {
		return nil, nil
	}
	named, err := searcher.SearchMembers(ctx, guildID, name)
	if bare := token.WithoutStop(name); err == nil && len(named) == 0 && bare != name {
		return searcher.SearchMembers(ctx, guildID, bare)
	}
	return named, err
}

// offer lists the IDs of candidates, with their names where those tell them apart.
func offer[T any](all []T, identify func(T) (id, name string)) phrase.List[string] {
	_, first := identify(all[0])
	alike := !slices.ContainsFunc(all, func(item T) bool {
		_, name := identify(item)
		return token.Fold(name) != token.Fold(first)
	})
	var offers []string
	for _, item := range all[:min(len(all), mostOffered)] {
		id, name := identify(item)
		if id = Code(id); !alike {
			id += " (" + Escape(name) + ")"
		}
		offers = append(offers, id)
	}
	return phrase.Commas(offers)
}

// offerMembers lists mentions, which open a profile, as the names are all the same.
func offerMembers(all []Member) phrase.List[string] {
	var offers []string
	for _, member := range all[:min(len(all), mostOffered)] {
		offers = append(offers, Code(member.ID)+" (<@"+member.ID+">)")
	}
	return phrase.Commas(offers)
}
