package bottest_test

import (
	"net/http"
	"testing"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/framework"
)

func ban(c *framework.Context, args struct{ Who framework.Member }) error {
	adapter, ok := discord.From(c.Bot)
	if !ok {
		return framework.UserErrorf("That works on Discord only.")
	}
	if err := adapter.Session().GuildBanCreate(c.GuildID, args.Who.ID, 0, discordgo.WithContext(c)); err != nil {
		return err
	}
	return c.Reply("Banned.")
}

func TestRESTCallsReachTheTestsHandler(t *testing.T) {
	plugin := command(ban)
	bottest.New(t, plugin).As("dave").Say("!try @bob").Want("That works on Discord only.")

	banned := make(chan string, 1)
	api := http.NewServeMux()
	api.HandleFunc("PUT /api/v9/guilds/{guild}/bans/{user}", func(_ http.ResponseWriter, r *http.Request) {
		banned <- r.PathValue("user")
	})
	s := bottest.NewWith(t, bottest.Options{Plugins: []framework.Plugin{plugin}, Discord: api})
	s.As("dave").Say("!try @bob").Want("Banned.")
	if len(banned) != 1 || <-banned != s.ID("bob") {
		t.Error("bob was not banned")
	}
}
