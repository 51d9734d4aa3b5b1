// Package bottest tests plugins with no token and no network. It runs the real
// router, rules and built-in commands on a pretend server, with a store in memory
// and a clock that the test moves:
//
//	func TestRoll(t *testing.T) {
//		s := bottest.New(t, dice.Plugin{})
//		s.As("alice").Say("!roll 20").WantContains("You rolled")
//	}
//
// Each action returns when the bots have finished with it, so a test never waits
// or polls. The bots' log is shown if the test fails.
//
// The server is the one of `usher console`:
//
//	operator        owns the bots and the guilds
//	alice, bob      have no role
//	carol           has Mods, which may kick, ban and time out, but holds no node until a rule says so
//	dave            has Admins, which is an Administrator role
//	main            is the bot, which outranks Mods but not Admins
//	Regulars        is the lowest role, which nobody has
//	#general        is in the category Community
//	#games          is in Community too, and has the thread #chess
//	#announcements  is where only admins may write, as Adapter.CanWrite tells
//
// It refuses a bot what Discord would: a request that it lacks the permission or the rank
// for, or the bulk deletion of old messages. What a bot does to members and messages comes
// back to the listeners of [framework.On], within the same Result.
//
// With [Options.SecondGuild], all are also members of a guild with the channel
// #lobby, where bob is an admin by the role Staff.
package bottest
