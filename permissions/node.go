package permissions

import (
	"strings"

	"github.com/usher-bot/usher/permissions/internal/plaintext"
)

// Tier says whom a command is meant for.
type Tier int

// The tiers, which rules name as <plugin>.command.user* and <plugin>.command.admin*,
// or with * in the place of the plugin for those of all plugins.
const (
	TierUser Tier = iota
	TierAdmin
)

// String returns "user" or "admin".
func (t Tier) String() string {
	if t == TierAdmin {
		return "admin"
	}
	return "user"
}

// The tiers of all plugins at once.
const (
	allUserTiers  = "*.command.user*"
	allAdminTiers = "*.command.admin*"
)

// Node is something that can be permitted.
type Node struct {
	// Name is dotted and begins with the plugin's name: "tags.command.tag.add".
	Name        string
	Description string
	// Parent is another node of the plugin, whose rules reach this one too.
	Parent string
	// Tier matters only for nodes under <plugin>.command.
	Tier Tier
	// OwnerOnly keeps every rule, grant and admin from reaching the node.
	OwnerOnly bool
}

// ParseNode returns the usual spelling of a node, wildcard or tier: in lower
// case, and with "plugin:name" as "plugin.name". Its error is an [*Error].
func ParseNode(text string) (string, error) {
	name, err := parseNode(text)
	if err != nil {
		return "", err
	}
	return name, nil
}

func parseNode(text string) (string, *Error) {
	// The full stop key of a CJK keyboard types 。, which no folding makes a dot.
	name := strings.ReplaceAll(plaintext.Fold(strings.TrimSpace(text)), "。", ".")
	if name == "*" || name == "*:*" {
		return "*", nil
	}
	if plugin, rest, ok := strings.Cut(name, ":"); ok && !strings.Contains(plugin, ".") {
		name = plugin + "." + rest
	}
	if name == allUserTiers || name == allAdminTiers {
		return name, nil
	}
	if len(name) > maxNodeBytes {
		return "", fail(ErrLimit, "a node may be %d bytes long, and %s is longer", maxNodeBytes, typed(plaintext.Clip(name, 40)))
	}
	parts := strings.Split(name, ".")
	for i, part := range parts {
		if !plaintext.IsWord(part, ":`\"<>@\\") || name[0] == '#' {
			return "", fail(ErrInvalid, "%s is not a node: write words joined by dots, such as basics.command.ping", typed(text))
		}
		wildcard := part == "*" || i == 2 && parts[1] == "command" && (part == "user*" || part == "admin*")
		if strings.Contains(part, "*") && (!wildcard || i < len(parts)-1) {
			return "", fail(ErrInvalid, "%s has a * where none can be: end it with .* or with the tier .command.user* or .command.admin*", typed(text))
		}
	}
	return name, nil
}

func isWildcard(name string) bool { return strings.HasSuffix(name, "*") }

func pluginOf(name string) string {
	plugin, _, _ := strings.Cut(name, ".")
	return plugin
}

func isCommand(name string) bool { return strings.HasPrefix(name, pluginOf(name)+".command.") }
