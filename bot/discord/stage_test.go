package discord_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"

	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// stage runs an example's plugin on the real adapter, with an API that prints each call.
type stage struct {
	api    *httptest.Server
	router *framework.Router
	inbox  *framework.Inbox
}

type examplePlugin func(*framework.Host)

func (examplePlugin) Manifest() framework.Manifest {
	return framework.Manifest{Name: "example", Grants: framework.ForEveryone("example.*")}
}

func (setup examplePlugin) Setup(h *framework.Host) error {
	setup(h)
	return nil
}

func newStage(plugin examplePlugin) *stage {
	api := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { fmt.Println(r.Method, r.URL.Path) }))
	adapter, err := discord.New(discord.Options{Token: "example", APIURL: api.URL})
	if err != nil {
		panic(err)
	}
	store := storage.NewMemory()
	router, err := framework.NewRouter(context.Background(), framework.Options{
		Store: store, Permissions: permissions.New(store, permissions.Options{}),
		Plugins: []framework.Plugin{plugin}, Bots: []framework.BotOptions{{Name: "main", Adapter: adapter}},
	})
	if err != nil {
		panic(err)
	}
	router.Start()
	return &stage{api: api, router: router, inbox: router.Inboxes()[0]}
}

// say sends a DM.
func (s *stage) say(text string) {
	message := framework.Message{ID: "100", ChannelID: "40", Sender: framework.Member{ID: "60"}, Text: text}
	<-s.inbox.HandleMessage(message, func(_ context.Context, reply framework.Reply) (string, error) {
		fmt.Println(reply.Text)
		return "", nil
	})
}

func (s *stage) event(name, guildID string, value any) {
	<-s.inbox.HandleEvent(framework.Event{Name: name, GuildID: guildID, Decode: func() (any, error) { return value, nil }})
}

func (s *stage) close() {
	if err := s.router.Close(context.Background()); err != nil {
		fmt.Println(err)
	}
	s.api.Close()
}
