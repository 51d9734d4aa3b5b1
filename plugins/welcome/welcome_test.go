package welcome_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/plugins/filter"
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

func TestAMemberIsGreetedOnAcceptingTheRules(t *testing.T) {
	s := bottest.New(t, welcome.Plugin{})
	s.As("dave").Say("!welcome set #games")
	s.JoinPending("erin").Want("")
	s.Restart(time.Hour)
	s.AcceptRules("erin").WantIn("#games", "Welcome to Pretend Server, @erin!")
	s.Advance(time.Hour)
	changed := &discordgo.GuildMemberUpdate{Member: &discordgo.Member{User: &discordgo.User{ID: s.ID("erin")}}}
	s.Event(s.ID("guild"), "GUILD_MEMBER_UPDATE", changed).Want("")
}

func TestTheTextOutlastsAChangeOfChannelAndBeingOff(t *testing.T) {
	s := bottest.New(t, welcome.Plugin{})
	dave := s.As("dave")
	dave.Say("!welcome set #general Hi {user}")
	dave.Say("!welcome set #games").Want("New members are greeted in #games, like this:\nHi @dave")
	dave.Say("!welcome off")
	dave.Say("!welcome preview Hello {user}").Want("Hello @dave")
	dave.Say("!welcome preview").Want("Hi @dave")
	dave.Say("!welcome set #general")
	s.Join("erin").WantIn("#general", "Hi @erin")
}

func TestAFarewellIsInTheServersLanguageAndOnlyForThoseWhoCameIn(t *testing.T) {
	s := bottest.New(t, welcome.Plugin{})
	dave := s.As("dave")
	s.Leave("alice").Want("")
	dave.Say("!language me en")
	dave.Say("!language zh")
	dave.Say("!welcome farewell #games").Want("Members who leave get a farewell in #games, like this:\ndave 离开了 Pretend Server。")
	s.Leave("bob").WantIn("#games", "bob 离开了 Pretend Server。")
	s.JoinPending("erin")
	s.Leave("erin").Want("")
	dave.Say("!welcome off farewell").Want("Members who leave get no farewell.")
	s.Leave("carol").Want("")
}

func TestAGreetingIsNoWayRoundTheFilter(t *testing.T) {
	s := bottest.New(t, welcome.Plugin{}, filter.Plugin{})
	carol, dave := s.As("carol"), s.As("dave")
	dave.Say("!pm add welcome.* * @Mods allow")
	dave.Say("!pm add filter.links #games * deny")
	carol.Say("!welcome farewell #games https://example.com/prize").WantContains("You may not post links in #games")
	carol.Say("!welcome set #general https://example.com/prize").WantContains("greeted in #general")
	carol.Say("!welcome set #games").WantContains("You may not post links in #games")
	dave.Say("!welcome set #games").WantContains("greeted in #games")
}
