package framework

import (
	"context"
	"slices"
	"strings"
	"unicode"

	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/internal/spelling"
)

// answerUnknown stays silent unless the bot was surely meant, as other bots
// share the prefix, or the guild has asked for suggestions.
func (a *arrival) answerUnknown(name string) Outcome {
	router, guildID := a.bot.router, a.message.GuildID
	surelyMeant := a.direct || a.message.Console
	word := token.Fold(name)
	var near []*Command
	for _, bot := range a.addressed() {
		if len(bot.answering(name, guildID)) > 0 {
			return OutcomeIgnored
		}
		for _, command := range bot.Commands() {
			if command.slipFrom(word) != "" {
				near = append(near, command)
			}
		}
	}
	if !surelyMeant && (len(near) == 0 || !router.system.in(a.bot, guildID).Suggestions) {
		return OutcomeIgnored
	}
	if a = a.claim(); a == nil || a.identify() != nil {
		return OutcomeIgnored
	}
	// Checks may call plugins' context providers, so they run supervised.
	err := router.suggestions.Run(router.ctx, guildID, router.opts.Timeout, func(ctx context.Context) error {
		c := a.context(ctx, router.plugins[0], "")
		if at := slices.IndexFunc(near, c.MayRun); at >= 0 {
			return refuse(OutcomeUsage, "There is no command %s. Did you mean %s?", Code(name), Code(c.typedPrefix()+near[at].slipFrom(word)))
		}
		switch off := a.bot.commands[word]; {
		case !surelyMeant:
			return nil
		case len(off) > 0:
			return refuse(OutcomeUsage, "%s is part of the plugin %s, which is off here.", Code(name), Code(off[0].Plugin))
		}
		return refuse(OutcomeUsage, "There is no command %s. Try %s.", Code(name), Code(c.typedPrefix()+"help"))
	})
	if err == nil {
		return OutcomeIgnored
	}
	return a.conclude(router.plugins[0], "suggestion", err)
}

// slipFrom returns the command's name or alias that a folded word is one slip
// from, if any. Punctuation, as in !!!, is no attempt at a name.
func (c *Command) slipFrom(word string) string {
	if !strings.ContainsFunc(word, unicode.IsLetter) {
		return ""
	}
	for _, name := range c.words {
		if spelling.OneSlip(word, name) {
			return name
		}
	}
	return ""
}

// listSubcommands is what a Group does when no subcommand of it is named.
func listSubcommands(c *Context) error {
	group := c.Command
	usable := slices.DeleteFunc(slices.Clone(group.Subcommands), func(sub *Command) bool { return !c.MayRun(sub) })
	if len(usable) == 0 {
		first := group.Runnable()[0]
		if err := c.require(first.Node, phrase.New("%s", group.Path)); err != nil {
			return err
		}
		return refuse(OutcomeDenied, "No part of %s works here.", Code(group.Path))
	}
	whole := c.typedPrefix() + group.Path
	lines := []string{c.T("%s needs one of these after it:", Code(whole))}
	if word, _ := token.CutWord(c.Raw); word != "" {
		lines[0] = c.T("%s has no subcommand %s. It has:", Code(whole), Code(word))
		for _, sub := range usable {
			if meant := sub.slipFrom(token.Fold(word)); meant != "" {
				return refuse(OutcomeUsage, "%s has no subcommand %s. Did you mean %s?", Code(whole), Code(word), Code(whole+" "+meant))
			}
		}
	}
	for _, sub := range usable {
		usage := sub.usage(func(p Param) bool { return p.Required })
		lines = append(lines, c.T("%s: %s", Code(strings.TrimPrefix(usage, group.Path+" ")), c.Describe(sub.Plugin, sub.Description)))
	}
	return refuse(OutcomeUsage, "%s", strings.Join(lines, "\n"))
}
