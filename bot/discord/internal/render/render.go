// Package render turns a reply into messages that are within Discord's limits.
package render

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
)

const (
	maxContent = 2000
	// Text that needs more than maxParts messages is sent as a file or, where
	// that is not allowed, cut off after maxPartsWithoutFile.
	maxParts            = 4
	maxPartsWithoutFile = 10
	maxFiles            = 10
	maxPings            = 100
	// maxUpload leaves room for the rest of a request, whose limit is 25 MiB.
	maxUpload = 24 << 20
	// defaultFileSize is the limit on each file where Discord names no other.
	defaultFileSize = 20 << 20
)

// Allowed says what the bot may send in a channel, besides text.
type Allowed struct {
	Embeds, Files bool
	// FileSize is the most bytes in one file; 0 means Discord's default.
	FileSize int
	// Translator words the notes that stand in for what cannot be sent.
	Translator phrase.Translator
}

// Message is the body of a request that creates or edits a message.
type Message struct {
	Content         string                    `json:"content,omitempty"`
	Embeds          []*discordgo.MessageEmbed `json:"embeds,omitempty"`
	Components      []row                     `json:"components,omitempty"`
	Attachments     []attachment              `json:"attachments,omitempty"`
	AllowedMentions mentions                  `json:"allowed_mentions"`
	Flags           discordgo.MessageFlags    `json:"flags,omitempty"`
	Reference       *Reference                `json:"message_reference,omitempty"`
	Nonce           string                    `json:"nonce,omitempty"`
	EnforceNonce    bool                      `json:"enforce_nonce,omitempty"`

	Files []rest.File `json:"-"`
}

// UploadSize returns the size of the message's files, in bytes.
func (m Message) UploadSize() int {
	size := 0
	for _, file := range m.Files {
		size += len(file.Data)
	}
	return size
}

// Reference names the message that another answers.
type Reference struct {
	MessageID string `json:"message_id"`
	// FailIfNotExists is left false, so that the answer to a deleted message arrives.
	FailIfNotExists bool `json:"fail_if_not_exists"`
}

// Replacement is a Message that leaves nothing of the one it edits.
type Replacement struct {
	Content         string                    `json:"content"`
	Embeds          []*discordgo.MessageEmbed `json:"embeds"`
	Components      []row                     `json:"components"`
	Attachments     []attachment              `json:"attachments"`
	AllowedMentions mentions                  `json:"allowed_mentions"`
}

// Replacement returns the body of an edit that turns a message into m.
func (m Message) Replacement() Replacement {
	return Replacement{m.Content, orEmpty(m.Embeds), orEmpty(m.Components), orEmpty(m.Attachments), m.AllowedMentions}
}

func orEmpty[T any](items []T) []T { return append([]T{}, items...) }

type mentions struct {
	// Parse is always [], the only value that is documented to ping nobody.
	Parse       [0]string `json:"parse"`
	Users       []string  `json:"users,omitempty"`
	Roles       []string  `json:"roles,omitempty"`
	RepliedUser bool      `json:"replied_user"`
}

type attachment struct {
	ID       int    `json:"id,string"`
	Filename string `json:"filename"`
}

// Messages returns the messages that carry a reply: its text, and from the last
// part of that on its embeds and files. The last message has the components.
func Messages(reply framework.Reply, allowed Allowed) ([]Message, error) {
	components, err := rows(reply)
	if err != nil {
		return nil, err
	}
	reply = simplify(reply, allowed)
	parts := split(reply.Text, maxContent)
	switch {
	case len(parts) > maxParts && allowed.Files:
		reply.Files = append([]framework.File{{Name: "reply.txt", Data: []byte(reply.Text)}}, reply.Files...)
		parts = []string{phrase.New("The answer is long, so it is in this file.").Translate(allowed.Translator)}
	case len(parts) > maxPartsWithoutFile:
		parts = append(parts[:maxPartsWithoutFile-1],
			phrase.New("The rest is too long to show without the Attach Files permission.").Translate(allowed.Translator))
	case len(parts)+len(reply.Embeds)+len(reply.Files)+len(components) == 0:
		return nil, errors.New("a reply is empty")
	}
	if err := checkFiles(reply.Files, cmp.Or(allowed.FileSize, defaultFileSize)); err != nil {
		return nil, err
	}
	messages := make([]Message, max(len(parts), 1))
	for i, part := range parts {
		messages[i].Content = part
	}
	messages = addFiles(addEmbeds(messages, reply.Embeds), reply.Files)
	messages[len(messages)-1].Components = components
	pings := mentions{Users: pingable(reply.PingUsers), Roles: pingable(reply.PingRoles)}
	for i := range messages {
		messages[i].AllowedMentions = pings
		if reply.Silent {
			messages[i].Flags = discordgo.MessageFlagsSuppressNotifications
		}
	}
	return messages, nil
}

// MayNeedNote reports whether a reply is more than a short text, and so whether
// what is [Allowed] can matter to it.
func MayNeedNote(reply framework.Reply) bool {
	return len(reply.Embeds)+len(reply.Files) > 0 || len(reply.Text) > maxContent
}

// simplify turns into text what cannot be sent as it is.
func simplify(reply framework.Reply, allowed Allowed) framework.Reply {
	var embeds []framework.Embed
	for _, e := range reply.Embeds {
		e = trimmed(e)
		if _, fits := embedSize(e); fits && allowed.Embeds {
			embeds = append(embeds, e)
		} else {
			reply.Text = joinLines(reply.Text, embedText(e))
		}
	}
	reply.Embeds = embeds
	if !allowed.Files {
		for _, file := range reply.Files {
			note := phrase.New("I need the Attach Files permission here to send %s.", framework.Code(file.Name))
			reply.Text = joinLines(reply.Text, note.Translate(allowed.Translator))
		}
		reply.Files = nil
	}
	return reply
}

func addEmbeds(messages []Message, embeds []framework.Embed) []Message {
	used := 0
	for _, e := range embeds {
		size, _ := embedSize(e)
		others := messages[len(messages)-1].Embeds
		// Of a message's embeds that share a URL, Discord shows only the first.
		hidden := e.URL != "" && slices.ContainsFunc(others, func(other *discordgo.MessageEmbed) bool { return other.URL == e.URL })
		if used += size; used > maxEmbedsSize || len(others) == maxEmbeds || hidden {
			messages, used = append(messages, Message{}), size
		}
		last := &messages[len(messages)-1]
		last.Embeds = append(last.Embeds, embed(e))
	}
	return messages
}

func addFiles(messages []Message, files []framework.File) []Message {
	for _, file := range files {
		if m := messages[len(messages)-1]; len(m.Files) == maxFiles || len(m.Files) > 0 && m.UploadSize()+len(file.Data) > maxUpload {
			messages = append(messages, Message{})
		}
		last, name := &messages[len(messages)-1], cmp.Or(file.Name, "file")
		last.Attachments = append(last.Attachments, attachment{ID: len(last.Files), Filename: name})
		last.Files = append(last.Files, rest.File{Name: name, Data: file.Data})
	}
	return messages
}

func checkFiles(files []framework.File, limit int) error {
	for _, file := range files {
		if len(file.Data) > limit {
			return framework.UserErrorf("I cannot send %s, as Discord takes no file over %s MiB here.",
				framework.Code(cmp.Or(file.Name, "file")), strconv.FormatFloat(float64(limit)/(1<<20), 'g', 4, 64))
		}
	}
	return nil
}

// pingable leaves out what would make Discord refuse the whole message.
func pingable(ids []string) []string {
	var valid []string
	for _, id := range ids {
		if rest.IsID(id) && len(valid) < maxPings && !slices.Contains(valid, id) {
			valid = append(valid, id)
		}
	}
	return valid
}
