package framework_test

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// Greeter is a whole plugin.
type Greeter struct{}

func (Greeter) Manifest() framework.Manifest {
	return framework.Manifest{Name: "greeter", Grants: framework.ForEveryone("greeter.command.user*")}
}

func (Greeter) Setup(h *framework.Host) error {
	type args struct {
		Name string `arg:"name,rest" help:"Whom to greet" default:"world"`
	}
	h.Command(framework.Typed(framework.Metadata{Name: "greet", Description: "Say hello"},
		func(c *framework.Context, a args) error { return c.Replyf("Hello, %s!", a.Name) }))
	return nil
}

// chat prints what a plugin answers to an ordinary member. A plugin's own tests
// use package bot/bottest for this.
func chat(p framework.Plugin, lines ...string) {
	ctx, store := context.Background(), storage.NewMemory()
	router, err := framework.NewRouter(ctx, framework.Options{
		Store:       store,
		Permissions: permissions.New(store, permissions.Options{}),
		Plugins:     []framework.Plugin{p},
		Bots:        []framework.BotOptions{{Name: "main", Adapter: platform{"<@100>"}}},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	defer router.Close(ctx)
	for _, line := range lines {
		message := framework.Message{GuildID: "1", ChannelID: "11", Sender: framework.Member{ID: "5"}, Text: line}
		<-router.Inboxes()[0].HandleMessage(message, func(_ context.Context, reply framework.Reply) (string, error) {
			fmt.Println(reply.Text)
			return "", nil
		})
	}
}

func Example() {
	chat(Greeter{}, "!greet", "!Greet dear reader")
	// Output:
	// Hello, world!
	// Hello, dear reader!
}

func ExampleTyped() {
	type args struct {
		Who    framework.Member `arg:"who"`
		For    time.Duration    `arg:"for,flag" default:"10m" max:"1d"`
		Reason string           `arg:"reason,rest,optional"`
	}
	mute := framework.Typed(framework.Metadata{Name: "mute", Description: "Mute a member"},
		func(c *framework.Context, a args) error {
			return c.Replyf("%s, for %s: %s", a.Who.Name, a.For, a.Reason)
		})

	chat(with("mod", mute), "!mute <@5> --for 1h30m too loud", "!mute <@5> --for=1w")
	// Output:
	// alice, for 1h30m0s: too loud
	// `--for` must be a duration of at most 1d, written like 90s, 1h30m or 2d, not `1w`.
	// Usage: `!mute <who> [--for <duration>] [reason...]`
}

func ExampleGroup() {
	done := func(c *framework.Context, _ struct{}) error { return c.Reply("Ran " + c.Command.Node) }
	music := framework.Group(framework.Metadata{Name: "music", Description: "Play music", Subcommands: []framework.CommandExecutor{
		framework.Typed(framework.Metadata{Name: "play", Description: "Start playing"}, done),
		framework.Typed(framework.Metadata{Name: "clear", Description: "Empty the queue", Tier: permissions.TierAdmin}, done),
	}})

	chat(with("jukebox", music), "!music play", "!music clear", "!music")
	// Output:
	// Ran jukebox.command.music.play
	// You need jukebox.command.music.clear to use music clear.
	// `!music` needs one of these after it:
	// `play`: Start playing
}

// Color is an argument type of a plugin's own.
type Color struct{ R, G, B uint8 }

func (color *Color) ParseArg(_ *framework.Context, text string) error {
	if _, err := fmt.Sscanf(text, "#%02x%02x%02x", &color.R, &color.G, &color.B); err != nil {
		return framework.UserErrorf("%s is no color. Write one like #ff8800.", framework.Code(text))
	}
	return nil
}

func ExampleArgParser() {
	paint := framework.Typed(framework.Metadata{Name: "paint", Description: "Paint the wall"},
		func(c *framework.Context, a struct{ Color Color }) error { return c.Replyf("%+v", a.Color) })

	chat(with("decor", paint), "!paint #ff8800", "!paint orange")
	// Output:
	// {R:255 G:136 B:0}
	// `color`: `orange` is no color. Write one like #ff8800.
	// Usage: `!paint <color>`
}

func ExampleListener() {
	setup := func(h *framework.Host) {
		h.Listen(framework.Listener{Handle: func(c *framework.Context) error {
			if c.Raw != strings.ToUpper(c.Raw) {
				return nil
			}
			c.Stop()
			return c.Reply("No shouting.")
		}})
		h.Command(says(named("ping"), "Pong"))
	}

	chat(open("library", setup), "!PING", "!ping")
	// Output:
	// No shouting.
	// Pong
}

func ExampleCode() {
	fmt.Println("No tag is named " + framework.Code("a`\n# b") + ".")
	// Output: No tag is named `aˋ # b`.
}

func ExampleEscape() {
	fmt.Println("**" + framework.Escape("*star*") + "**")
	// Output: **\*star\***
}
