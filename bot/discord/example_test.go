package discord_test

import (
	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/framework"
)

func ExampleOn() {
	// In a plugin's Setup:
	_ = func(h *framework.Host) {
		discord.On(h, func(s *framework.Scope, e *discordgo.GuildBanAdd) error {
			s.Log.Info().Str("user", e.User.ID).Msg("Banned")
			return nil
		})
	}
}

func ExampleAdapter_Session() {
	// As a command's function:
	_ = func(c *framework.Context, _ struct{}) error {
		adapter, ok := discord.From(c.Bot)
		if !ok {
			return framework.UserErrorf("That works on Discord only.")
		}
		m := c.Message
		return adapter.Session().MessageReactionAdd(m.ChannelID, m.ID, "👍", discordgo.WithContext(c))
	}
}

func ExampleAdapter_SetPresence() {
	// As a command's function:
	_ = func(c *framework.Context, _ struct{}) error {
		if adapter, ok := discord.From(c.Bot); ok {
			return adapter.SetPresence(discord.Presence{Activity: discordgo.ActivityTypeListening, Text: "!help"})
		}
		return nil
	}
}
