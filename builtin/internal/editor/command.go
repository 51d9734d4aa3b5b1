package editor

import (
	"github.com/usher-bot/usher/builtin/internal/editor/pass"
	"github.com/usher-bot/usher/builtin/internal/pm"
	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
)

// pretendPlatform is that of the pretend server, where the editor needs no config.
const pretendPlatform = "console"

type editorArgs struct {
	End bool `arg:"end,flag" help:"End all your links and sessions for this server"`
	target.GuildFlag
}

// Command returns the subcommand editor of pm.
func (e *Editor) Command() framework.CommandExecutor {
	return framework.Typed(framework.Metadata{
		Name:        "editor",
		Node:        pm.ListNode,
		Description: "Get a private link to the web editor",
		Help:        "The editor shows who can do what, and whom a change would affect. Whoever has the link acts as you.",
	}, e.run)
}

func (e *Editor) run(c *framework.Context, a editorArgs) error {
	t, err := target.Server(c, e.host, a.GuildFlag)
	if err != nil {
		return err
	}
	scope, _ := e.host.Scope(c, t.Bot, t.Scope.Guild) // the built-ins are never off
	book := e.book(scope)
	request := c.Request()
	request.Place = t.Place("")
	switch {
	case a.End:
		if err := book.EndAll(c, c.Message.Sender.ID); err != nil {
			return err
		}
		return c.Replyf("Your links and sessions for the editor have ended.")
	case e.listen == "" && c.Bot.Platform() != pretendPlatform:
		return framework.UserErrorf("The web editor is off. The bot's operator turns it on with `listen` under `[web]` in the config.")
	case t.Guild == nil:
		return framework.UserErrorf("This process does not serve that server. Ask for the link there.")
	case !e.host.Permissions().Check(c, pm.ListNode, &request).Allowed:
		return framework.UserErrorf("The editor needs %s in the whole server, and you hold it only in a part.", framework.Code(pm.ListNode))
	}
	if err := e.Start(); err != nil {
		return err
	}
	m := c.Message
	secret, err := book.NewLink(c, pass.Pass{User: m.Sender.ID, Bot: t.Bot.Name(), Locale: m.Locale, Operator: m.Operator})
	if err != nil {
		return err
	}
	link := e.public.JoinPath("g", t.Scope.Guild, "enter").String() + "#" + secret
	return deliver(c, c.T("Your link to the editor for %s. It works once, within %s. Whoever opens it acts as you, so keep it to yourself.",
		framework.Escape(t.Guild.Name), c.Duration(pass.LinkLife))+"\n"+link)
}

// deliver shows text to the sender alone.
func deliver(c *framework.Context, text string) error {
	if m := c.Message; m.Console || m.GuildID == "" || m.Text == "" {
		_, err := c.Respond(framework.Reply{Text: text, Private: m.Text == ""}) // only a slash command has no text
		return err
	}
	if _, err := c.SendDM(c.Message.Sender.ID, framework.Reply{Text: text}); err != nil {
		c.Log.Debug().Err(err).Msg("cannot send a link to the editor")
		return framework.UserErrorf("I cannot send you a DM. Use `/pm editor`, whose answer only you can see.")
	}
	return c.Replyf("I have sent you the link by DM.")
}

func (e *Editor) book(scope *framework.Scope) pass.Book {
	return pass.Book{Bucket: scope.GuildStorage(), Now: e.host.Now()}
}
