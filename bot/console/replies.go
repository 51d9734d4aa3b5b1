package console

import (
	"strings"
	"time"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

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
	if post.Edited {
		text = "(edited) " + text
	}
	err := c.screen.reply(strings.Join(label, " in "), text)
	if here := c.components.Buttons(c.where().ChannelID); len(here) > 0 && !c.pressTaught.Swap(true) {
		c.screen.hint("To press a button, type :press " + here[0].Label)
	}
	return err
}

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
