package framework

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"sync"

	"github.com/usher-bot/usher/framework/internal/settings"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/internal/phrase"
)

const (
	mostSettings   = 25
	longestSetting = 2000
)

// Settings are a plugin's settings for each guild, which admins change with
// `plugin set`. Make them with [NewSettings].
type Settings[T any] struct {
	plugin   *loadedPlugin
	defaults T
	decoded  sync.Map // settings.Key to *decodedSettings[T]
}

type decodedSettings[T any] struct {
	from  *settings.Guild
	value T
}

// NewSettings declares the plugin's settings, once, during Setup. They are the fields
// of the struct T, each with a tag such as setting:"log", and with the help, default,
// min, max and choices of [Typed]. A field is a string, bool, integer, float,
// [time.Duration], [Role] or [Channel], or a slice of one. Of a Role or Channel only
// the ID is kept, which is empty until it is set.
//
// Unless it is nil, check is asked before an admin's change of one key is saved, with
// the settings as they would be. It may tidy that key's value, or refuse with
// [UserErrorf].
func NewSettings[T any](h *Host, check func(c *Context, key string, changed *T) error) *Settings[T] {
	s := &Settings[T]{plugin: h.plugin}
	h.register("NewSettings", func() error { return s.declare(check) })
	return s
}

func (s *Settings[T]) declare(check func(*Context, string, *T) error) error {
	all := reflect.TypeFor[T]()
	switch {
	case s.plugin.settings != nil:
		return errors.New("the settings are declared twice; put them all in one struct")
	case all.Kind() != reflect.Struct || all.NumField() > mostSettings:
		return fmt.Errorf("the settings are a %s; use a struct of %d fields at most", all, mostSettings)
	}
	for i := range all.NumField() {
		declared, err := declareSetting(all.Field(i))
		if err == nil && s.plugin.setting(declared.Name) != nil {
			err = errors.New("another setting has its name; rename one")
		}
		if err != nil {
			return fmt.Errorf("setting %s: %w", all.Field(i).Name, err)
		}
		reflect.ValueOf(&s.defaults).Elem().Field(i).Set(declared.standard)
		declared.check = func(c *Context, value reflect.Value) error {
			if check == nil {
				return nil
			}
			changed := s.Get(&c.Scope)
			reflect.ValueOf(&changed).Elem().Field(i).Set(value)
			err := check(c, declared.Name, &changed)
			value.Set(reflect.ValueOf(changed).Field(i))
			return err
		}
		s.plugin.settings = append(s.plugin.settings, declared)
	}
	return nil
}

// Get returns the settings of the scope's guild from memory, or in a DM the
// defaults. Their slices are shared: read them, never change them.
func (s *Settings[T]) Get(scope *Scope) T { return s.in(scope.Bot, scope.GuildID) }

func (s *Settings[T]) in(b *Bot, guildID string) T {
	guild := b.guildSettings(guildID)
	stored := guild.Values[s.plugin.Name]
	if len(stored) == 0 {
		return s.defaults
	}
	key := settings.Key{Platform: b.platform, ID: guildID}
	if known, ok := s.decoded.Load(key); ok && known.(*decodedSettings[T]).from == guild {
		return known.(*decodedSettings[T]).value
	}
	fresh := &decodedSettings[T]{from: guild}
	for i, declared := range s.plugin.settings {
		value, _ := declared.decode(stored)
		reflect.ValueOf(&fresh.value).Elem().Field(i).Set(value)
	}
	s.decoded.Store(key, fresh)
	return fresh.value
}

// Setting is one of a plugin's settings, as it stands in one guild.
type Setting struct {
	// Param has its key, as Name, and its help, type, default and bounds.
	Param
	// Values are as they would be typed, with a mention for a role or channel. There
	// are none for an empty text or list, or for no role or channel.
	Values []string
	// IsSet is false while the default holds.
	IsSet bool
}

// Settings returns the settings that one of the bot's plugins declares. Those of the
// built-ins are under "system".
func (b *Bot) Settings(guildID, plugin string) []Setting {
	var all []Setting
	if p := b.plugin(plugin); p != nil {
		for _, declared := range p.settings {
			all = append(all, declared.describe(declared.decode(b.guildSettings(guildID).Values[p.Name])))
		}
	}
	return all
}

// SettingChange is a change of one of a plugin's [Settings].
type SettingChange struct {
	// GuildID is the sender's guild. A bot owner may name any other.
	GuildID, Plugin, Key string
	// Value is as typed. It is not read if Reset brings the default back.
	Value string
	Reset bool
	// DryRun checks the change, and saves nothing.
	DryRun bool
}

// ChangeSetting makes a change as the sender, and returns the setting as it then
// stands. It checks no node: that is up to the caller. A refusal is an error meant
// for the user.
func (c *Context) ChangeSetting(change SettingChange) (Setting, error) {
	own, declared, err := c.findSetting(change)
	if err != nil {
		return Setting{}, err
	}
	value := declared.standard
	if !change.Reset {
		if value, err = declared.read(change.Value, own.lookUpArg); err == nil {
			err = declared.check(own, value)
		}
		err = own.worded(err)
	}
	if err == nil && !change.DryRun {
		err = own.saveSetting(declared.Name, value, change.Reset)
	}
	if err != nil {
		return Setting{}, err
	}
	return declared.describe(value, !change.Reset), nil
}

// findSetting also returns the sender's context in the plugin and guild of the change.
func (c *Context) findSetting(change SettingChange) (*Context, *declaredSetting, error) {
	a := *c.arrival
	if change.GuildID == "" || change.GuildID != c.GuildID && !c.IsOwner() {
		return nil, nil, UserErrorf("A setting is changed in its own server.")
	}
	if change.GuildID != c.GuildID {
		// A bot owner need be no member there, just as the operator is none.
		a.message.GuildID, a.message.Operator, a.request.Scope = change.GuildID, true, a.bot.ruleScope(change.GuildID)
	}
	plugin := a.bot.router.pluginNamed(token.Fold(change.Plugin))
	if plugin.Name != token.Fold(change.Plugin) || len(plugin.settings) == 0 {
		return nil, nil, notFound("There is no plugin %s with settings.", Code(change.Plugin))
	}
	declared := plugin.setting(change.Key)
	if declared == nil {
		var keys []string
		for _, other := range plugin.settings {
			keys = append(keys, Code(other.Name))
		}
		return nil, nil, notFound("%s has no setting %s. It has: %s.", Code(plugin.Name), Code(change.Key), phrase.Commas(keys))
	}
	return a.context(c, plugin, c.node), declared, nil
}

func (c *Context) saveSetting(key string, value reflect.Value, reset bool) error {
	encoded, err := json.Marshal(value.Interface())
	if err != nil {
		return err
	}
	return c.Bot.updateSettings(c, c.GuildID, func(s *settings.Guild) {
		s.SetValue(c.plugin.Name, key, encoded, reset)
	})
}
