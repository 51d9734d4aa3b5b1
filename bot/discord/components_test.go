package discord

import (
	"regexp"
	"testing"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/framework"
)

const modalSubmit = 5

func firstID(call string) string { return regexp.MustCompile(`usher:[^},]+`).FindString(call) }

func listening(p plugin) plugin {
	return func(h *framework.Host) {
		p(h)
		On(h, func(*framework.Scope, *discordgo.InteractionCreate) error { return nil })
	}
}

func opensForm(after time.Duration) plugin {
	type ticket struct {
		Subject string `arg:"subject" label:"Subject" max:"9"`
	}
	return command("go", func(c *framework.Context, _ struct{}) error {
		time.Sleep(after)
		return framework.OpenForm(c, "Ticket", ticket{}, func(c *framework.Context, t ticket) error {
			_, err := c.Respond(framework.Reply{Text: "got:" + t.Subject, Replace: true})
			return err
		})
	})
}

func (r *rig) submit(id, subject string, fields ...string) {
	r.interact(modalSubmit, `{"custom_id":"`+id+`","components":[{"type":18,"id":1,"component":{"type":4,"id":2,"custom_id":"subject","value":"`+subject+`"}}]}`, fields...)
}

func TestAFormIsTheFirstResponseAndComesBackWhenRefused(t *testing.T) {
	bubble(t, listening(opensForm(0)), func(r *rig) {
		r.interact(slashCommand, `{"type":1,"name":"go"}`)
		r.submit(firstID(r.expect("callback type:9 title:Ticket label:Subject max_length:9")[0]), "far-too-long", `"message":null`)
		r.interact(buttonPress, `{"component_type":2,"custom_id":"`+firstID(r.expect("callback type:4 Edit flags:64")[0])+`"}`)
		r.submit(firstID(r.expect("callback type:9 value:far-too-long ~max_length")[0]), "help")
		r.expect("callback type:7 got:help")
	})
}

func TestAFormThatNoMessageOpenedHasNoneToReplace(t *testing.T) {
	bubble(t, opensForm(0), func(r *rig) {
		r.interact(slashCommand, `{"type":1,"name":"go"}`)
		r.submit(firstID(r.expect("type:9")[0]), "help", `"message":null`)
		r.expect("callback type:4 got:help")
	})
}

func TestAfterADeferralAButtonOpensTheForm(t *testing.T) {
	bubble(t, opensForm(2*time.Second), func(r *rig) {
		r.interact(slashCommand, `{"type":1,"name":"go"}`)
		r.expect("callback {type:5}", "PATCH", "POST webhooks Open custom_id flags:64", "DELETE")
	})
}

func TestWhatAPluginMadeByHandIsLeftToIt(t *testing.T) {
	use := func(r *rig) {
		r.interact(modalSubmit, `{"custom_id":"own","components":[{"type":18,"component":{"type":23,"custom_id":"a","value":true}}]}`)
		r.interact(buttonPress, `{"component_type":3,"custom_id":"own","values":["a"]}`)
		r.interact(slashCommand, `{"type":3,"name":"Own"}`)
	}
	bubble(t, listening(opensForm(0)), func(r *rig) {
		use(r)
		r.expect()
	})
	bubble(t, opensForm(0), func(r *rig) {
		use(r)
		r.expect("form expired", "expired", "not available")
	})
}

func TestRightClickCommandsGoByLabelAndKind(t *testing.T) {
	menus := func(h *framework.Host) {
		h.Command(framework.MessageCommand(framework.Metadata{Name: "quote", Label: "Look at", Description: "d"}, func(c *framework.Context, m framework.Message) error {
			return c.Replyf("%s|%s|%s|%t", m.ID, m.GuildID, m.Text, m.Sender.Bot)
		}))
		h.Command(framework.UserCommand(framework.Metadata{Name: "who", Label: "Look at", Description: "d"}, func(c *framework.Context, m framework.Member) error {
			return c.Replyf("%s|%s", m.Name, m.Roles)
		}))
	}
	const target = `{"id":"90","channel_id":"21","content":"hi","webhook_id":"3","author":{"id":"3"},"components":[{"type":17}]}`
	bubble(t, listening(menus), func(r *rig) {
		r.interact(slashCommand, `{"type":3,"name":"Look at","target_id":"90","resolved":{"messages":{"90":`+target+`}}}`)
		r.expect("callback 90|1|hi|true")
		r.interact(slashCommand, `{"type":2,"name":"Look at","target_id":"61","resolved":{"users":{"61":{"id":"61"}},"members":{"61":{"nick":"Bob","roles":["12"]}}}}`)
		r.expect("callback Bob|[12]")
		r.say("!quote", `"type":19,"referenced_message":`+target)
		r.expect("messages 90|1|hi|true")
		r.say("!quote", `"type":19,"referenced_message":null`)
		r.expect("messages as a reply")
	})
}

func TestASlashCommandThatAsksCanStillAnswerLater(t *testing.T) {
	ask := command("go", func(c *framework.Context, _ struct{}) error {
		_, err := c.Ask("Name?", time.Minute)
		return err
	})
	bubble(t, ask, func(r *rig) {
		r.interact(slashCommand, `{"type":1,"name":"go"}`)
		r.expect("callback Name?")
		time.Sleep(time.Minute)
		r.expect("POST webhooks/8/tok stopped waiting")
	})
}

func TestASilentAnswerIsNotPrivate(t *testing.T) {
	slow := command("go", func(c *framework.Context, _ struct{}) error {
		time.Sleep(2 * time.Second)
		_, err := c.Respond(framework.Reply{Text: "psst", Silent: true})
		return err
	})
	bubble(t, slow, func(r *rig) {
		r.interact(slashCommand, `{"type":1,"name":"go"}`)
		r.expect("{type:5}", "PATCH psst ~flags")
		r.say("!go")
		r.expect("messages psst flags:4096")
	})
}
