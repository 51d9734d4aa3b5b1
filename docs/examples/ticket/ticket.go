// Ticket takes requests for the staff. It is the example of a form.
package main

import (
	"github.com/usher-bot/usher/docs/examples/internal/demo"
	"github.com/usher-bot/usher/framework"
)

func main() { demo.Main(Plugin{}, "plugin set ticket inbox #announcements, then ticket") }

// Plugin is the ticket plugin.
type Plugin struct{}

// Manifest describes the plugin.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{Name: "ticket", Grants: framework.ForEveryone("ticket.*")}
}

type settings struct {
	Inbox framework.Channel `setting:"inbox" help:"Where the staff read tickets"`
}

type ticket struct {
	Topic   string `label:"Topic" choices:"question,bug,appeal"`
	Subject string `label:"Subject" max:"80"`
	Details string `label:"Details" arg:"details,rest" min:"10" max:"1000"`
}

// Setup registers the setting and the command.
func (Plugin) Setup(h *framework.Host) error {
	all := framework.NewSettings[settings](h, nil)
	meta := framework.Metadata{Name: "ticket", Description: "Write to the staff", Where: framework.GuildOnly}
	h.Command(framework.Typed(meta, func(c *framework.Context, _ struct{}) error {
		inbox := all.Get(&c.Scope).Inbox
		if inbox.ID == "" {
			return framework.UserErrorf("An admin must first run `%splugin set ticket inbox #channel`.", c.Prefix())
		}
		return framework.OpenForm(c, "New ticket", ticket{Topic: "question"}, func(c *framework.Context, t ticket) error {
			card := framework.Embed{Author: c.Message.Sender.Name, Title: t.Subject, Description: t.Details, Footer: t.Topic}
			if _, err := c.Send(inbox.ID, framework.Reply{Embeds: []framework.Embed{card}}); err != nil {
				return err // the member gets the form back
			}
			_, err := c.Respond(framework.Reply{Text: "The staff have your ticket.", Private: true})
			return err
		})
	}))
	return nil
}
