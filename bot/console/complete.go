package console

import (
	"context"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

const (
	// mostChoices is where Inbox.Complete cuts its list short.
	mostChoices = 25
	mostListed  = 60
)

// complete returns the text before the cursor with its last word completed as
// far as the candidates agree. When that adds nothing, it lists them.
func (c *Console) complete(ctx context.Context, head string) string {
	before := strings.TrimRightFunc(head, func(r rune) bool { return !unicode.IsSpace(r) })
	word := head[len(before):]
	candidates, partial := c.candidates(ctx, strings.Fields(before), word)
	matches := slices.DeleteFunc(candidates, func(candidate string) bool {
		return !strings.HasPrefix(strings.ToLower(candidate), strings.ToLower(word)) || harmless(candidate) != candidate
	})
	slices.Sort(matches)
	matches = slices.Compact(matches)
	switch common := commonPrefix(matches); {
	case len(matches) == 0:
	case len(matches) == 1 && !partial:
		if strings.ContainsFunc(common, unicode.IsSpace) && !strings.HasPrefix(before, ":") && c.filling == nil {
			common = `"` + common + `"`
		}
		return before + common + " "
	case len(common) > len(word) && !partial:
		return before + common
	default:
		list := strings.Join(matches[:min(len(matches), mostListed)], "  ")
		if partial || len(matches) > mostListed {
			list += "  ..."
		}
		c.screen.note(list)
	}
	return head
}

// candidates returns what may follow the words, and whether there may be more.
func (c *Console) candidates(ctx context.Context, words []string, word string) (all []string, partial bool) {
	first := append(slices.Clone(words), word)[0]
	switch {
	case c.filling != nil:
		return c.fieldCandidates(c.filling.field()), false
	case first == ":reply" && len(words) > 1:
		return c.candidates(ctx, words[2:], word)
	case strings.HasPrefix(first, ":"):
		return c.ownCandidates(ctx, words), false
	case strings.HasPrefix(word, "@") || strings.HasPrefix(word, "#"):
		return c.mentionable(""), false
	}
	for _, inbox := range c.inboxes() {
		prefix := inbox.Bot().Prefix(c.where().GuildID)
		if !strings.HasPrefix(first, prefix) {
			prefix = ""
		}
		for _, command := range inbox.Bot().Commands() {
			if len(words) == 0 {
				all = append(all, prefix+command.Name)
			} else if command.Is(first[len(prefix):]) {
				found, cut := c.commandCandidates(ctx, inbox, command, words[1:], word)
				all, partial = append(all, found...), partial || cut
			}
		}
	}
	return all, partial
}

func (c *Console) commandCandidates(ctx context.Context, inbox *framework.Inbox, command *framework.Command, args []string, word string) (all []string, partial bool) {
	for _, sub := range command.Subcommands {
		if len(args) == 0 {
			all = append(all, sub.Name)
		} else if sub.Is(args[0]) {
			return c.commandCandidates(ctx, inbox, sub, args[1:], word)
		}
	}
	param, switches := nextParam(command, args)
	all = slices.Concat(all, switches, param.Choices)
	switch {
	case param.Completes:
		call := framework.Call{Message: c.message(""), Path: strings.Fields(command.Path), Options: map[string]string{param.Name: word}}
		if command.SlashSelf != "" {
			call.Path = append(call.Path, command.SlashSelf)
		}
		choices := inbox.Complete(ctx, call, param.Name)
		for _, choice := range choices {
			all = append(all, choice.Value)
		}
		partial = len(choices) == mostChoices
	case param.Type == framework.ParamChannel:
		all = append(all, c.mentionable("<#")...)
	case param.Type == framework.ParamUser || param.Type == framework.ParamRole:
		all = append(all, c.mentionable("<@")...)
	}
	return all, partial
}

// nextParam returns the argument that the word after args fills, and the flags
// and keywords that could stand there instead.
func nextParam(command *framework.Command, args []string) (next framework.Param, switches []string) {
	var positional []framework.Param
	filled := len(args)
	for _, param := range command.Params {
		// Usage shows a flag or keyword as [--name], [--name <value>] or [name <value>].
		name, _, takesValue := strings.Cut(strings.Trim(param.Usage(), "[]"), " <")
		switch at := slices.Index(args, name); {
		case param.Type == framework.ParamAttachment:
		case !takesValue && !strings.HasPrefix(name, "--"):
			positional = append(positional, param)
		case at < 0:
			switches = append(switches, name)
		case !takesValue:
			filled--
		case at == len(args)-1:
			return param, nil
		default:
			filled -= 2
		}
	}
	if filled >= 0 && filled < len(positional) {
		next = positional[filled]
	} else if len(positional) > 0 && positional[len(positional)-1].List {
		next = positional[len(positional)-1]
	}
	if next.Required {
		return next, nil
	}
	return next, switches
}

// ownCandidates completes the console's own commands.
func (c *Console) ownCandidates(ctx context.Context, words []string) (all []string) {
	switch {
	case len(words) == 0:
		for _, command := range c.commands(ctx) {
			all = append(all, command.name)
		}
	case words[0] == ":press":
		for _, button := range c.components.Buttons(c.where().ChannelID) {
			all = append(all, button.Label)
		}
	case words[0] == ":choose":
		for _, menu := range c.components.Menus(c.where().ChannelID) {
			for _, option := range menu.Menu.Options {
				all = append(all, option.Label)
			}
			if opening := pretend.Opening(menu.Menu.Kind); opening != "" {
				all = append(all, c.mentionable(opening)...)
			}
		}
	case words[0] == ":in":
		all = append(c.mentionable("<#"), "dm")
		if c.server == nil {
			for _, guild := range c.realGuilds() {
				all = append(all, guild.ID)
			}
		}
	case c.server == nil || !namesMember(words[0]):
	case len(words) == 1:
		for _, member := range c.server.Members("") {
			all = append(all, member.Name)
		}
		for _, inbox := range c.inboxes() {
			if slices.Contains([]string{":reply", ":react", ":unreact", ":rightclick"}, words[0]) {
				all = append(all, inbox.Bot().Name())
			}
		}
	case len(words) > 2:
	case words[0] == ":join":
		all = []string{"pending"}
	case words[0] == ":rightclick":
		for _, inbox := range c.inboxes() {
			for _, command := range inbox.Bot().Commands() {
				if command.RightClick != framework.NoRightClick {
					all = append(all, command.Label)
				}
			}
		}
	case words[0] == ":give" || words[0] == ":take":
		for _, role := range c.mentionable("<@&") {
			all = append(all, role[1:])
		}
	}
	return all
}

// mentionable returns the names, with their @ or #, whose mentions begin with opening.
func (c *Console) mentionable(opening string) []string {
	names := c.names(c.inboxes()[0].Bot())
	maps.DeleteFunc(names, func(mention, _ string) bool { return !strings.HasPrefix(mention, opening) })
	return slices.Collect(maps.Values(names))
}

// commonPrefix returns what all of the sorted words begin with.
func commonPrefix(sorted []string) string {
	if len(sorted) == 0 {
		return ""
	}
	first, last := []rune(sorted[0]), []rune(sorted[len(sorted)-1])
	n := 0
	for n < len(first) && n < len(last) && first[n] == last[n] {
		n++
	}
	return string(first[:n])
}
