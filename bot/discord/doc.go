// Package discord connects a bot to Discord.
//
// Most plugins never import it: commands, replies and buttons are the same on
// every platform. A plugin comes here for what only Discord has. [On] listens to
// any gateway event, as its discordgo type. [From] gives a bot's [Adapter], and
// with it a discordgo session for REST calls, the bot's presence, and what
// Discord lets a member do in a channel.
//
// Package bot makes an Adapter for each configured bot, with [New], and runs it.
package discord
