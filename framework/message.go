package framework

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework/internal/markdown"
	"github.com/usher-bot/usher/framework/internal/token"
)

// handleMessage takes a message from the listeners to the command's name.
func (a *arrival) handleMessage() Outcome {
	router := a.bot.router
	if !a.isNew() {
		return OutcomeIgnored
	}
	line, isCommand := a.commandLine()
	stopped := a.listen()
	if !stopped {
		if outcome, taken := a.answerQuestion(line, isCommand); taken {
			return outcome
		}
	}
	if !isCommand || !router.repeats.MayRun(a.delivery()) {
		return OutcomeIgnored
	}
	if token.TrimLeft(line) == "" {
		if _, mentioned := a.bot.cutMention(a.message); !mentioned {
			return OutcomeIgnored
		}
		prefix := a.bot.Prefix(a.message.GuildID)
		return a.conclude(router.plugins[0], "hint", refuse(OutcomeUsage, "My prefix here is %s. Try %s.", Code(prefix), Code(prefix+"help")))
	}
	name, rest := a.cutName(line)
	outcome := a.dispatch(name, rest, stopped)
	// A command that ran out of time may still be doing its work.
	if outcome == OutcomeOK || outcome == OutcomeTimeout {
		router.repeats.MarkRun(a.delivery())
	}
	return outcome
}

// commandLine returns the text after the prefix or mention, if it is a command.
func (a *arrival) commandLine() (line string, isCommand bool) {
	m := a.message
	line, mentioned := a.bot.cutMention(m)
	a.direct = mentioned || m.GuildID == "" && !m.Console
	if m.Console && !mentioned && slices.ContainsFunc(a.bot.router.bots, func(other *Bot) bool {
		_, mentioned := other.cutMention(m)
		return mentioned
	}) {
		return "", false
	}
	optional := a.direct || m.Console
	// With the prefix p, an unprefixed ping must not turn into ing.
	if name, _ := token.CutWord(line); optional && len(a.bot.commands[token.Fold(name)]) > 0 {
		return line, true
	}
	prefix := a.bot.Prefix(m.GuildID)
	if rest, ok := token.CutPrefix(line, prefix); ok && (optional || !markdown.Formats(prefix, line)) {
		return rest, true
	}
	return line, optional
}

// cutName splits a command line into the command's name and the text after it.
func (a *arrival) cutName(line string) (name, rest string) {
	named := func(name string) []*Command { return a.bot.commands[token.Fold(name)] }
	name, rest = token.CutWord(line)
	switch bare := token.WithoutStop(name); {
	case len(named(name)) > 0:
	case len(named(bare)) > 0:
		name = bare
	case slices.ContainsFunc(a.addressed(), func(b *Bot) bool { return len(b.answering(bare, a.message.GuildID)) > 0 }):
	default:
		if head, tail, ok := token.CutName(line, func(head, tail string) bool {
			return slices.ContainsFunc(named(head), func(c *Command) bool { return c.takes(tail) })
		}); ok {
			name, rest = head, tail
		}
	}
	if commands := named(name); len(commands) == 1 {
		rest = commands[0].spaced(rest)
	}
	return name, rest
}

// takes reports whether text that touches the command's name could be meant for
// it. Otherwise the whole word, such as ping6 or pm2, is some other bot's command.
func (c *Command) takes(text string) bool {
	sub, _ := locateText(c, c.spaced(text))
	return sub != c || c.fallback != nil || c.Node != "" && (len(c.Params) > 0 || text == "")
}

// spaced puts a space after the name of a subcommand that text touches. Only a
// group needs it: a command that runs by itself takes such a word as an argument.
func (c *Command) spaced(text string) string {
	if len(c.Subcommands) == 0 {
		return text
	}
	word, rest := token.CutWord(text)
	if sub := c.subcommand(word); sub != nil {
		return text[:len(text)-len(rest)] + sub.spaced(rest)
	}
	name, rest, ok := token.CutName(text, func(name, rest string) bool {
		sub := c.subcommand(name)
		return c.Node == "" && sub != nil && sub.takes(rest)
	})
	if !ok {
		return text
	}
	return name + " " + c.subcommand(name).spaced(rest)
}

// cutMention returns the message's text, without the mention of the bot that it
// may begin with.
func (b *Bot) cutMention(m Message) (text string, mentioned bool) {
	text = token.TrimLeft(m.Text)
	for _, mention := range b.adapter.Mentions(m.GuildID) {
		rest, ok := token.CutPrefix(text, mention)
		next, _ := utf8.DecodeRuneInString(rest)
		if !ok || !strings.HasSuffix(mention, ">") && (unicode.IsLetter(next) || unicode.IsDigit(next)) {
			continue
		}
		for _, mark := range []string{",", ":", "、"} {
			if after, ok := token.CutPrefix(token.TrimLeft(rest), mark); ok {
				return token.TrimLeft(after), true
			}
		}
		return token.TrimLeft(rest), true
	}
	return text, false
}

// locateText returns the subcommand that text names, and the text after it.
func locateText(command *Command, text string) (*Command, string) {
	word, rest := token.CutWord(text)
	if sub := cmp.Or(command.subcommand(word), command.subcommand(token.WithoutStop(word))); sub != nil {
		return locateText(sub, rest)
	}
	return command, strings.TrimLeftFunc(text, token.IsSpace)
}

func (m *Message) allText() string {
	if len(m.OtherText) == 0 {
		return m.Text
	}
	return strings.TrimPrefix(m.Text+"\n"+strings.Join(m.OtherText, "\n"), "\n")
}

func (m Message) clone() Message {
	m.Sender.Roles, m.OtherText = slices.Clone(m.Sender.Roles), slices.Clone(m.OtherText)
	m.Attachments, m.Reactions = slices.Clone(m.Attachments), maps.Clone(m.Reactions)
	if m.ReplyTo != nil {
		m.ReplyTo = new(m.ReplyTo.clone())
	}
	return m
}
