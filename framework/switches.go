package framework

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework/internal/settings"
	"github.com/usher-bot/usher/framework/internal/token"
)

const longestPrefix = 16

// PluginState is one plugin of a bot, as it stands in one guild.
type PluginState struct {
	Name, Description string
	Priority          int
	On                bool
}

// Plugins returns the plugins that the bot loads, by priority and without the
// built-ins, and whether each is on in a guild.
func (b *Bot) Plugins(guildID string) []PluginState {
	var states []PluginState
	for _, p := range b.plugins {
		if !p.builtin() {
			states = append(states, PluginState{p.Name, p.Description, p.Priority, b.runs(p, guildID)})
		}
	}
	return states
}

// Switch turns one of the bot's plugins on or off in a guild. Off means no
// commands, listeners or timers there. A refusal is an error meant for the user.
func (b *Bot) Switch(ctx context.Context, guildID, plugin string, on bool) error {
	name := token.Fold(plugin)
	switch {
	case guildID == "":
		return UserErrorf("Plugins are turned on and off in a server.")
	case name == systemPlugin:
		return UserErrorf("The built-in commands are always on.")
	case b.plugin(name) == nil:
		return notFound("Bot %s has no plugin %s. Its operator lists them under `plugins` in the config.", b.name, Code(plugin))
	}
	return b.updateSettings(ctx, guildID, func(s *settings.Guild) { s.Switch(b.name, name, on) })
}

func (b *Bot) guildSettings(guildID string) *settings.Guild {
	return b.router.settings.Get(settings.Key{Platform: b.platform, ID: guildID})
}

func (b *Bot) updateSettings(ctx context.Context, guildID string, change func(*settings.Guild)) error {
	return b.router.settings.Update(ctx, settings.Key{Platform: b.platform, ID: guildID}, change)
}

// plugin returns the bot's plugin of that name, or nil.
func (b *Bot) plugin(name string) *loadedPlugin {
	if at := slices.IndexFunc(b.plugins, func(p *loadedPlugin) bool { return p.Name == token.Fold(name) }); at >= 0 {
		return b.plugins[at]
	}
	return nil
}

func (b *Bot) runs(plugin *loadedPlugin, guildID string) bool {
	return b.loads(plugin) && !slices.Contains(b.guildSettings(guildID).Off[b.name], plugin.Name)
}

// Prefix returns the command prefix of a guild, which all bots in it share.
func (b *Bot) Prefix(guildID string) string {
	return cmp.Or(b.guildSettings(guildID).Prefix, b.router.opts.Prefix)
}

// SetPrefix sets the command prefix of a guild; the empty string restores the
// default. A refusal is an error meant for the user.
func (b *Bot) SetPrefix(ctx context.Context, guildID, prefix string) error {
	if guildID == "" {
		return UserErrorf("A prefix is set for a server.")
	}
	if prefix != "" {
		var err error
		if prefix, err = CleanPrefix(prefix); err != nil {
			return err
		}
	}
	return b.updateSettings(ctx, guildID, func(s *settings.Guild) { s.Prefix = prefix })
}

// CleanPrefix returns a prefix as it would be stored, without the spaces around
// it or invisible marks, or an error meant for the user if it cannot be one.
func CleanPrefix(prefix string) (string, error) {
	prefix = strings.TrimFunc(token.Clean(prefix), token.IsSpace)
	switch {
	case prefix == "":
		return "", UserErrorf("A prefix cannot be empty. Use a short one, such as `!` or `?`.")
	case utf8.RuneCountInString(prefix) > longestPrefix || strings.ContainsFunc(prefix, unicode.IsControl):
		return "", UserErrorf("A prefix is one line of %d characters at most.", longestPrefix)
	}
	return prefix, nil
}
