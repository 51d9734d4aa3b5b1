package framework

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework/internal/lanes"
	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/internal/spelling"
)

// load works out which plugins each bot has, and sets those up by priority.
func (r *Router) load() error {
	available, err := r.available()
	if err != nil {
		return err
	}
	for _, opts := range r.opts.Bots {
		if err := r.addBot(opts, available); err != nil {
			return fmt.Errorf("bot %s: %w", opts.Name, err)
		}
	}
	r.plugins = slices.DeleteFunc(available, func(p *loadedPlugin) bool {
		return !slices.ContainsFunc(r.bots, func(b *Bot) bool { return b.loads(p) })
	})
	if err := r.prioritize(); err != nil {
		return err
	}
	if err := r.setUpLanguages(); err != nil {
		return err
	}
	for _, plugin := range r.plugins {
		if err := r.setUp(plugin); err != nil {
			if panicked, ok := errors.AsType[*supervise.PanicError](err); ok {
				supervise.LogFailure(plugin.log.Error(), "Setup", panicked)
			}
			return fmt.Errorf("plugin %s: %w", plugin.Name, err)
		}
	}
	r.settleNames()
	for _, bot := range r.bots {
		bot.plugins = slices.DeleteFunc(slices.Clone(r.plugins), func(p *loadedPlugin) bool { return !bot.loads(p) })
		for _, command := range bot.Commands() {
			for _, word := range command.words {
				bot.commands[word] = append(bot.commands[word], command)
			}
			bot.warnIfHidden(command)
		}
		if err := bot.checkRightClicks(); err != nil {
			return err
		}
	}
	return nil
}

// settleNames lets what is new among the built-ins give way to the plugins, so that
// a bot of an earlier release answers as before.
func (r *Router) settleNames() {
	var theirs []*Command
	for _, plugin := range r.plugins[1:] {
		theirs = append(theirs, plugin.commands...)
	}
	system := r.plugins[0]
	system.commands = slices.DeleteFunc(system.commands, func(c *Command) bool { return clash(c, theirs) != "" })
	all := slices.Concat(theirs, system.commands)
	addTranslatedWords(all, all, system.catalogs)
}

// available returns every plugin that is compiled in, the built-ins first.
func (r *Router) available() ([]*loadedPlugin, error) {
	builtins := r.opts.Builtins
	if builtins == nil {
		builtins = noBuiltins{}
	}
	var all []*loadedPlugin
	for i, plugin := range append([]Plugin{builtins}, r.opts.Plugins...) {
		if plugin == nil {
			return nil, fmt.Errorf("plugin number %d of the list is nil", i)
		}
		manifest := plugin.Manifest()
		name := manifest.Name
		switch {
		case !isPlainName(name):
			return nil, fmt.Errorf("plugin %T is named %q; use lower-case letters, digits, - and _", plugin, name)
		case (name == systemPlugin) != (i == 0):
			return nil, fmt.Errorf("plugin %T: the name system belongs to the built-ins, and they have no other; rename it", plugin)
		case slices.Contains(pluginNames(all), name):
			return nil, fmt.Errorf("two plugins are named %s; list it once, or rename one", name)
		}
		all = append(all, &loadedPlugin{
			Manifest:   manifest,
			plugin:     plugin,
			options:    r.opts.PluginOptions[name],
			log:        r.opts.Log.With().Str("plugin", name).Logger(),
			events:     map[string][]*eventListener{},
			eventQueue: lanes.New(lanes.Limits{Sender: eventsPerGuild, Guild: eventsPerGuild, Total: eventsPerPlugin}),
		})
	}
	for name := range r.opts.PluginOptions {
		if !slices.Contains(pluginNames(all), name) {
			return nil, unknownPlugin(name, all)
		}
	}
	return all, nil
}

func isPlainName(name string) bool {
	return name != "" && strings.Trim(name, "abcdefghijklmnopqrstuvwxyz0123456789-_") == ""
}

func pluginNames(plugins []*loadedPlugin) []string {
	names := make([]string, len(plugins))
	for i, plugin := range plugins {
		names[i] = plugin.Name
	}
	return names
}

func unknownPlugin(name string, available []*loadedPlugin) error {
	return fmt.Errorf("no plugin named %q is compiled in; the nearest is %q", name, spelling.Nearest(name, pluginNames(available)))
}

func (r *Router) addBot(opts BotOptions, available []*loadedPlugin) error {
	switch {
	case opts.Name == "" || opts.Adapter == nil:
		return errors.New("a bot needs a Name and an Adapter")
	case slices.ContainsFunc(r.bots, func(b *Bot) bool { return b.name == opts.Name }):
		return errors.New("another bot has this name; rename one")
	}
	for _, name := range opts.Plugins {
		if !slices.Contains(pluginNames(available), name) {
			return unknownPlugin(name, available)
		}
	}
	bot := &Bot{
		name: opts.Name, platform: opts.Adapter.Platform(), adapter: opts.Adapter, router: r,
		commands: map[string][]*Command{}, ownersFixed: len(opts.Owners) > 0,
	}
	bot.owners.Store(new(slices.Clone(opts.Owners)))
	for _, plugin := range available {
		if plugin.builtin() || slices.Contains(opts.Plugins, plugin.Name) || opts.Plugins == nil && !plugin.OffByDefault {
			bot.plugins = append(bot.plugins, plugin)
		}
	}
	r.bots = append(r.bots, bot)
	return nil
}

func (r *Router) setUp(plugin *loadedPlugin) error {
	manager := r.opts.Permissions
	if err := manager.Register(plugin.Name, plugin.Nodes...); err != nil {
		return err
	}
	host := &Host{router: r, plugin: plugin}
	err := supervise.Protect(func() error { return plugin.plugin.Setup(host) })
	if mistakes := host.seal(); err != nil || mistakes != nil {
		// A Setup that failed may not have come as far as reading its config.
		return cmp.Or(err, mistakes)
	}
	if err := plugin.checkRenames(); err != nil {
		return err
	}
	if err := manager.GrantByDefault(plugin.Name, plugin.Grants...); err != nil {
		return err
	}
	plugin.warnOfIdleGrants(manager)
	return nil
}

const defaultPriority = 100

// prioritize settles the plugins' priorities, and sorts all but the built-ins by them.
func (r *Router) prioritize() error {
	if len(r.plugins) == 0 {
		return errors.New("a router needs at least one bot")
	}
	taken := map[int]string{}
	for _, plugin := range r.plugins[1:] {
		if plugin.options.Priority != nil {
			plugin.Priority = *plugin.options.Priority
		} else if plugin.Priority == 0 {
			plugin.Priority = defaultPriority
			continue
		}
		asked := plugin.Priority
		for taken[plugin.Priority] != "" {
			plugin.Priority++
		}
		if plugin.Priority != asked {
			if r.opts.StrictPriorities {
				return fmt.Errorf("plugins %s and %s both ask for priority %d; set another priority under [plugins.%s]", taken[asked], plugin.Name, asked, plugin.Name)
			}
			plugin.log.Warn().Msgf("priority %d is taken by %s, so %s moves to %d", asked, taken[asked], plugin.Name, plugin.Priority)
		}
		taken[plugin.Priority] = plugin.Name
	}
	slices.SortStableFunc(r.plugins[1:], func(a, b *loadedPlugin) int { return cmp.Compare(a.Priority, b.Priority) })
	return nil
}
