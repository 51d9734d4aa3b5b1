package tests

import (
	"crypto/rand"
	"fmt"
	"slices"
	"strings"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

// chat is one person in one channel.
type chat struct {
	*world
	user    *fake.User
	channel *fake.Channel
}

// as returns the user's chat in #general.
func (w *world) as(user *fake.User) chat { return chat{w, user, w.general} }

func (c chat) in(channel *fake.Channel) chat { return chat{c.world, c.user, channel} }

func (c chat) say(text string) *fake.Message { return c.user.Say(c.channel, text) }

// ask says something, and returns the next post.
func (c chat) ask(text string) reply {
	c.t.Helper()
	c.say(text)
	return c.next()
}

func (c chat) askf(format string, args ...any) reply {
	c.t.Helper()
	return c.ask(fmt.Sprintf(format, args...))
}

func (c chat) askInReply(to *fake.Message, text string) reply {
	c.t.Helper()
	c.user.Send(c.channel, fake.Draft{Content: text, ReplyTo: to})
	return c.next()
}

// next returns the next post, which must ping nobody.
func (c chat) next() reply {
	c.t.Helper()
	return c.nextPinging().wantNoPings()
}

func (c chat) nextPinging() reply {
	c.t.Helper()
	post, err := c.channel.Posts.Next(soon(c.t))
	if err != nil {
		c.t.Fatalf("no post in #%s: %v", c.channel.Name, err)
	}
	return reply{post, c.t}
}

// wantSilence checks that nothing the user has said is still to be answered. A
// sender's commands run in order, so such an answer would come before the echo.
func (c chat) wantSilence() {
	c.t.Helper()
	marker := rand.Text()
	c.askf("%s echo %s", c.bot.Mention(), marker).want(marker)
}

// awaitMenu waits until the client offers a command. The bot registers them while
// it already answers typed ones.
func (c chat) awaitMenu(name string) {
	c.t.Helper()
	eventually(c.t, "the registration of "+name, func() bool {
		return slices.ContainsFunc(c.bot.Commands(), func(offered fake.Command) bool { return offered.Name == name })
	})
}

// call calls a slash command.
func (c chat) call(name string, args fake.Args) *fake.Interaction {
	c.t.Helper()
	c.awaitMenu(strings.Fields(name)[0])
	return c.interact(c.user.Slash(c.bot, c.channel, name, args))
}

// slash calls a slash command, and returns its answer.
func (c chat) slash(name string, args fake.Args) reply {
	c.t.Helper()
	return c.answer(c.call(name, args))
}

func (c chat) press(r reply, label string) reply {
	c.t.Helper()
	return c.answer(c.interact(c.user.Press(r.Message, label)))
}

func (c chat) choose(r reply, placeholder string, choices ...any) reply {
	c.t.Helper()
	return c.answer(c.interact(c.user.Choose(r.Message, placeholder, choices...)))
}

func (c chat) rightClick(name string, target any) reply {
	c.t.Helper()
	c.awaitMenu(name)
	return c.answer(c.interact(c.user.RightClick(c.bot, c.channel, name, target)))
}

// modal returns the form that an interaction opens. On a busy machine the bot may have
// deferred by then, and offers a button for it.
func (c chat) modal(i *fake.Interaction, err error) *fake.Modal {
	c.t.Helper()
	answer, err := c.interact(i, err).Answers.Next(soon(c.t))
	if answer.Kind == fake.Deferred {
		return c.modal(c.user.Press(c.answer(i).Message, "Open the form"))
	}
	if answer.Kind != fake.Opened {
		c.t.Fatalf("the interaction got %+v (%v), want a modal", answer.Message, err)
	}
	return answer.Modal
}

func (c chat) openBySlash(name string) *fake.Modal {
	c.t.Helper()
	return c.modal(c.call(name, nil), nil)
}

func (c chat) submit(m *fake.Modal, fill fake.Fill) reply {
	c.t.Helper()
	return c.answer(c.interact(m.Submit(fill)))
}

// suggestions returns the values offered for the argument that is a [fake.Typing].
func (c chat) suggestions(name string, args fake.Args) []string {
	c.t.Helper()
	var values []string
	for _, choice := range c.awaitAnswer(c.call(name, args), fake.Suggested).Choices {
		values = append(values, fmt.Sprint(choice.Value))
	}
	return values
}

func (c chat) interact(i *fake.Interaction, err error) *fake.Interaction {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
	c.secrets = append(c.secrets, i.Token)
	return i
}

// answer skips a deferral, which a busy machine can cause at any time, and the
// note that ends a public deferral when the answer is private.
func (c chat) answer(i *fake.Interaction) reply {
	c.t.Helper()
	answer, err := i.Answers.Until(soon(c.t), func(a fake.Answer) bool {
		return a.Kind == fake.Replied || a.Kind == fake.Edited && a.Message.Content != "Answered in private."
	})
	if err != nil {
		c.t.Fatalf("the interaction got only %v: %v", i.Answers.All(), err)
	}
	return reply{answer.Message, c.t}.wantNoPings()
}

func (c chat) awaitAnswer(i *fake.Interaction, kind fake.AnswerKind) fake.Answer {
	c.t.Helper()
	answer, err := i.Answers.Next(soon(c.t))
	if err != nil || answer.Kind != kind {
		c.t.Fatalf("the interaction got %+v (%v), want %q", answer, err, kind)
	}
	return answer
}

// export returns the file that pm export sends.
func (c chat) export() string {
	c.t.Helper()
	return c.ask("!pm export").file()
}
