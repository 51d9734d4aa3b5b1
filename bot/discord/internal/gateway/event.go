package gateway

import (
	"errors"
	"fmt"

	"github.com/goccy/go-json"
)

const (
	opDispatch       = 0
	opHeartbeat      = 1
	opIdentify       = 2
	opPresence       = 3
	opResume         = 6
	opReconnect      = 7
	opInvalidSession = 9
	opHello          = 10
	opHeartbeatAck   = 11
)

// Event is a frame, decoded just far enough to tell whether anyone needs it.
// Its strings point into a buffer that the next frame overwrites.
type Event struct {
	// Type is the event's name, such as MESSAGE_CREATE.
	Type string
	// GuildID and Content are the fields of those names in the event's data, if it has them.
	GuildID, Content string
	// AuthorID and FromBot tell of a message's author.
	AuthorID string
	FromBot  bool
	// Shard received the event, and is one of ShardCount.
	Shard, ShardCount int
	// Replayed says that the event happened while the shard was away, and so may be old.
	Replayed bool

	op    int
	seq   int64
	frame []byte
}

type envelope[T any] struct {
	Op   int    `json:"op"`
	Seq  int64  `json:"s"`
	Type string `json:"t"`
	Data T      `json:"d"`
}

type glance struct {
	GuildID string `json:"guild_id"`
	Content string `json:"content"`
	Author  author `json:"author"`
}

type author struct {
	ID  string `json:"id"`
	Bot bool   `json:"bot"`
}

// Parse makes e the event in frame. It allocates nothing for text without escapes.
func (e *Event) Parse(frame []byte) error {
	var head envelope[glance]
	if err := json.UnmarshalOf(frame, &head, json.DecodeNoCopyString()); err != nil {
		// The data of some frames is not an object.
		var bare envelope[json.RawMessage]
		if json.Unmarshal(frame, &bare) != nil {
			// The decoder's message may quote the frame, tokens and all.
			return errors.New("the gateway sent a frame that is not an event in JSON")
		}
		head = envelope[glance]{Op: bare.Op, Seq: bare.Seq, Type: bare.Type}
	}
	e.op, e.seq, e.Type, e.frame = head.Op, head.Seq, head.Type, frame
	e.GuildID, e.Content = head.Data.GuildID, head.Data.Content
	e.AuthorID, e.FromBot = head.Data.Author.ID, head.Data.Author.Bot
	return nil
}

// Data decodes the event's data into a value that may be kept.
func Data[T any](e *Event) (T, error) {
	var whole struct {
		Data T `json:"d"`
	}
	if err := json.Unmarshal(e.frame, &whole); err != nil {
		return whole.Data, fmt.Errorf("decode %s: %w", e.Type, err)
	}
	return whole.Data, nil
}
