package framework

import (
	"maps"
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
	var named, words []string
	for _, p := range menu.Params {
		value, given := call.Options[p.Name]
		if !given {
			continue
		}
		values := []string{value}
		if p.List {
			if list, err := token.Split(value); err == nil {
				values = list
			}
		}
		for _, value := range values {
			switch p.style {
			case flag:
				named = append(named, "--"+p.Name+"="+token.Quote(value))
			case keyword:
				words = append(words, p.Name, token.Quote(value))
			case positional:
				words = append(words, token.Quote(value))
			}
		}
	}
	for _, p := range menu.Params {
		if value, given := call.Options[p.Name]; given && p.style == restOfText {
			words = append(words, value)
		}
	}
	return strings.Join(append(named, words...), " ")
}

// readOthersCall reads a call made from the menu of another plugin's command of
// the same name, as if it had been typed.
func (s *signature) readOthersCall(call *Call, menu *Command) (givenArgs, error) {
	for _, p := range menu.Params {
		_, given := call.Options[p.Name]
		if f := s.field(p.Name); given && (p.style == flag || p.style == keyword) && (f == nil || f.style != p.style) {
			return givenArgs{}, refuse(OutcomeUsage, "There is no option %s here.", Code(p.Name))
		}
	}
	return s.readText(call.typed(menu), slices.Collect(maps.Values(call.Attachments)))
}

func (s *signature) readCall(call *Call) (givenArgs, error) {
	given := newGivenArgs()
	for name, value := range call.Options {
		f := s.field(name)
		if s.hidesDryRun(value) {
			given.hidingDryRun = f
		}
		switch {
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
