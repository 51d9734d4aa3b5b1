package welcome_test

import (
	"fmt"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/internal/testsupport/exampletest"
	"github.com/usher-bot/usher/plugins/welcome"
)

func Example() {
	t := exampletest.New() // in a test, its *testing.T
	defer t.Close()

	s := bottest.New(t, welcome.Plugin{})
	s.As("dave").Say("!welcome set #general")
	joined := &discordgo.GuildMemberAdd{Member: &discordgo.Member{User: &discordgo.User{ID: s.ID("bob")}}}
	fmt.Println(s.Event(s.ID("guild"), "GUILD_MEMBER_ADD", joined).Text())
	// Output: Welcome to Pretend Server, @bob!
}
