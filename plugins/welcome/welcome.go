// Package welcome is the plugin that greets new members, and sees off those who
// leave. It is the example of listening to events.
package welcome

import (
	"cmp"
	"embed"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

//go:embed locales
var catalogs embed.FS

// Plugin is the welcome plugin.
type Plugin struct{}

// Manifest keeps the plugin off by default, as it needs a privileged intent.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{Name: "welcome", Description: "Greets new members", OffByDefault: true, Catalogs: catalogs}
}

const textHelp = "In the text, {user} is the member and {server} is the server's name. Leave it out to keep the one that there is."

// Setup registers the welcome command, and the listeners that make a bot ask for
// the members intent.
func (Plugin) Setup(h *framework.Host) error {
	h.Command(framework.Group(framework.Metadata{
		Name:        "welcome",
		Description: "Greet new members",
		Tier:        permissions.TierAdmin,
		Where:       framework.GuildOnly,
		Subcommands: []framework.CommandExecutor{
			framework.Typed(framework.Metadata{Name: "set", Description: "Choose the channel and the greeting", Help: textHelp}, greeting.set),
			framework.Typed(framework.Metadata{Name: "farewell", Description: "Choose the channel and the farewell", Help: textHelp}, farewell.set),
			framework.Typed(framework.Metadata{Name: "show", Description: "Show the greeting"}, show),
			framework.Typed(framework.Metadata{Name: "preview", Description: "See how a text would look, without saving it"}, preview),
			framework.Typed(framework.Metadata{Name: "off", Description: "Stop greeting"}, off),
		},
	}))
	framework.On(h, door{h}.joined)
	framework.On(h, changed)
	framework.On(h, left)
	return nil
}

type setArgs struct {
	Channel framework.Channel `arg:"channel" help:"Where to post it"`
	Text    string            `arg:"text,rest,optional" help:"What to post" max:"1000"`
}

func (k kind) set(c *framework.Context, a setArgs) error {
	old, err := k.load(&c.Scope)
	if err != nil {
		return err
	}
	if err := c.RequireMayPost(a.Channel.ID, framework.Reply{Text: cmp.Or(strings.TrimSpace(a.Text), old.Text)}); err != nil {
		return err
	}
	return k.change(c, func(n *notice) {
		n.ChannelID, n.Text = a.Channel.ID, cmp.Or(strings.TrimSpace(a.Text), n.Text)
	})
}

type offArgs struct {
	What kind `arg:"what" choices:"greeting,farewell" default:"greeting" help:"Which to stop; its text is kept"`
}

func off(c *framework.Context, a offArgs) error {
	return a.What.change(c, func(n *notice) { n.ChannelID = "" })
}

func show(c *framework.Context, _ struct{}) error {
	hello, err := greeting.load(&c.Scope)
	if err != nil {
		return err
	}
	goodbye, err := farewell.load(&c.Scope)
	if err != nil {
		return err
	}
	text := greeting.describe(c, hello)
	if goodbye.ChannelID != "" {
		text += "\n" + farewell.describe(c, goodbye)
	}
	return c.Reply(text)
}

type previewArgs struct {
	Text string `arg:"text,rest,optional" help:"The text to try; leave it out for the greeting" max:"1000"`
}

func preview(c *framework.Context, a previewArgs) error {
	n, err := greeting.load(&c.Scope)
	if err != nil {
		return err
	}
	n.Text = cmp.Or(strings.TrimSpace(a.Text), n.Text)
	_, err = c.Post("", framework.Reply{Text: greeting.render(&c.Scope, n, c.Message.Sender), Private: true})
	return err
}
