package framework

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework/internal/token"
)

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
