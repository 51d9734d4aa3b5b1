package discord

import (
	"fmt"

	"github.com/bwmarrin/discordgo"
)

// baseIntents are those of the directory and of commands.
const baseIntents = discordgo.IntentGuilds | discordgo.IntentGuildMessages |
	discordgo.IntentDirectMessages | discordgo.IntentMessageContent

// privilege is an intent that has a switch in the developer portal.
type privilege struct {
	intent discordgo.Intent
	// flags are the application's flags, either of which says that the switch is on.
	flags      int
	name, loss string
}

func privileges() []privilege {
	return []privilege{
		{discordgo.IntentGuildPresences, 1<<12 | 1<<13, "Presence Intent", "plugins get no presence updates"},
		{discordgo.IntentGuildMembers, 1<<14 | 1<<15, "Server Members Intent", "plugins do not hear of members who join, change or leave"},
		{
			discordgo.IntentMessageContent, 1<<18 | 1<<19, "Message Content Intent",
			"prefix commands and listeners see no text in servers (mentions, DMs and slash commands still work)",
		},
	}
}

func (p privilege) problem() string {
	return fmt.Sprintf("The %s is off, so %s. Turn it on under Privileged Gateway Intents on the Bot page of "+
		"https://discord.com/developers/applications, and restart.", p.name, p.loss)
}

// missingPrivileges returns those of the intents that the application's flags do not allow.
func missingPrivileges(intents discordgo.Intent, flags int) []privilege {
	var missing []privilege
	for _, p := range privileges() {
		if intents&p.intent != 0 && flags&p.flags == 0 {
			missing = append(missing, p)
		}
	}
	return missing
}

func (a *Adapter) intentsFor(events []string) discordgo.Intent {
	intents, kinds := baseIntents, eventKinds()
	for _, name := range events {
		intents |= kinds[name].intents
	}
	if a.opts.NoMessageContent {
		intents &^= discordgo.IntentMessageContent
	}
	return intents
}

// fewerIntents gives up the privileged intents whose switches are off. Discord's
// refusal does not name them, so if the application's flags do not, all go.
func (a *Adapter) fewerIntents(refused discordgo.Intent) discordgo.Intent {
	var missing []privilege
	if app := a.application.Load(); app != nil {
		missing = missingPrivileges(refused, app.Flags)
	}
	if len(missing) == 0 {
		missing = missingPrivileges(refused, 0)
	}
	for _, p := range missing {
		a.log.Error().Msg(p.problem())
		refused &^= p.intent
	}
	return refused
}
