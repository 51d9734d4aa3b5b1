package framework

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework/internal/token"
)

// rawParam is the one option of a command that declares no arguments.
const rawParam = "arguments"

func (a *arrival) handleCall(call *Call) Outcome {
	a.call, a.direct = call, true
	if len(call.Path) == 0 || !a.bot.router.seen.isNew(a.bot, a.message) {
		return OutcomeIgnored
	}
	return a.dispatch(call.Path[0], "", false)
}

// names reports whether the call is for exactly this command, as it may not be
// when the sender's menu is out of date.
func (call *Call) names(command *Command) bool {
	extra := call.Path[min(len(call.Path), 1+strings.Count(command.Path, " ")):]
	return len(extra) == 0 || len(extra) == 1 && token.Fold(extra[0]) == token.Fold(command.SlashSelf)
}

// locate returns the part of command that the call names.
func (call *Call) locate(command *Command) *Command {
	command, _ = locateText(command, strings.Join(call.Path[1:], " "))
	return command
}

// inMenu returns the command whose options the slash menu shows: the first that
// has the call's name, rather than an alias of it. The bot must have one or the other.
func (b *Bot) inMenu(call *Call) *Command {
	name := token.Fold(call.Path[0])
	sharing := b.commands[name]
	return call.locate(sharing[max(0, slices.IndexFunc(sharing, func(c *Command) bool { return c.words[0] == name }))])
}

// checkOptions refuses an option that the menu's command lacks, as passing over
// it could turn a dry run into a real one.
func (call *Call) checkOptions(menu *Command) error {
	for name := range call.Options {
		if !slices.ContainsFunc(menu.Params, func(p Param) bool { return p.Name == name && p.Type != ParamAttachment }) {
			return refuse(OutcomeUsage, "There is no option %s. If your menu is out of date, restart Discord.", Code(name))
		}
	}
	return nil
}

// typed returns the call's options as they would be typed after the command in the menu.
func (call *Call) typed(menu *Command) string {
	var words, last []string
	for _, p := range menu.Params {
		value, given := call.Options[p.Name]
		if !p.List && p.style != restOfText {
			value = token.Quote(value)
		}
		switch {
		case !given:
		case p.style == flag:
			words = append(words, "--"+p.Name+"="+value)
		case p.style == keyword:
			words = append(words, p.Name, value)
		case p.style == restOfText:
			last = append(last, value)
		default:
			words = append(words, value)
		}
	}
	return strings.Join(append(words, last...), " ")
}

func (s *signature) readCall(call *Call) (givenArgs, error) {
	given := newGivenArgs()
	for name, value := range call.Options {
		f := s.field(name)
		switch swallowed := s.switchEnding(value); {
		case swallowed != nil:
			return given, refuse(OutcomeUsage, "%s is an option of its own. Take it out of %s, and choose it from the menu.", Code(swallowed.Name), Code(name))
		case f.List:
			values, err := token.Split(value)
			if err != nil {
				return given, explainQuoting(err)
			}
			given.text[f] = values
		case f.style == restOfText:
			given.text[f] = []string{value}
		default:
			given.text[f] = []string{strings.TrimFunc(token.Clean(value), token.IsSpace)}
		}
	}
	for name, file := range call.Attachments {
		if f := s.field(name); f != nil && f.kind == ParamAttachment {
			given.files[f] = []Attachment{file}
		}
	}
	return given, nil
}
