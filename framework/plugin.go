package framework

import "github.com/usher-bot/usher/permissions"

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
