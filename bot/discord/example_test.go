package discord_test

import (
	"fmt"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/framework"
)

func ExampleOn() {
	setup := func(h *framework.Host) {
		discord.On(h, func(s *framework.Scope, e *discordgo.GuildBanAdd) error {
			fmt.Println(e.User.Username, "was banned from guild", s.GuildID)
			return nil
		})
	}

	stage := newStage(setup)
	defer stage.close()
	stage.event("GUILD_BAN_ADD", "1", &discordgo.GuildBanAdd{User: &discordgo.User{Username: "spammer"}})
	// Output: spammer was banned from guild 1
}

func ExampleAdapter_Session() {
	like := func(c *framework.Context, _ struct{}) error {
		adapter, ok := discord.From(c.Bot)
		if !ok {
			return framework.UserErrorf("That works on Discord only.")
		}
		m := c.Message
		return adapter.Session().MessageReactionAdd(m.ChannelID, m.ID, "👍", discordgo.WithContext(c))
	}

	stage := newStage(func(h *framework.Host) {
		h.Command(framework.Typed(framework.Metadata{Name: "like", Description: "Get a thumbs-up"}, like))
	})
	defer stage.close()
	stage.say("!like")
	// Output: PUT /api/v9/channels/40/messages/100/reactions/👍/@me
}

func ExampleAdapter_SetPresence() {
	stage := newStage(func(*framework.Host) {})
	defer stage.close()

	if adapter, ok := discord.From(stage.inbox.Bot()); ok {
		fmt.Println(adapter.SetPresence(discord.Presence{Activity: discordgo.ActivityTypeListening, Text: "!help"}))
		fmt.Println(adapter.SetPresence(discord.Presence{Status: "busy"}))
	}
	// Output:
	// <nil>
	// "busy" is not a status: use online, idle, dnd or invisible
}
