// Package fakediscord is Discord on loopback: the gateway, the REST API (v9 and
// v10) and the attachment host. It follows Discord's documentation and shares
// nothing with the bot that it tests.
//
// A test builds a world, points a bot at [Server.URL] and plays the people:
//
//	discord := fakediscord.New()
//	defer discord.Close()
//	bot, alice := discord.AddBot("usher"), discord.AddUser("alice")
//	guild := discord.AddGuild("Club", alice)
//	guild.Invite(bot)
//	general := guild.AddChannel("general", fakediscord.Text, nil)
//	// Start the bot with bot.Token, then:
//	alice.Say(general, "!ping")
//	pong, err := general.Posts.Next(ctx)
//
// Whatever a bot does lands in a [Feed], on which tests wait. What Discord would
// refuse is refused here too, and kept in [Server.Refusals]. Faults are injected
// with [Bot.Inject], [Bot.InjectAt] and [Bot.FailRequests].
//
// When the environment variable FAKEDISCORD_DUMP names a folder, every REST
// exchange is written there as a line of JSON.
//
// Everything is safe for concurrent use. Exported fields are read-only.
package fakediscord
