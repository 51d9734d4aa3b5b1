// Disgo is the second bot that Usher is measured against: disgo with one listener,
// no cache and no permissions. It reads DISCORD_TOKEN, and takes the API's address
// as its only argument.
package main

import (
	"context"
	"log"
	"net/http"
	"os"
	"os/signal"

	"github.com/disgoorg/disgo"
	"github.com/disgoorg/disgo/bot"
	"github.com/disgoorg/disgo/discord"
	"github.com/disgoorg/disgo/events"
	"github.com/disgoorg/disgo/gateway"
	"github.com/disgoorg/disgo/rest"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	client, err := disgo.New(os.Getenv("DISCORD_TOKEN"),
		bot.WithRestClientConfigOpts(
			rest.WithURL(os.Args[1]+"/api/v10"),
			// The default of two idle connections would make it dial for most replies.
			rest.WithHTTPClient(&http.Client{Transport: gatewayBot{&http.Transport{MaxIdleConnsPerHost: 64}, os.Getenv("DISCORD_TOKEN")}}),
		),
		bot.WithGatewayConfigOpts(
			gateway.WithIntents(gateway.IntentGuilds, gateway.IntentGuildMessages, gateway.IntentMessageContent),
			gateway.WithCompress(false),
		),
		// Otherwise each reply would hold up the gateway.
		bot.WithEventManagerConfigOpts(bot.WithAsyncEventsEnabled()),
		bot.WithEventListenerFunc(ping),
	)
	if err != nil {
		return err
	}
	if err := client.OpenGateway(ctx); err != nil {
		return err
	}
	<-ctx.Done()
	client.Close(context.Background())
	return nil
}

func ping(m *events.MessageCreate) {
	if m.Message.Author.Bot || m.Message.Content != "!ping" {
		return
	}
	if _, err := m.Client().Rest().CreateMessage(m.ChannelID, discord.MessageCreate{Content: "Pong!"}); err != nil {
		log.Print(err)
	}
}

// gatewayBot asks for the gateway's address by the route that the fake Discord serves.
type gatewayBot struct {
	next  http.RoundTripper
	token string
}

func (g gatewayBot) RoundTrip(req *http.Request) (*http.Response, error) {
	if req.URL.Path == "/api/v10/gateway" {
		req = req.Clone(req.Context())
		req.URL.Path += "/bot"
		req.Header.Set("Authorization", "Bot "+g.token)
	}
	return g.next.RoundTrip(req)
}
