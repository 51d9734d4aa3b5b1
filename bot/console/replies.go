package console

import (
	"context"
	"strings"
	"time"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

// responder answers a line, or else the use of a component or form. It keeps the answers
// to the operator of real bots on the terminal, whichever channel they act in.
func (c *Console) responder(inbox *framework.Inbox, used *pretend.Component) framework.Responder {
	bot, seat, messageID := inbox.Bot(), c.where(), ""
	if used != nil {
		messageID = used.MessageID
	}
	return func(ctx context.Context, reply framework.Reply) (string, error) {
		switch {
		case reply.Form != nil:
			return "", c.openForm(&filling{form: reply.Form, bot: bot, messageID: messageID})
		case c.server != nil && used == nil:
			return pretend.Responder(bot, seat.ChannelID)(ctx, reply)
		case c.server != nil:
			return c.server.InteractionResponder(bot.Name(), seat.ChannelID, messageID)(ctx, reply)
		}
		post := pretend.Post{Reply: reply, Bot: bot.Name(), ChannelID: seat.ChannelID, ID: c.nextID()}
		if reply.Replace && messageID != "" {
			post.ID, post.Edited = messageID, true
		}
		return post.ID, c.render(post, c.names(bot), "")
	}
}

// show writes a post, with its channel if that is not the console's.
func (c *Console) show(post pretend.Post) error {
	if c.server == nil {
		return c.render(post, nil, "")
	}
	var elsewhere string
	if post.ChannelID != c.where().ChannelID && post.ChannelID != framework.ConsoleChannel {
		elsewhere = c.server.ChannelName(post.ChannelID)
	}
	return c.render(post, c.server.Names(), elsewhere)
}

func (c *Console) render(post pretend.Post, names pretend.Names, elsewhere string) error {
	c.components.Add(post)
	if len(post.Files) > 0 {
		c.mu.Lock()
		c.lastFile = &post.Files[len(post.Files)-1]
		c.mu.Unlock()
	}
	var label []string
	if c.manyBots.Load() && post.Bot != "" {
		label = append(label, post.Bot)
	}
	if elsewhere != "" {
		label = append(label, elsewhere)
	}
	text := names.Render(post.Reply, time.Now())
	if post.Edited && !post.Replace {
		text = "(edited) " + text
	}
	err := c.screen.reply(strings.Join(label, " in "), text)
	if here := c.components.Buttons(c.where().ChannelID); len(here) > 0 && !c.pressTaught.Swap(true) {
		c.screen.hint("To press a button, type :press " + here[0].Label)
	}
	if len(c.components.Menus(c.where().ChannelID)) > 0 && !c.chooseTaught.Swap(true) {
		c.screen.hint("To use a menu, type :choose and your choices, with commas between them.")
	}
	return err
}

func (c *Console) showReaction(bot, emoji string) { c.showAudit(bot, "reacted with "+emoji) }

func (c *Console) showDeletion(bot string, messageIDs ...string) {
	if c.components.Remove(messageIDs...); len(messageIDs) == 1 {
		c.showAudit(bot, "deleted the message") // of several, the audit log tells
	}
}

func (c *Console) showAudit(bot, entry string) { c.screen.note("(" + bot + " " + entry + ")") }

// names returns what can be mentioned where the console is. Of a real guild it
// leaves out the members, as each would take a request.
func (c *Console) names(bot *framework.Bot) pretend.Names {
	if c.server != nil {
		return c.server.Names()
	}
	names := pretend.Names{}
	if guild, ok := bot.Adapter().Guild(c.where().GuildID); ok {
		names.AddGuild(guild)
	}
	return names
}
