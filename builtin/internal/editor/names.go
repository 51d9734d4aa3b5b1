package editor

import (
	"context"
	"errors"
	"strings"
	"time"
	"unicode"

	"github.com/usher-bot/usher/builtin/internal/editor/markup"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const (
	oldestName = 10 * time.Minute
	// namePatience is how long one page waits for members' names, in all. The rest show as IDs.
	namePatience = 1500 * time.Millisecond
)

// names does for one page what the chat does for a reply: it turns mentions into names.
type names struct {
	v        *visit
	roles    map[string]string
	channels map[string]framework.Channel
	viewable map[string]bool
	waited   time.Duration
}

func newNames(v *visit) *names {
	n := &names{v: v, roles: map[string]string{}, channels: map[string]framework.Channel{}, viewable: map[string]bool{}}
	for _, role := range v.target.Guild.Roles {
		n.roles[role.ID] = strings.TrimPrefix(role.Name, "@")
	}
	for _, channel := range v.target.Guild.Channels {
		n.channels[channel.ID] = channel
	}
	return n
}

func (n *names) mention(kind, id string) string {
	switch {
	case n == nil:
		return kind + id
	case kind == "@":
		return "@" + oneWay(n.user(id))
	case kind == "@&" && n.roles[id] != "":
		return "@" + oneWay(n.roles[id])
	case kind == "@&":
		return "@" + id
	}
	if channel, ok := n.channel(id); ok {
		return channelName(channel)
	}
	return "#" + id
}

// channel returns a channel, if the member may know its name.
func (n *names) channel(id string) (framework.Channel, bool) {
	channel, known := n.channels[id]
	if _, asked := n.viewable[id]; !asked {
		var err error
		if !known { // an archived thread, perhaps
			channel, err = n.v.Bot.Adapter().Channel(n.v, n.v.GuildID, id)
			n.channels[id] = channel
		}
		n.viewable[id] = err == nil && !channel.Hidden && n.v.CanView(id)
	}
	if !n.viewable[id] {
		return framework.Channel{}, false
	}
	return channel, true
}

func (n *names) user(id string) string {
	began := time.Now()
	ctx, cancel := context.WithTimeout(n.v, namePatience-n.waited)
	defer cancel()
	member, err := n.v.people.member(ctx, n.v.Bot, n.v.GuildID, id, oldestName)
	if errors.Is(err, framework.ErrNotFound) { // they have left
		member, err = n.v.people.member(ctx, n.v.Bot, "", id, oldestName)
	}
	if n.waited += time.Since(began); err != nil || member.Name == "" {
		return id
	}
	return member.Name
}

// text returns the text of a reply without its markup.
func (n *names) text(reply string) string { return markup.Text(reply, n.mention) }

// subject names a subject without markup.
func (n *names) subject(who permissions.Subject) string {
	if who.Kind == permissions.SubjectGroup {
		return who.ID
	}
	return n.text(n.v.target.Name(who))
}

func channelName(channel framework.Channel) string {
	if channel.Kind == framework.KindCategory {
		return oneWay(channel.Name)
	}
	return "#" + oneWay(channel.Name)
}

// oneWay drops the marks by which a name would turn the rest of a line right-to-left.
func oneWay(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Bidi_Control, r) {
			return -1
		}
		return r
	}, name)
}
