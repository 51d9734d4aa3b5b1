package fakediscord

import (
	"net/http"
	"time"
)

func missingPermissions(what string) *apiError {
	return fail(http.StatusForbidden, 50013, "Missing Permissions: "+what)
}

func createMessage(c *call, ch *Channel) (any, *apiError) {
	var body messageBody
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	if err := c.mayPost(ch, body); err != nil {
		return nil, err
	}
	if earlier := c.bot.nonces[body.nonce()]; earlier != nil && body.EnforceNonce {
		return earlier.json(), nil
	}
	draft := Message{ID: c.server.newID(), Channel: ch, Author: c.bot.User, Sent: time.Now(), nonce: body.nonce(), flags: body.Flags & silentFlag}
	if ref := body.Reference; ref != nil {
		if target := c.message(ch, ref.MessageID); target != nil {
			draft.ReplyTo, draft.kind = target, replyType
		} else if ref.FailIfNotExists == nil || *ref.FailIfNotExists {
			return nil, invalidForm("message_reference: Unknown message")
		}
	}
	m, err := c.apply(body, draft)
	if err != nil {
		return nil, err
	}
	if m.nonce != "" {
		c.bot.nonces[m.nonce] = m
	}
	m.create()
	ch.Posts.Add(m)
	return m.json(), nil
}

func (c *call) mayPost(ch *Channel, body messageBody) *apiError {
	switch p := ch.permissionsOf(c.bot.User); {
	case !ch.Kind.hasChat():
		return fail(http.StatusBadRequest, 50008, "Cannot send messages in a non-text channel")
	case !p.has(ch.sendPermission()):
		return missingPermissions("send messages")
	case len(body.Embeds) > 0 && !p.has(EmbedLinks):
		return missingPermissions("embed links")
	case len(c.files) > 0 && !p.has(AttachFiles):
		return missingPermissions("attach files")
	case body.Reference != nil && !p.has(ReadMessageHistory):
		return fail(http.StatusForbidden, 160002, "Cannot reply without permission to read message history")
	}
	return nil
}

func (c *call) message(ch *Channel, id string) *Message {
	if m := c.server.messages[id]; m != nil && m.Channel == ch && !m.Ephemeral() {
		return m
	}
	return nil
}

func (c *call) edit(old *Message, body messageBody) (*Message, *apiError) {
	m, err := c.apply(body, *old)
	if err != nil {
		return nil, err
	}
	m.edited = time.Now()
	m.publish("MESSAGE_UPDATE")
	return m, nil
}

func editMessage(c *call, ch *Channel) (any, *apiError) {
	var body messageBody
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	old := c.message(ch, c.PathValue("message"))
	switch {
	case old == nil:
		return nil, c.unknown(10008, "Message")
	case old.Author != c.bot.User:
		return nil, fail(http.StatusForbidden, 50005, "Cannot edit a message authored by another user")
	}
	m, err := c.edit(old, body)
	if err != nil {
		return nil, err
	}
	ch.Edits.Add(m)
	return m.json(), nil
}

func createDM(c *call) (any, *apiError) {
	var body struct {
		RecipientID string `json:"recipient_id"`
	}
	if err := c.decode(&body); err != nil {
		return nil, err
	}
	recipient := c.server.users[body.RecipientID]
	if recipient == nil {
		return nil, fail(http.StatusBadRequest, 50033, "Invalid Recipient(s)")
	}
	return c.bot.dm(recipient).json(), nil
}

func deleteMessage(c *call, ch *Channel) (any, *apiError) {
	m := c.message(ch, c.PathValue("message"))
	if m == nil {
		return nil, c.unknown(10008, "Message")
	}
	if m.Author != c.bot.User && !ch.permissionsOf(c.bot.User).has(ManageMessages) {
		return nil, missingPermissions("manage messages")
	}
	m.delete()
	ch.Deletions.Add(m)
	c.audit(ch.Guild, "delete", ch.ID)
	return nil, nil
}
