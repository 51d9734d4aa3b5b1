package discord

import (
	"cmp"
	"fmt"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/gateway"
	"github.com/usher-bot/usher/bot/discord/internal/render"
)

// These keep a presence within the 4,096 bytes of a gateway frame, even when escaped.
const (
	maxActivityText = 128
	maxStreamURL    = 256
)

// Presence is what shows with the bot's name in the member list.
type Presence struct {
	// Status is online by default.
	Status discordgo.Status
	// Text, if any, is what the bot is doing. It is cut at 128 characters.
	Text string
	// Activity says how Text is introduced: "Playing" by default, and not at all
	// for discordgo.ActivityTypeCustom.
	Activity discordgo.ActivityType
	// URL is the stream of discordgo.ActivityTypeStreaming.
	URL string
}

// SetPresence shows p now, or once the bot is connected, and again in every later
// session. Of calls less than about four seconds apart, the last one wins.
func (a *Adapter) SetPresence(p Presence) error {
	status := cmp.Or(p.Status, discordgo.StatusOnline)
	switch status {
	case discordgo.StatusOnline, discordgo.StatusIdle, discordgo.StatusDoNotDisturb, discordgo.StatusInvisible, discordgo.StatusOffline:
	default:
		return fmt.Errorf("%q is not a status: use online, idle, dnd or invisible", status)
	}
	// A presence is part of each identify, so one that Discord refuses would keep the bot out.
	if p.Activity < discordgo.ActivityTypeGame || p.Activity > discordgo.ActivityTypeCompeting {
		return fmt.Errorf("%d is not an activity: use one of discordgo's ActivityType constants", p.Activity)
	}
	if len(p.URL) > maxStreamURL {
		return fmt.Errorf("the stream's URL is over %d bytes", maxStreamURL)
	}
	presence := gateway.Presence{Status: string(status)}
	if p.Text != "" {
		activity := gateway.Activity{Name: render.Clip(p.Text, maxActivityText), Type: int(p.Activity), URL: p.URL}
		if p.Activity == discordgo.ActivityTypeCustom {
			activity.State = activity.Name // which is what a custom status shows
		}
		presence.Activities = []gateway.Activity{activity}
	}
	a.gateway.SetPresence(presence)
	return nil
}
