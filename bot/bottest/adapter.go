package bottest

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

// addBot returns the adapter of a new bot, whose REST calls go to api unless that is nil.
func (s *Server) addBot(name string, api http.Handler) framework.Adapter {
	s.t.Helper()
	adapter := strictAdapter{s.pretend.AddBot(name)}
	if api == nil {
		return adapter
	}
	server := httptest.NewServer(api)
	s.t.Cleanup(server.Close)
	behind, err := discord.New(discord.Options{Token: "bottest", APIURL: server.URL})
	s.must(err)
	return restAdapter{adapter, behind}
}

// restAdapter is what discord.From looks for.
type restAdapter struct {
	pretend.Adapter
	behind *discord.Adapter
}

func (a restAdapter) Discord() *discord.Adapter { return a.behind }

// strictAdapter's Member takes an ID alone, as Discord's does. The console's also
// takes a name, and a test that relied on that would pass where the bot fails.
type strictAdapter struct{ pretend.Adapter }

func (a strictAdapter) Member(ctx context.Context, guildID, userID string) (framework.Member, error) {
	member, err := a.Adapter.Member(ctx, guildID, userID)
	if err == nil && member.ID != userID {
		return framework.Member{}, fmt.Errorf("member %q: %w", userID, framework.ErrNotFound)
	}
	return member, err
}
