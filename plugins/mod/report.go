package mod

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/usher-bot/usher/framework"
)

// longestQuote keeps a report within one embed, even if every character is escaped.
const longestQuote = 1000

type reportForm struct {
	Reason string `arg:"reason,rest" label:"What is wrong with it?" max:"500"`
}

// reportChannel returns where reports go, if they can.
func (m *moderator) reportChannel(c *framework.Context) (string, error) {
	set := m.settings.Get(&c.Scope)
	id := cmp.Or(set.Reports.ID, set.Log.ID)
	if id == "" {
		return "", framework.UserErrorf("This server takes no reports yet. An admin can choose their channel with %s.",
			framework.Code(c.Prefix()+"plugin set mod reports #channel"))
	}
	return id, c.RequireBotCanPost(id)
}

func (m *moderator) report(c *framework.Context, target framework.Message) error {
	if _, err := m.reportChannel(c); err != nil {
		return err
	}
	return framework.OpenForm(c, c.T("Report a message"), reportForm{}, func(c *framework.Context, form reportForm) error {
		channelID, err := m.reportChannel(c)
		if err != nil {
			return err
		}
		if _, err := c.Send(channelID, framework.Reply{Embeds: []framework.Embed{reportEntry(c, target, form.Reason)}}); err != nil {
			return err
		}
		_, err = c.Respond(framework.Reply{Text: c.T("Thank you. The moderators have your report."), Private: true})
		return err
	})
}

// reportEntry quotes the message, as its author may delete or edit it.
func reportEntry(c *framework.Context, target framework.Message, reason string) framework.Embed {
	s, channelID := c.For(""), cmp.Or(target.ChannelID, c.Message.ChannelID)
	parts := append([]string{target.Text}, target.OtherText...)
	for _, file := range target.Attachments {
		parts = append(parts, "["+file.Name+"]")
	}
	quote := []rune(strings.TrimSpace(strings.Join(parts, " ")))
	if len(quote) > longestQuote {
		quote = append(quote[:longestQuote], '…')
	}
	return framework.Embed{Description: strings.Join([]string{
		s.T("<@%s> reports a message of <@%s> in <#%s>.", c.Message.Sender.ID, target.Sender.ID, channelID),
		s.T("Reason: %s", framework.Escape(reason)),
		s.T("Message: %s", framework.Escape(string(quote))),
		fmt.Sprintf("https://discord.com/channels/%s/%s/%s", c.GuildID, channelID, target.ID),
	}, "\n")}
}
