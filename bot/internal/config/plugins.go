package config

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/internal/spelling"
	"github.com/usher-bot/usher/internal/tomlfile"
)

const howToLoad = "the list plugins = [...] below [[bots]] says which plugins a bot loads"

// Available is a plugin that is compiled in.
type Available struct {
	Name         string
	OffByDefault bool
}

// Plugin is one [plugins.NAME] table.
type Plugin struct {
	Priority *int                `toml:"priority"`
	Rename   map[string]string   `toml:"rename"`
	Aliases  map[string][]string `toml:"aliases"`

	own tomlfile.Value // the other keys
}

// DecodePlugin strictly decodes a plugin's own keys into the struct behind into.
func (c *Config) DecodePlugin(name string, into any) error {
	own := c.Plugins[name].own
	err := own.Decode(into)
	if at := own.Key("enabled"); at.Exists() && err != nil && strings.Contains(err.Error(), "unknown key "+at.Name()+";") {
		err = at.Errorf("unknown key %s; %s", at.Name(), howToLoad)
	}
	return c.locate(err)
}

func (l loader) choosePlugins(b *Bot, at tomlfile.Value) error {
	chosen := []string{}
	for i, written := range b.Plugins {
		name, err := l.pluginNamed(written, at.Index(i))
		if err != nil {
			return err
		}
		if !slices.Contains(chosen, name) {
			chosen = append(chosen, name)
		}
	}
	for _, p := range l.Plugins {
		if !at.Exists() && !p.OffByDefault {
			chosen = append(chosen, p.Name)
		}
	}
	b.Plugins = chosen
	return nil
}

func (l loader) pluginTables(tables tomlfile.Value) (map[string]Plugin, error) {
	plugins := map[string]Plugin{}
	for _, written := range tables.Keys() {
		table := tables.Key(written)
		name, err := l.pluginNamed(written, table)
		if err != nil {
			return nil, err
		}
		var p Plugin
		if p.own, err = table.Split(&p); err != nil {
			return nil, err
		}
		plugins[name] = p
	}
	return plugins, nil
}

func (l loader) pluginNamed(written string, at tomlfile.Value) (string, error) {
	var names []string
	for _, p := range l.Plugins {
		if strings.EqualFold(p.Name, trim(written)) {
			return p.Name, nil
		}
		names = append(names, p.Name)
	}
	if len(names) == 0 {
		return "", at.Errorf("unknown plugin %s; this build has none", quote(written))
	}
	return "", at.Errorf("unknown plugin %s; the nearest is %s (this build has %s, and the built-in commands are always there)",
		quote(written), spelling.Nearest(written, names), strings.Join(names, ", "))
}
