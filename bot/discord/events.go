package discord

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/compat"
	"github.com/usher-bot/usher/framework"
)

// On registers a listener for the gateway event whose discordgo type is E, such
// as discordgo.GuildMemberAdd, and has the bot ask for the intents that it needs.
// The listener runs where its plugin is on, with an event of its own. Any other
// type for E fails the start. Unlike commands, it also hears of what bots do,
// this one included, and Discord may send one event twice.
//
// For an event that discordgo has no type for, give its name to
// [framework.Host.OnEvent]; the value is its data, as a json.RawMessage.
func On[E any](h *framework.Host, handle func(*framework.Scope, *E) error) {
	name := eventName(new(E))
	// A panic in Setup fails the start.
	switch {
	case name == "":
		panic(fmt.Sprintf("%s is no gateway event; give discord.On a type such as discordgo.GuildMemberAdd", reflect.TypeFor[E]()))
	case handle == nil:
		panic("the function given to discord.On is nil")
	}
	h.OnEvent(name, func(s *framework.Scope, event any) error {
		typed, ok := event.(*E)
		if !ok {
			return fmt.Errorf("the event %s came as %T, not as %T", name, event, typed)
		}
		return handle(s, typed)
	})
}

// eventName returns the gateway's name for a pointer to one of discordgo's
// events, such as "GUILD_MEMBER_ADD" for a *discordgo.GuildMemberAdd, or "".
func eventName(event any) string {
	for name, kind := range eventKinds() {
		if kind.pointer != nil && kind.pointer == reflect.TypeOf(event) {
			return name
		}
	}
	return ""
}

// eventKind says how to get one type of event, and how to read it.
type eventKind struct {
	intents discordgo.Intent
	pointer reflect.Type
	typed   func([]byte) (any, error)
}

func kind[E any](intents discordgo.Intent) eventKind {
	return eventKind{intents, reflect.TypeFor[*E](), func(data []byte) (any, error) { return compat.Decode[E](data) }}
}

func (k eventKind) decode(data []byte) (any, error) {
	if k.typed == nil {
		return json.RawMessage(slices.Clone(data)), nil
	}
	event, err := k.typed(data)
	switch event := event.(type) {
	case *discordgo.MessageCreate:
		completeMember(event.Message)
	case *discordgo.MessageUpdate:
		completeMember(event.Message)
	}
	return event, err
}

// completeMember fills in what Discord leaves out of a message's member, without
// which its methods panic.
func completeMember(m *discordgo.Message) {
	if m != nil && m.Member != nil {
		m.Member.User, m.Member.GuildID = m.Author, m.GuildID
	}
}
