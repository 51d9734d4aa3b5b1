package index

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/record"
)

// Link is a name that a rule may use to reach a node.
type Link struct {
	Name string
	hash uint32
}

// Chain is every name that reaches one node, in the order they are tried.
type Chain []Link

// NewChain returns the chain of a node with these ancestors, nearest first.
// Tier is "user" or "admin", or "" for a node that nobody has registered.
func NewChain(name string, ancestors []string, tier string) Chain {
	var c Chain
	add := func(name string) { c = append(c, Link{name, hashText(name)}) }
	add(name)
	plugin, _, _ := strings.Cut(name, ".")
	commands := plugin + ".command."
	for dot := strings.LastIndexByte(name, '.'); dot >= 0; dot = strings.LastIndexByte(name[:dot], '.') {
		prefix := name[:dot+1]
		for len(ancestors) > 0 && strings.HasPrefix(ancestors[0], prefix) {
			add(ancestors[0])
			ancestors = ancestors[1:]
		}
		if tier != "" && prefix == commands {
			add(prefix + tier + "*")
		}
		add(prefix + "*")
	}
	if own, isCommand := strings.CutPrefix(name, commands); isCommand && plugin != "*" {
		if tier != "" {
			own = tier + "*"
		}
		if own == "user*" || own == "admin*" {
			add("*.command." + own)
		}
	}
	add("*")
	return c
}

// BlockChain returns the chain by which a search finds blocks.
func BlockChain() Chain { return Chain{{record.BlockNode, hashText(record.BlockNode)}} }

// Index returns the position of name in the chain, or -1.
func (c Chain) Index(name string) int {
	return slices.IndexFunc(c, func(l Link) bool { return l.Name == name })
}

// Has reports whether a rule for name reaches the node.
func (c Chain) Has(name string) bool { return c.Index(name) >= 0 }

// HasAny reports whether a rule for any of names reaches the node.
func (c Chain) HasAny(names map[string]bool) bool {
	return slices.ContainsFunc(c, func(l Link) bool { return names[l.Name] })
}
