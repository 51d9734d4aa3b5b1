package bottest

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/usher-bot/usher/bot/discord"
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
	framework.Adapter
	behind *discord.Adapter
}

func (a restAdapter) Discord() *discord.Adapter { return a.behind }

// strictAdapter finds members by ID alone, as Discord does. The console also takes
// a bare name, and a test that relied on one would pass where the bot fails.
type strictAdapter struct{ framework.Adapter }

func (a strictAdapter) Member(ctx context.Context, guildID, userID string) (framework.Member, error) {
	member, err := a.Adapter.Member(ctx, guildID, userID)
	if err == nil && member.ID != userID {
		return framework.Member{}, fmt.Errorf("member %q: %w", userID, framework.ErrNotFound)
	}
	return member, err
}
