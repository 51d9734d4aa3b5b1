// Package settings keeps what guilds and members have chosen, in the store and in
// memory.
package settings

import (
	"encoding/json"
	"slices"
)

// The buckets are PREFIX<platform>/<ID>, each with one JSON value.
const (
	// GuildPrefix begins the buckets that hold a [Guild].
	GuildPrefix = "settings/"
	// MemberPrefix begins the buckets that hold a [Member].
	MemberPrefix = "members/"
	valueKey     = "settings"
)

// Guild is one guild's settings.
type Guild struct {
	Prefix string `json:"prefix,omitempty"`
	// Off lists the plugins that are turned off, by bot.
	Off map[string][]string `json:"off,omitempty"`
	// Values holds the declared settings that are set, by plugin and key.
	Values map[string]map[string]json.RawMessage `json:"values,omitempty"`
}

// Member is one user's settings, which hold in every guild.
type Member struct {
	Language string `json:"language,omitempty"`
}

// SetValue sets one of a plugin's declared settings, or with reset removes it.
func (g *Guild) SetValue(plugin, key string, value json.RawMessage, reset bool) {
	if reset {
		delete(g.Values[plugin], key)
		return
	}
	if g.Values == nil {
		g.Values = map[string]map[string]json.RawMessage{}
	}
	if g.Values[plugin] == nil {
		g.Values[plugin] = map[string]json.RawMessage{}
	}
	g.Values[plugin][key] = value
}

// Switch turns one of a bot's plugins on or off.
func (g *Guild) Switch(bot, plugin string, on bool) {
	off := slices.DeleteFunc(g.Off[bot], func(other string) bool { return other == plugin })
	if !on {
		off = append(off, plugin)
	}
	if g.Off == nil {
		g.Off = map[string][]string{}
	}
	g.Off[bot] = off
}
