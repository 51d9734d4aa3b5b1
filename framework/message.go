package framework

import (
	"cmp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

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
	if !isCommand || !router.repeats.MayRun(a.delivery()) {
		return OutcomeIgnored
	}
	if token.TrimLeft(line) == "" {
		if _, mentioned := a.bot.cutMention(a.message); !mentioned {
			return OutcomeIgnored
		}
		prefix := a.bot.Prefix(a.message.GuildID)
		return a.conclude(&router.opts.Log, "hint", refuse(OutcomeUsage, "My prefix here is %s. Try %s.", Code(prefix), Code(prefix+"help")))
	}
	name, rest := token.CutWord(line)
	if bare := token.WithoutStop(name); len(a.bot.commands[token.Fold(name)]) == 0 && len(a.bot.commands[token.Fold(bare)]) > 0 {
		name = bare
	}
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
	if rest, ok := token.CutPrefix(line, a.bot.Prefix(m.GuildID)); ok {
		return rest, true
	}
	return line, optional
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
