package fakediscord

import "time"

const (
	threadCreatedType = 18
	snapshotFlag      = 1 << 14
)

// StartPost makes a post in a forum, and returns its first message, which shares its ID.
func (u *User) StartPost(forum *Channel, title, text string) *Message {
	defer u.server.lock()()
	post := forum.Guild.addChannel(&Channel{Name: title, Kind: PublicThread, parent: forum})
	m := &Message{ID: post.ID, Channel: post, Author: u, Sent: time.Now(), Content: text}
	m.create()
	return m
}

// StartThread makes a thread from no message, and returns the notice of it in its channel.
func (u *User) StartThread(c *Channel, name string) *Message {
	defer u.server.lock()()
	thread := c.Guild.addChannel(&Channel{Name: name, Kind: PublicThread, parent: c})
	m := &Message{ID: thread.ID, Channel: c, Author: u, Sent: time.Now(), Content: name, kind: threadCreatedType}
	m.create()
	return m
}

// PinEdited pins a message that the user wrote, and last edited, at the given
// time, and that no bot has heard of. The update carries the time of that edit.
func (u *User) PinEdited(c *Channel, text string, edited time.Time) *Message {
	defer u.server.lock()()
	m := &Message{ID: u.server.newID(), Channel: c, Author: u, Sent: edited.Add(-time.Second), Content: text, edited: edited, pinned: true}
	m.publish("MESSAGE_UPDATE")
	return m
}

// Pin pins the message, which updates it.
func (m *Message) Pin() {
	defer m.Channel.server.lock()()
	next := *m
	next.pinned = true
	next.publish("MESSAGE_UPDATE")
}

// addExtras adds the message's poll, and the snapshot of what it forwards.
func (m *Message) addExtras(o object) object {
	if len(m.poll) > 0 {
		answers := make([]object, len(m.poll)-1)
		for i, text := range m.poll[1:] {
			answers[i] = object{"answer_id": i + 1, "poll_media": object{"text": text}}
		}
		o["poll"] = object{"question": object{"text": m.poll[0]}, "answers": answers, "expiry": nil, "allow_multiselect": false, "layout_type": 1}
	}
	if from := m.forwards; from != nil {
		o["flags"] = m.flags | snapshotFlag
		o["message_reference"] = object{"type": 1, "message_id": from.ID, "channel_id": from.Channel.ID}
		o["message_snapshots"] = []object{{"message": from.json().without("id", "channel_id", "author", "nonce", "pinned", "tts", "poll")}}
	}
	return o
}

func deleteThread(c *call, ch *Channel) (any, *apiError) {
	if !ch.Kind.isThread() || !ch.permissionsOf(c.bot.User).has(ManageThreads) {
		return nil, missingPermissions("manage threads")
	}
	ch.delete()
	c.audit(ch.Guild, "delete thread", ch.ID)
	return ch.json(), nil
}
