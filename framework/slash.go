package framework

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework/internal/token"
)

const (
	mostChoices     = 25
	completeTimeout = 2 * time.Second
	// rawParam is the one option of a command that declares no arguments.
	rawParam = "arguments"
)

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

// locate returns the part of command that the call names, and its options as text.
func (call *Call) locate(command *Command) (*Command, string) {
	command, _ = locateText(command, strings.Join(call.Path[1:], " "))
	if command.signature == nil {
		if raw, ok := call.Options[rawParam]; ok {
			return command, raw
		}
	}
	position := func(name string) int {
		return slices.IndexFunc(command.Params, func(p Param) bool { return p.Name == name })
	}
	names := slices.Sorted(maps.Keys(call.Options))
	slices.SortStableFunc(names, func(a, b string) int { return position(a) - position(b) })
	words := make([]string, len(names))
	for i, name := range names {
		words[i] = token.Quote(call.Options[name])
	}
	return command, strings.Join(words, " ")
}

func (s *signature) readCall(call *Call, raw string) (givenArgs, error) {
	given := newGivenArgs()
	for name, value := range call.Options {
		f := s.field(name)
		switch {
		case f == nil && len(call.Options) == 1:
			// The menu shows one plugin's options for a name that several share.
			return s.readText(cmp.Or(call.Options[rawParam], raw), nil)
		case f == nil || f.kind == ParamAttachment:
			return given, refuse(OutcomeUsage, "There is no option %s. If your menu is out of date, restart Discord.", Code(name))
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

func (a *arrival) complete(ctx context.Context, option string) []Choice {
	ctx, cancel := context.WithTimeout(ctx, completeTimeout)
	defer cancel()
	if len(a.call.Path) == 0 || a.identifyWithin(ctx) != nil {
		return nil
	}
	for _, candidate := range a.bot.answering(a.call.Path[0], a.message.GuildID) {
		command, _ := a.call.locate(candidate)
		if command.signature == nil || !command.worksIn(a.message.GuildID) {
			continue
		}
		if f := command.signature.field(option); f != nil && f.completer != nil {
			if choices, allowed := a.offerChoices(ctx, command, f.completer, a.call.Options[option]); allowed {
				return narrow(choices, a.call.Options[option])
			}
		}
	}
	return nil
}

func (a *arrival) offerChoices(ctx context.Context, command *Command, completer Completer, typed string) (choices []Choice, allowed bool) {
	router := a.bot.router
	offered := make(chan []Choice, 1)
	err := router.supervise(ctx, &command.stuck, a.message.GuildID, completeTimeout, func(ctx context.Context) error {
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
	if _, meant := errors.AsType[*userError](err); err != nil && !meant {
		logFailure(command.owner.log.Error().Str("command", command.Path), "completer", err)
	}
	if err != nil || len(offered) == 0 {
		return nil, false
	}
	return <-offered, true
}

// narrow keeps the choices that contain what was typed, those that begin with it first.
func narrow(choices []Choice, typed string) []Choice {
	typed = token.Fold(token.TrimLeft(token.Clean(typed)))
	var begin, contain []Choice
	for _, choice := range choices {
		choice.Name = cmp.Or(choice.Name, choice.Value)
		switch name := token.Fold(choice.Name); {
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
