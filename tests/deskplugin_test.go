package tests

import (
	"strings"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const deskNode = "desk.use"

// desk is a plugin of the custom bot with each kind of interaction, all under one node.
type desk struct{}

func (desk) Manifest() framework.Manifest {
	return framework.Manifest{
		Name: "desk", Description: "Components, forms and questions",
		Nodes: []permissions.Node{{Name: deskNode, Description: "Use the desk"}}, Grants: framework.ForEveryone(deskNode),
	}
}

func (desk) Setup(h *framework.Host) error {
	meta := func(name, label string) framework.Metadata {
		return framework.Metadata{Name: name, Label: label, Description: "Try " + name, Node: deskNode}
	}
	command := func(name string, run func(*framework.Context) error) {
		h.Command(framework.Typed(meta(name, ""), func(c *framework.Context, _ struct{}) error { return run(c) }))
	}
	pick := framework.NewAction(h, "pick", deskNode, func(c *framework.Context, what string) error {
		return c.Replyf("%s picked %s %v", c.Message.Sender.Name, what, c.Selected)
	})
	command("panel", func(c *framework.Context) error { return sendPanel(c, pick) })
	command("ticket", openTicket)
	command("quiz", askTwice)
	h.Command(framework.MessageCommand(meta("quote", "Quote this"), quote))
	h.Command(framework.UserCommand(meta("who", "Who is this"), func(c *framework.Context, target framework.Member) error {
		return c.Replyf("%s has the roles %v", target.Name, target.Roles)
	}))
	return nil
}

func sendPanel(c *framework.Context, pick framework.Action[string]) error {
	_, err := c.Respond(framework.Reply{
		Text: "Pick.",
		Buttons: []framework.Button{
			{Label: "Tea", Emoji: "🍵", Action: pick.With("tea"), Anyone: true},
			{Label: "Mine", Emoji: "<a:mine:123>", Action: pick.With("own")},
		},
		Selects: []framework.Select{
			{Placeholder: "Fruit", Action: pick.With("fruit"), Max: 2, Options: []framework.SelectOption{{Label: "Fig"}, {Label: "李子", Value: "plum"}, {Label: "Lime"}}},
			{Placeholder: "User", Action: pick.With("user"), Kind: framework.SelectUsers},
			{Placeholder: "Role", Action: pick.With("role"), Kind: framework.SelectRoles},
			{Placeholder: "Channel", Action: pick.With("channel"), Kind: framework.SelectChannels},
		},
	})
	return err
}

type ticketForm struct {
	Story  string               `arg:"story,rest" label:"Story" help:"What happened"`
	Days   int                  `arg:"days" label:"Days" max:"30"`
	Kind   string               `arg:"kind" label:"Kind" choices:"bug,wish"`
	Helper framework.Member     `arg:"helper" label:"Helper"`
	Proof  framework.Attachment `arg:"proof" label:"Proof"`
}

func openTicket(c *framework.Context) error {
	return framework.OpenForm(c, "Ticket", ticketForm{}, func(c *framework.Context, f ticketForm) error {
		proof, err := f.Proof.Read(c)
		if err != nil {
			return err
		}
		return c.Replyf("Filed: %q %d %s %s %s", f.Story, f.Days, f.Kind, f.Helper.Name, proof)
	})
}

func askTwice(c *framework.Context) error {
	answer, err := c.Ask("Which colour?", patience)
	if err != nil {
		return err
	}
	sure, err := c.Confirm("Is it "+answer.Text+"?", patience)
	if err != nil {
		return err
	}
	return c.Replyf("Noted: %s, %t", answer.Text, sure)
}

func quote(c *framework.Context, target framework.Message) error {
	_, err := c.Respond(framework.Reply{Silent: true, Embeds: []framework.Embed{{
		Author: target.Sender.Name, Description: strings.ToUpper(target.Text),
		ThumbnailURL: "https://example.com/quote.png", Time: target.Sent.Truncate(time.Second),
	}}})
	return err
}

// handmade adds a menu as plugins did before Usher had right-click commands.
type handmade struct{}

func (handmade) Manifest() framework.Manifest {
	return framework.Manifest{Name: "handmade", Description: "A menu of its own"}
}

func (handmade) Setup(h *framework.Host) error {
	// A plugin can answer its menu only by this event, so listening is what tells of one.
	discord.On(h, func(*framework.Scope, *discordgo.InteractionCreate) error { return nil })
	h.Command(framework.Typed(framework.Metadata{Name: "handmade", Description: "Register the menu"}, registerByHand))
	return nil
}

func registerByHand(c *framework.Context, _ struct{}) error {
	adapter, _ := discord.From(c.Bot)
	app, err := adapter.Session().Application("@me")
	if err == nil {
		_, err = adapter.Session().ApplicationCommandCreate(app.ID, "", &discordgo.ApplicationCommand{Type: discordgo.MessageApplicationCommand, Name: "By hand"})
	}
	if err != nil {
		return err
	}
	return c.Reply("Registered.")
}
