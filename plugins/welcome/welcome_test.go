package welcome_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/plugins/welcome"
)

func join(s *bottest.Server, user *discordgo.User) bottest.Result {
	event := &discordgo.GuildMemberAdd{Member: &discordgo.Member{User: user, JoinedAt: s.Now()}}
	return s.Event(s.ID("guild"), "GUILD_MEMBER_ADD", event)
}

func TestGreetsOnceInTheChosenChannel(t *testing.T) {
	s := bottest.New(t, welcome.Plugin{})
	alice := &discordgo.User{ID: s.ID("alice")}
	join(s, alice).Want("")
	s.As("dave").Say("!welcome set #games").Want("New members are greeted in #games, like this:\nWelcome to Pretend Server, @dave!")
	s.Restart(0)

	result := join(s, alice)
	result.Want("Welcome to Pretend Server, @alice!")
	if got := result.Replies[0]; got.ChannelID != s.ID("#games") || !slices.Equal(got.PingUsers, []string{alice.ID}) {
		t.Errorf("sent %+v", got)
	}
	join(s, alice).Want("")
	join(s, &discordgo.User{ID: "77", Bot: true}).Want("")
	join(s, nil).Want("")
}

func TestOwnTextAndOff(t *testing.T) {
	s := bottest.New(t, welcome.Plugin{})
	dave := s.As("dave")
	dave.Say("!welcome set #general Hi {user}, see #announcements")
	dave.Say("!welcome set #general " + strings.Repeat("x", 1001)).WantContains("1000")
	join(s, &discordgo.User{ID: s.ID("bob")}).Want("Hi @bob, see #announcements")
	dave.Say("!welcome off").Want("New members get no greeting.")
	join(s, &discordgo.User{ID: s.ID("alice")}).Want("")
}

func TestWhoMaySetItAndWhere(t *testing.T) {
	s := bottest.New(t, welcome.Plugin{})
	carol := s.As("carol")
	carol.Say("!welcome set #games").Want("You need welcome.command.welcome.set to use welcome set.")
	s.As("dave").Say("!pm add welcome.* * @Mods allow")
	carol.Say("!welcome set #announcements").WantContains("You cannot write in #announcements")
	carol.Say("!welcome set Community").WantContains("category")
	carol.Say("!welcome show").Want("New members get no greeting.")
}
