package target

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// FindPlace returns the ID of the place that text names, or "" for *. Unless a
// channel has that name, "everywhere" and "here" mean what they say.
func (t *Target) FindPlace(text string) (string, error) {
	plain := norm.NFKC.String(Plain(text))
	if plain == "*" {
		return "", nil
	}
	id, _ := between(plain, "<#", ">")
	guild := t.directory.guild
	if guild == nil {
		if IsID(id) {
			return id, nil
		}
		return "", framework.UserErrorf("I cannot look up channels there. Give an ID or `*` in place of %s.", framework.Code(text))
	}
	channel, err := t.findChannel(Plain(text))
	word := strings.ToLower(plain)
	if err == nil && (meansHere(word) || meansEverywhere(word)) && !strings.EqualFold(norm.NFKC.String(channel.Name), word) {
		err = framework.ErrNotFound // 📍┃here does not take the word
	}
	if err == nil {
		t.directory.remember(channel)
		return channel.ID, nil
	}
	if errors.Is(err, framework.ErrNotFound) {
		switch {
		case meansEverywhere(word):
			return "", nil
		case meansHere(word) && t.mentions() && t.c.Message.ChannelID != framework.ConsoleChannel:
			return t.FindPlace(t.c.Message.ChannelID)
		case meansHere(word):
			err = framework.UserErrorf("`here` is no channel of that server. Name one, or write `*` for everywhere.")
		case id == plain && !IsID(id) && !strings.HasPrefix(plain, "#"):
			err = framework.UserErrorf("%w For everywhere, write `*`.", err)
		}
	}
	rules, rulesErr := t.host.Permissions().Rules(t.c, t.Scope)
	if id != "" && slices.ContainsFunc(rules, func(r permissions.Rule) bool { return r.Place == id }) {
		return id, nil
	}
	return "", cmp.Or(rulesErr, err)
}

// findChannel hides no name from a bot owner who asks about another guild.
func (t *Target) findChannel(text string) (framework.Channel, error) {
	if t.mentions() {
		return t.c.FindChannel(text)
	}
	return t.Bot.FindChannel(t.c, t.directory.guild.ID, text)
}
