package permissions_test

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"testing"

	perm "github.com/usher-bot/usher/permissions"
)

func TestParseNode(t *testing.T) {
	for text, want := range map[string]string{
		"Tags.Command.Add": "tags.command.add", "tags:command.add": "tags.command.add", "*:*": "*", "tags:*": "tags.*",
		"amiya.command.阿米娅": "amiya.command.阿米娅", "ＴＡＧＳ．＊": "tags.*", "x.ΟΔΟΣ": "x.οδοσ", "x.οδος": "x.οδοσ",
		"x.command.Admin*": "x.command.admin*", "x.command.user*": "x.command.user*",
	} {
		got, err := perm.ParseNode(text)
		must(t, err)
		equal(t, text, got, want)
	}
	for _, text := range []string{"", ".", "x.", ".x", "x..y", "x y", "x.*.y", "*.x", "*:x", "x.com*", "x.user*", "x.command.tag.user*",
		"x.command.user*.y", "x.y:z", "x.\u200by", "x.\xff", "<@1>", "#general"} {
		if got, err := perm.ParseNode(text); !errors.Is(err, perm.ErrInvalid) {
			t.Errorf("%q gave %q and %v, want ErrInvalid", text, got, err)
		}
	}
}

func TestMistakesOfAPluginNameTheFix(t *testing.T) {
	w := newWorld(t)
	nodes, fine := w.Nodes(), perm.Node{Name: "z.fine"}
	provider := func(context.Context, *perm.Request) (string, error) { return "", nil }
	for want, err := range map[string]error{
		`"z.*" is a wildcard`:        w.Register("z", fine, perm.Node{Name: "z.*"}),
		`begin it with "z."`:         w.Register("z", fine, perm.Node{Name: "system.mine"}),
		`"z.fine" is declared twice`: w.Register("z", fine, perm.Node{Name: "Z:Fine"}),
		`unknown parent "z.b"`:       w.Register("z", fine, perm.Node{Name: "z.a", Parent: "z.b"}),
		`the parent of "z.a"`:        w.Register("z", perm.Node{Name: "z.a", Parent: "x.moderate"}),
		"its own ancestor":           w.Register("z", perm.Node{Name: "z.a", Parent: "z.b"}, perm.Node{Name: "z.b", Parent: "z.a"}),
		"unknown tier":               w.Register("z", perm.Node{Name: "z.a", Tier: 7}),
		"is not a node":              w.Register("z", perm.Node{Name: "z.a b"}),
		"unregister both":            w.Unregister("x", "x.secret", "x.moderate"),
		"is not registered":          w.Unregister("x", "x.nothing"),
		`outside plugin "y"`:         w.Unregister("y", "x.secret"),
		`default grant: node "*"`:    w.GrantByDefault("x", perm.Grant{Node: "x.*"}, perm.Grant{Node: "*"}),
		"set its Platform":           w.GrantByDefault("x", perm.Grant{Node: "x.*", User: "ann"}),
		`"mood" is already provided`: w.Provide("Mood", provider),
		`"chat" is already provided`: w.Provide("chat", provider),
		"one word":                   w.Provide("a=b", provider),
		"is nil":                     w.Provide("level", nil),
	} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got the error %v, want %q", err, want)
		}
	}
	equal(t, "the nodes", w.Nodes(), nodes)
	equal(t, "the defaults", w.Defaults("x.moderate"), nil)
}

func TestNodesComeAndGoWhileRulesStay(t *testing.T) {
	w, node := newWorld(t), perm.Node{Name: "x.command.阿米娅", Description: "Greet", Tier: perm.TierAdmin}
	w.do(add("x.command.admin* * * allow"))
	equal(t, "a node with no tier yet", w.allows(node.Name, asker("ann", "")), false)

	must(t, w.Register("X", node))
	found, _ := w.Lookup("X:Command.阿米娅")
	equal(t, "the node", found, node)
	equal(t, "the registered node", w.allows("X:Command.阿米娅", asker("ann", "")), true)

	must(t, w.Unregister("x", node.Name))
	_, exists := w.Lookup(node.Name)
	equal(t, "whether it exists", exists, false)
	equal(t, "the rules", len(w.rules(home())), 1)
}

func TestDefaultsReachLaterNodesButNoOwnerOnlyOne(t *testing.T) {
	w := newWorld(t)
	must(t, w.Register("y", perm.Node{Name: "y.command.new"}, perm.Node{Name: "y.command.stop", OwnerOnly: true}))
	equal(t, "the defaults", w.Defaults("y.command.new"), []perm.Grant{{Node: "y.command.user*"}})
	equal(t, "those of an owner-only node", w.Defaults("y.command.stop"), nil)
	equal(t, "the stored values", w.dump(), nil)
}

func TestCovers(t *testing.T) {
	w := newWorld(t)
	for pair, want := range map[string]bool{
		"* x.moderate": true, "X:* x.command.*": true, "x.moderate x.command.ban": true, "x.command.admin* x.command.ban": true,
		"x.command.* x.command.user*": true, "x.command.user* x.command.ban": false, "x.command.* x.*": false,
		"x.command.tag.* x.command.tag": false, "x.* xy.z": false, "* x..y": false,
	} {
		pattern, node, _ := strings.Cut(pair, " ")
		equal(t, pair, w.Covers(pattern, node), want)
	}
}
