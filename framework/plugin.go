package framework

import (
	"cmp"
	"context"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/framework/internal/lanes"
	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/internal/catalog"
	"github.com/usher-bot/usher/internal/spelling"
	"github.com/usher-bot/usher/permissions"
)

// Plugin is a set of commands, listeners and timers that is compiled into a bot.
type Plugin interface {
	// Manifest describes the plugin. It may be called at any time, and often.
	Manifest() Manifest
	// Setup registers what the plugin does. It runs once, however many bots
	// load the plugin, and an error stops the start.
	Setup(*Host) error
}

// Manifest describes a plugin. Only Name is required.
type Manifest struct {
	// Name is the first part of the plugin's nodes and the key of its config
	// and storage: lower-case letters, digits, - and _.
	Name string
	// Description is one line for the plugin list.
	Description string
	// Priority orders plugins, lowest first. Zero asks for no place in
	// particular, and counts as 100.
	Priority int
	// OffByDefault keeps the plugin out of bots whose config does not list it.
	OffByDefault bool
	// Nodes are the plugin's nodes beyond those that its commands get by name.
	Nodes []permissions.Node
	// Grants apply where no rule decides. Without one, only admins and owners
	// may use the plugin until a rule says otherwise.
	Grants []permissions.Grant
	// BotPermissions are what the bot needs for the plugin's listeners, timers and
	// actions, for the invite link. Commands declare their own.
	BotPermissions Permission
	// Catalogs holds the plugin's translations, usually embedded: a gettext catalog
	// for each language, named like zh-CN.po, in any folder.
	Catalogs fs.FS
}

// ForEveryone returns default grants of the given nodes, wildcards or tiers,
// such as "dice.command.user*", to everyone.
func ForEveryone(nodes ...string) []permissions.Grant {
	grants := make([]permissions.Grant, len(nodes))
	for i, node := range nodes {
		grants[i].Node = node
	}
	return grants
}

// ForHolders is [ForEveryone] for the members whose roles give them one of the
// platform's own permissions, such as PermissionBanMembers, in the guild at large.
func ForHolders(held Permission, nodes ...string) []permissions.Grant {
	grants := ForEveryone(nodes...)
	for i := range grants {
		// With no permission named, this must not open the nodes to everyone.
		grants[i].Holders = uint64(cmp.Or(held, PermissionAdministrator))
	}
	return grants
}

const systemPlugin = "system"

// loadedPlugin is a plugin and all that it registered.
type loadedPlugin struct {
	Manifest
	plugin  Plugin
	options PluginOptions
	log     zerolog.Logger

	commands   []*Command
	listeners  []*listener
	events     map[string][]*eventListener
	checkHooks []func(*Context, string, permissions.Decision)
	middleware []func(*Context, func() error) error
	timers     []*timer
	actions    []*action
	screens    []*screen
	jobs       []string // the names of its kinds of job
	// starters begin work that goes on until their context ends.
	starters []func(context.Context)
	settings []*declaredSetting
	catalogs *catalog.Domain

	// codePaths are the names of its commands in the code, which the config refers to.
	codePaths  []string
	eventQueue *lanes.Queue
	presses    supervise.Handler
}

func (p *loadedPlugin) builtin() bool { return p.Name == systemPlugin }

func (p *loadedPlugin) bucket() string { return "plugin/" + p.Name }

type cleanup struct {
	plugin *loadedPlugin
	fn     func() error
}

func (c cleanup) run() error {
	if err := supervise.Protect(c.fn); err != nil {
		return fmt.Errorf("plugin %s: clean up: %w", c.plugin.Name, err)
	}
	return nil
}

type noBuiltins struct{}

func (noBuiltins) Manifest() Manifest { return Manifest{Name: systemPlugin} }

func (noBuiltins) Setup(*Host) error { return nil }

// warnOfIdleGrants points at a grant that is likely misspelt. It is no error, as
// its node may be registered later.
func (p *loadedPlugin) warnOfIdleGrants(manager *permissions.Manager) {
	var own []string
	for _, node := range manager.Nodes() {
		if strings.HasPrefix(node.Name, p.Name+".") {
			own = append(own, node.Name)
		}
	}
	for _, grant := range p.Grants {
		if len(own) > 0 && !slices.ContainsFunc(own, func(node string) bool { return manager.Covers(grant.Node, node) }) {
			p.log.Warn().Msgf("the grant of %s reaches none of the plugin's nodes; the nearest is %s", grant.Node, spelling.Nearest(grant.Node, own))
		}
	}
}

// systemSettings are the settings of the built-ins, which the router itself reads.
type systemSettings struct {
	Language    string `setting:"language" max:"35" help:"The language of answers, such as zh-CN"`
	Suggestions bool   `setting:"suggestions" help:"Suggest a command when one is mistyped after the prefix"`
}
