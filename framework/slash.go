package framework

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework/internal/args"
	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/framework/internal/usererror"
)

// rawParam is the one option of a command that declares no arguments.
const rawParam = "arguments"

func (a *arrival) handleCall(call *Call) Outcome {
	a.call, a.direct = call, true
	if len(call.Path) == 0 || !a.isNew() {
		return OutcomeIgnored
	}
	return a.dispatch(call.Path[0], "", false)
}

// names reports whether the call is for exactly this command, as it may not be
// when the sender's menu is out of date.
func (call *Call) names(command *Command) bool {
	if call.RightClick != command.RightClick {
		return false
	}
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
	return call.locate(sharing[max(0, slices.IndexFunc(sharing, func(c *Command) bool { return c.words[0] == name && c.RightClick == call.RightClick }))])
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
			case args.Flag:
				named = append(named, "--"+p.Name+"="+token.Quote(value))
			case args.Keyword:
				words = append(words, p.Name, token.Quote(value))
			case args.Positional:
				words = append(words, token.Quote(value))
			}
		}
	}
	for _, p := range menu.Params {
		if value, given := call.Options[p.Name]; given && p.style == args.Rest {
			words = append(words, value)
		}
	}
	return strings.Join(append(named, words...), " ")
}

// readAsTyped reads a call made from the menu of another plugin's command of
// the same name, as if it had been typed.
func (call *Call) readAsTyped(s *args.Signature, menu *Command) (args.Input, error) {
	for _, p := range menu.Params {
		_, given := call.Options[p.Name]
		if own, known := s.Param(p.Name); given && (p.style == args.Flag || p.style == args.Keyword) && (!known || own.Style != p.style) {
			return args.Input{}, refuse(OutcomeUsage, "There is no option %s here.", Code(p.Name))
		}
	}
	return args.Retyped(s, call.typed(menu), slices.Collect(maps.Values(call.Attachments)))
}

const (
	mostChoices     = 25
	completeTimeout = 2 * time.Second
)

func (a *arrival) complete(ctx context.Context, option string) []Choice {
	ctx, cancel := context.WithTimeout(ctx, completeTimeout)
	defer cancel()
	if len(a.call.Path) == 0 || a.identifyWithin(ctx) != nil {
		return nil
	}
	for _, candidate := range a.bot.answering(a.call.Path[0], a.message.GuildID) {
		command := a.call.locate(candidate)
		if command.signature == nil || !command.worksIn(a.message.GuildID) {
			continue
		}
		if p, _ := command.signature.Param(option); command.completers[p.Name] != nil {
			if choices, allowed := a.offerChoices(ctx, command, command.completers[p.Name], a.call.Options[option]); allowed {
				return narrow(choices, a.call.Options[option])
			}
		}
	}
	return nil
}

func (a *arrival) offerChoices(ctx context.Context, command *Command, completer Completer, typed string) (choices []Choice, allowed bool) {
	router := a.bot.router
	offered := make(chan []Choice, 1)
	err := command.runs.Run(ctx, a.message.GuildID, completeTimeout, func(ctx context.Context) error {
		// Not Context.Check: pm verbose would report every keystroke.
		if decision := router.opts.Permissions.Check(ctx, command.Node, &a.request); !decision.Allowed {
			return decision.Err
		}
		c := a.context(ctx, command.owner, command.Node)
		c.Command, c.Raw = command, typed
		choices, err := completer(c)
		offered <- choices
		return err
	})
	if _, meant := usererror.As(err); err != nil && !meant {
		supervise.LogFailure(command.owner.log.Error().Str("command", command.Path), "completer", err)
	}
	if err != nil || len(offered) == 0 {
		return nil, false
	}
	return <-offered, true
}

// narrow keeps the choices that contain what was typed, those that begin with it first.
func narrow(choices []Choice, typed string) []Choice {
	// A node may be spelt plugin:name.
	fold := func(text string) string { return strings.ReplaceAll(token.Fold(text), ":", ".") }
	typed = fold(token.TrimLeft(token.Clean(typed)))
	var begin, contain []Choice
	for _, choice := range choices {
		choice.Name = cmp.Or(choice.Name, choice.Value)
		switch name := fold(choice.Name); {
		case strings.HasPrefix(name, typed):
			begin = append(begin, choice)
		case strings.Contains(name, typed):
			contain = append(contain, choice)
		}
	}
	all := slices.Concat(begin, contain)
	return all[:min(len(all), mostChoices)]
}

func noReplies(context.Context, Reply) (string, error) {
	return "", errors.New("a completer cannot reply; it returns choices")
}

// Option returns what a slash command has for one argument so far, for a [Completer]
// whose values depend on it.
func (c *Context) Option(name string) string {
	if c.arrival.call == nil {
		return ""
	}
	return c.arrival.call.Options[name]
}
