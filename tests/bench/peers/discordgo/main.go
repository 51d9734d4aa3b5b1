// Discordgo is the bot that Usher is measured against: discordgo with one handler
// and no permissions. It reads DISCORD_TOKEN, and takes the API's address as its
// only argument.
package main

import (
	"context"
	"log"
	"net/http"
	"net/url"
	"os"
	"os/signal"

	"github.com/bwmarrin/discordgo"
)

func main() {
	if err := run(); err != nil {
		log.Fatal(err)
	}
}

func run() error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	api, err := url.Parse(os.Args[1])
	if err != nil {
		return err
	}
	session, err := discordgo.New("Bot " + os.Getenv("DISCORD_TOKEN"))
	if err != nil {
		return err
	}
	// The default of two idle connections would make it dial for most replies.
	session.Client.Transport = redirect{api, &http.Transport{MaxIdleConnsPerHost: 64}}
	session.Identify.Intents = discordgo.IntentGuilds | discordgo.IntentGuildMessages | discordgo.IntentMessageContent
	discordgo.EndpointGateway = discordgo.EndpointGatewayBot // the one that the fake Discord serves
	session.AddHandler(ping)
	if err := session.Open(); err != nil {
		return err
	}
	<-ctx.Done()
	return session.Close()
}

func ping(s *discordgo.Session, m *discordgo.MessageCreate) {
	if m.Author.Bot || m.Content != "!ping" {
		return
	}
	if _, err := s.ChannelMessageSend(m.ChannelID, "Pong!"); err != nil {
		log.Print(err)
	}
}

// redirect sends to api what is meant for discord.com.
type redirect struct {
	api  *url.URL
	next http.RoundTripper
}

func (r redirect) RoundTrip(req *http.Request) (*http.Response, error) {
	address, out := *req.URL, *req
	address.Scheme, address.Host = r.api.Scheme, r.api.Host
	out.URL, out.Host = &address, ""
	return r.next.RoundTrip(&out)
}
