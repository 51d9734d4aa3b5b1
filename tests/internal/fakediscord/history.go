package fakediscord

import (
	"cmp"
	"net/http"
	"slices"
	"strconv"
	"time"
)

const oldestInBulk = 14 * 24 * time.Hour

func snowflake(id string) uint64 {
	n, _ := strconv.ParseUint(id, 10, 64)
	return n
}

// History returns the messages that are in the channel now, newest first.
func (c *Channel) History() []*Message {
	defer c.server.lock()()
	return c.history()
}

func (c *Channel) history() []*Message {
	var all []*Message
	for _, m := range c.server.messages {
		if m.Channel == c && !m.Ephemeral() {
			all = append(all, m)
		}
	}
	slices.SortFunc(all, func(a, b *Message) int { return cmp.Compare(snowflake(b.ID), snowflake(a.ID)) })
	return all
}

// reading guards a route that reads messages, which in a voice channel takes Connect.
func reading(h func(*call, *Channel) (any, *apiError)) handler {
	return inChannel(func(c *call, ch *Channel) (any, *apiError) {
		if ch.Kind == Voice && !ch.permissionsOf(c.bot.User).has(Connect) {
			return nil, missingAccess()
		}
		return h(c, ch)
	})
}

// earlier returns the message in the path, if the bot may read the history.
func (c *call) earlier(ch *Channel) (*Message, *apiError) {
	if !ch.permissionsOf(c.bot.User).has(ReadMessageHistory) {
		return nil, missingPermissions("read message history")
	}
	if m := c.message(ch, c.PathValue("message")); m != nil {
		return m, nil
	}
	return nil, c.unknown(10008, "Message")
}

func getMessage(c *call, ch *Channel) (any, *apiError) {
	m, err := c.earlier(ch)
	if err != nil {
		return nil, err
	}
	return c.fetched(m), nil
}

// getMessages pages backwards only.
func getMessages(c *call, ch *Channel) (any, *apiError) {
	query := c.URL.Query()
	limit, _ := strconv.Atoi(cmp.Or(query.Get("limit"), "50"))
	var f form
	f.require(limit >= 1 && limit <= 100, "limit %d", limit)
	f.require(!query.Has("before") || snowflakePattern.MatchString(query.Get("before")), "before is no snowflake")
	f.require(!query.Has("after") && !query.Has("around"), "this Discord knows neither after nor around")
	readable := ch.permissionsOf(c.bot.User).has(ReadMessageHistory)
	found := slices.DeleteFunc(ch.history(), func(m *Message) bool {
		return !readable || query.Has("before") && snowflake(m.ID) >= snowflake(query.Get("before"))
	})
	return each(found[:min(len(found), max(limit, 0))], c.fetched), f.err()
}

// fetched is the message with its reactions, and without content where the
// application lacks that intent.
func (c *call) fetched(m *Message) object {
	o := m.json()
	if counts := m.reactionsJSON(c.bot); len(counts) > 0 {
		o["reactions"] = counts
	}
	if c.bot.settings.Privileged&IntentMessageContent == 0 && !m.alwaysReadableBy(c.bot) {
		o.withoutContent()
	}
	return o
}

func bulkDelete(c *call, ch *Channel) (any, *apiError) {
	var body struct {
		Messages []string `json:"messages"`
	}
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	ids := body.Messages
	tooOld := func(id string) bool { return time.Since(time.UnixMilli(int64(snowflake(id)>>22)+epoch)) > oldestInBulk }
	switch {
	case ch.Guild == nil:
		return nil, fail(http.StatusForbidden, 50003, "Cannot execute action on a DM channel")
	case !ch.permissionsOf(c.bot.User).has(ManageMessages):
		return nil, missingPermissions("manage messages")
	case len(ids) < 2 || len(ids) > 100:
		return nil, fail(http.StatusBadRequest, 50016, "Provided too few or too many messages to delete")
	case len(slices.Compact(slices.Sorted(slices.Values(ids)))) < len(ids):
		return nil, invalidForm("a message is named twice")
	case slices.ContainsFunc(ids, tooOld):
		return nil, fail(http.StatusBadRequest, 50034, "A message provided was too old to bulk delete")
	}
	for _, id := range ids {
		if m := c.message(ch, id); m != nil {
			delete(c.server.messages, id)
			ch.Deletions.Add(m)
		}
	}
	bots, intent := ch.audience()
	for _, b := range bots {
		b.dispatch(ch.Guild, intent, "MESSAGE_DELETE_BULK", object{"ids": ids, "channel_id": ch.ID, "guild_id": ch.Guild.ID})
	}
	c.audit(ch.Guild, "bulk delete", ch.ID)
	return nil, nil
}
