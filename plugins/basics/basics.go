// Package basics is the plugin with ping, echo, args, roll and say. It is the
// example of commands and their arguments.
package basics

import (
	"embed"
	"encoding/json"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

//go:embed locales
var catalogs embed.FS

// Plugin is the basics plugin.
type Plugin struct{}

// Manifest opens the user tier, which is all but say, to everyone.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:        "basics",
		Description: "Small commands to try the bot with",
		Grants:      framework.ForEveryone("basics.command.user*"),
		Catalogs:    catalogs,
	}
}

// Setup registers the commands.
func (Plugin) Setup(h *framework.Host) error {
	h.Command(framework.Typed(framework.Metadata{Name: "ping", Description: "See if the bot is there"}, ping))
	h.Command(framework.Typed(framework.Metadata{Name: "echo", Description: "Repeat your text"}, echo))
	h.Command(args{})
	h.Command(framework.Typed(framework.Metadata{
		Name:        "roll",
		Description: "Roll a die",
		Help:        "Try `{{PREFIX}}roll 20`, `{{PREFIX}}roll 2d6+3`, or `{{PREFIX}}roll 4d6kh3` to keep the highest three.",
		Cooldown:    framework.Cooldown{Wait: 3 * time.Second},
	}, roll))
	h.Command(framework.Typed(framework.Metadata{
		Name:        "say",
		Description: "Post as the bot in a channel",
		Help:        "The channel must be one of this server in which you may write. The post pings nobody.",
		Tier:        permissions.TierAdmin,
		Where:       framework.GuildOnly,
	}, say))
	return nil
}

func ping(c *framework.Context, _ struct{}) error { return c.Replyf("Pong!") }

type echoArgs struct {
	Text string `arg:"text,rest" help:"What to repeat"`
}

func echo(c *framework.Context, a echoArgs) error {
	if strings.TrimSpace(a.Text) == "" {
		return framework.UserErrorf("There is nothing to repeat: the text is blank.")
	}
	_, err := c.Post("", framework.Reply{Text: a.Text})
	return err
}

type rollArgs struct {
	Dice dice `arg:"sides,rest" help:"Number of sides, or dice such as 2d6+3" default:"6"`
}

func roll(c *framework.Context, a rollArgs) error {
	total, working := a.Dice.roll()
	if len(a.Dice) == 1 && a.Dice[0].count == 1 {
		return c.Replyf("You rolled %d.", total)
	}
	return c.Replyf("You rolled %d: %s", total, working)
}

type sayArgs struct {
	Channel framework.Channel `arg:"channel" help:"Where to post"`
	Text    string            `arg:"text,rest" help:"What to post"`
}

func say(c *framework.Context, a sayArgs) error {
	if strings.TrimSpace(a.Text) == "" {
		return framework.UserErrorf("There is nothing to post: the text is blank.")
	}
	if _, err := c.Post(a.Channel.ID, framework.Reply{Text: a.Text}); err != nil {
		return err
	}
	_, err := c.Respond(framework.Reply{Text: c.T("Posted in <#%s>.", a.Channel.ID), Private: true})
	return err
}

// args is a command written by hand, which reads its tokens itself.
type args struct{}

func (args) Metadata() framework.Metadata {
	return framework.Metadata{
		Name:        "args",
		Description: "Show how your text splits into words",
		Help:        "Spaces separate words, and double quotes join them. Try `{{PREFIX}}args \"red fox\" runs`.",
	}
}

func (args) Execute(c *framework.Context) error {
	tokens, err := c.Tokens()
	if err != nil {
		return err
	}
	var out strings.Builder
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false) // or the brackets of a mention would be spelt as \u003c
	if err := encoder.Encode(append([]string{}, tokens...)); err != nil {
		return err
	}
	_, err = c.Post("", framework.Reply{Text: strings.TrimSpace(out.String())})
	return err
}
