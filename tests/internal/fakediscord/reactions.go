package fakediscord

import (
	"net/http"
	"slices"
)

// Reaction is one user's reaction to a message.
type Reaction struct {
	User *User
	// Emoji is the emoji itself, or name:ID for a custom one.
	Emoji string
}

// React adds the user's reaction: the emoji itself, or name:ID.
func (u *User) React(m *Message, emoji string) {
	defer u.server.lock()()
	m.react(Reaction{u, emoji}, true)
}

// Unreact takes the user's reaction back.
func (u *User) Unreact(m *Message, emoji string) {
	defer u.server.lock()()
	m.react(Reaction{u, emoji}, false)
}

// Reactions returns the reactions that the message has now.
func (m *Message) Reactions() []Reaction {
	defer m.Channel.server.lock()()
	return slices.Clone(m.Channel.server.reactions[m.ID])
}

func (m *Message) react(r Reaction, add bool) {
	c, all := m.Channel, m.Channel.server.reactions
	if slices.Contains(all[m.ID], r) == add {
		return
	}
	event, intent := "MESSAGE_REACTION_REMOVE", IntentDirectReactions
	payload := object{"user_id": r.User.ID, "channel_id": c.ID, "message_id": m.ID, "emoji": parseEmoji(r.Emoji), "burst": false, "type": 0}
	if all[m.ID] = remove(all[m.ID], r); add {
		all[m.ID], event, payload["message_author_id"] = append(all[m.ID], r), "MESSAGE_REACTION_ADD", m.Author.ID
	}
	if g := c.Guild; g != nil {
		if intent, payload["guild_id"] = IntentGuildReactions, g.ID; add {
			payload["member"] = g.members[r.User].json()
		}
	}
	bots, _ := c.audience()
	for _, b := range bots {
		b.dispatch(c.Guild, intent, event, payload)
	}
}

// emojiUsed returns each emoji on the message once, and how many used it.
func (m *Message) emojiUsed() (order []string, counts map[string]int) {
	counts = map[string]int{}
	for _, r := range m.Channel.server.reactions[m.ID] {
		order = appendOnce(order, r.Emoji)
		counts[r.Emoji]++
	}
	return order, counts
}

func (m *Message) reactionsJSON(reader *Bot) []object {
	order, counts := m.emojiUsed()
	return each(order, func(emoji string) object {
		return object{
			"emoji": parseEmoji(emoji), "count": counts[emoji], "count_details": object{"burst": 0, "normal": counts[emoji]},
			"me": slices.Contains(m.Channel.server.reactions[m.ID], Reaction{reader.User, emoji}), "me_burst": false, "burst_colors": []string{},
		}
	})
}

func createReaction(c *call, ch *Channel) (any, *apiError) {
	m, err := c.earlier(ch)
	if err != nil {
		return nil, err
	}
	emoji := c.PathValue("emoji")
	switch _, counts := m.emojiUsed(); {
	case !parseEmoji(emoji).valid():
		return nil, fail(http.StatusBadRequest, 10014, "Unknown Emoji")
	case counts[emoji] == 0 && !ch.permissionsOf(c.bot.User).has(AddReactions):
		return nil, missingPermissions("add reactions")
	case counts[emoji] == 0 && len(counts) >= 20:
		return nil, fail(http.StatusForbidden, 30010, "Maximum number of reactions reached (20)")
	}
	m.react(Reaction{c.bot.User, emoji}, true)
	return nil, nil
}
