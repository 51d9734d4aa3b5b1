package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"strings"

	"github.com/dgraph-io/badger/v4"
	badgeroptions "github.com/dgraph-io/badger/v4/options"
	"golang.org/x/sync/errgroup"

	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

const (
	rulesPerGuild = 100
	pingNode      = "basics.command.ping"
)

// commandNodes are nodes of the default plugins and of the built-ins.
func commandNodes() []string {
	return []string{
		pingNode, "basics.command.echo", "basics.command.args", "basics.command.roll", "basics.command.say",
		"tags.command.tag.show", "tags.command.tag.add", "tags.command.tag.remove", "tags.command.tag.list",
		"remind.command.remind", "remind.command.remind.list", "remind.command.remind.cancel",
		"system.command.help", "system.command.pm.list", "system.command.pm.check",
	}
}

// rule has "*" for any place or role.
type rule struct {
	node, place, role string
	allow             bool
}

// newRules returns n different rules. Of a small number, about a third are for
// every place and a fifth for everyone. None denies ping, which must be answered.
func (g *guild) newRules(random *rand.Rand, n int) []rule {
	nodes := append(commandNodes(), "basics.command.*", "basics.*", "tags.command.tag.*", "tags.*", "remind.*")
	var rules []rule
	if g.deniesLinks {
		rules = append(rules, rule{node: "filter.links", place: "*", role: "*"})
	}
	taken := map[rule]bool{}
	for len(rules) < n {
		r := rule{node: pick(random, nodes), place: "*", role: "*"}
		if random.IntN(3) > 0 {
			r.place = pick(random, g.channels).ID
		}
		if random.IntN(5) > 0 {
			r.role = pick(random, g.roles).ID
		}
		if !taken[r] {
			taken[r] = true
			r.allow = strings.HasPrefix(pingNode, strings.TrimSuffix(r.node, "*")) || random.IntN(2) == 0
			rules = append(rules, r)
		}
	}
	return rules
}

func (r rule) value() string {
	if r.allow {
		return "allow"
	}
	return "deny"
}

func (g *guild) scope() permissions.Scope { return permissions.Scope{Platform: "discord", Guild: g.ID} }

func (g *guild) importRules(ctx context.Context, manager *permissions.Manager, rules []rule) error {
	file := []byte("version = 1\n")
	for _, r := range rules {
		who := r.role
		if who != "*" {
			who = "role:" + who
		}
		file = fmt.Appendf(file, "[[rule]]\nnode = %q\nplace = %q\nwho = %q\nvalue = %q\n", r.node, r.place, who, r.value())
	}
	byOwner := permissions.ApplyOptions{By: permissions.Request{Owner: true}}
	_, err := manager.Apply(ctx, g.scope(), permissions.Import(file), byOwner)
	return err
}

// seed gives each guild that many rules and its members their points, and closes the store.
func (w *world) seed(ctx context.Context, store storage.Store, rules int) error {
	log.Printf("storing %s rules", count(rules*len(w.guilds)))
	manager, random := permissions.New(store, permissions.Options{}), newRandom()
	var writers errgroup.Group
	writers.SetLimit(8)
	for _, g := range w.guilds {
		rules := g.newRules(random, rules)
		writers.Go(func() error {
			defer manager.Unload(g.scope())
			return errors.Join(g.importRules(ctx, manager, rules), g.storePoints(ctx, store))
		})
	}
	return errors.Join(cmp.Or(writers.Wait(), ctx.Err()), store.Close())
}

// seedBadger returns the folder of a new store in which each guild has that many rules.
func (b *bench) seedBadger(ctx context.Context, w *world, rules int) (string, error) {
	dir, err := os.MkdirTemp(b.dir, "store-")
	if err != nil {
		return "", err
	}
	store, err := storage.OpenBadger(dir, storage.Options{})
	if err != nil {
		return "", err
	}
	if err := w.seed(ctx, store, rules); err != nil {
		return "", err
	}
	return dir, compact(dir)
}

// compact does now what Badger would otherwise do, after so many writes at once,
// at some moment of the measurement.
func compact(dir string) error {
	db, err := badger.Open(badger.DefaultOptions(dir).WithCompression(badgeroptions.None).WithCompactL0OnClose(true).WithLogger(nil))
	if err != nil {
		return err
	}
	return errors.Join(db.Flatten(1), db.Close())
}
