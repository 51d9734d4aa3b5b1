package permissions_test

import (
	"fmt"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	perm "github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

const benchCommands = 50

func snowflake(kind, n int) string { return strconv.Itoa(kind*1e8+n) + "1234567890" }

func benchNode(n int) string { return fmt.Sprintf("plugin%d.command.name%d", n%5, n) }

// benchFile returns an export with n rules over 50 commands, 20 channels and 20 roles.
func benchFile(n int) []byte {
	var file strings.Builder
	for i := range n {
		cell := i * 7919 % (benchCommands * 21 * 20)
		node, where, role := cell%benchCommands, "*", cell/benchCommands%20
		if channel := cell / benchCommands / 20; channel < 20 {
			where = snowflake(2, channel)
		}
		fmt.Fprintf(&file, "[[rule]]\nnode = %q\nplace = %q\nwho = \"role:%s\"\nvalue = %q\n",
			benchNode(node), where, snowflake(3, role), []string{"allow", "deny"}[i%3/2])
	}
	return []byte(file.String())
}

func benchScope(n int) perm.Scope { return perm.Scope{Platform: "discord", Guild: snowflake(1, n)} }

func benchWorld(t testing.TB, store storage.Store, rules int) *world {
	w := newWorldOn(t, store)
	for n := range benchCommands {
		must(t, w.Register(fmt.Sprint("plugin", n%5), perm.Node{Name: benchNode(n)}))
	}
	w.doIn(benchScope(0), perm.Import(benchFile(rules)))
	equal(t, "the number of rules", len(w.rules(benchScope(0))), rules)
	return w
}

// benchRequest is from a member with three roles.
func benchRequest(n int) *perm.Request {
	return &perm.Request{
		Scope: benchScope(0), Bot: "main", User: snowflake(4, n),
		Place: perm.Place{Channel: snowflake(2, n%20), Category: snowflake(5, n%4)},
		Roles: []string{snowflake(3, n%6), snowflake(3, 6+n%7), snowflake(3, 13+n%7)},
	}
}

func TestCheckAllocatesNothing(t *testing.T) {
	w := benchWorld(t, storage.NewMemory(), 100)
	known := benchRequest(1)
	w.doIn(known.Scope, create("red", 1), join("red", "role:"+known.Roles[1]),
		add("x.* * group:red allow 1h ?chat=guild +limit=5"), add("x.command.ban * role:"+known.Roles[2]+" deny"))
	w.doIn(known.Scope, nestedGroups("role:"+known.Roles[0])...)
	w.doIn(known.Scope, add("* * user:troll block"), add("* elsewhere * block"))
	w.doIn(perm.Scope{Platform: "discord"}, add("* * user:spammer deny"))
	ctx := t.Context()
	for node, want := range map[string]bool{"x.command.tag": true, "x.command.ban": false, "y.command.ping": true, "y.beta": false} {
		allocations := testing.AllocsPerRun(100, func() {
			req := *known
			req.Roles = []string{known.Roles[0], known.Roles[1], known.Roles[2]}
			if w.Check(ctx, node, &req).Allowed != want {
				t.Fatalf("the check of %s is not %v", node, want)
			}
		})
		equal(t, "the allocations for "+node, allocations, 0)
	}
}

// nestedGroups puts members in the innermost of ten groups, each of which has a rule.
func nestedGroups(members ...string) (list []perm.Change) {
	for depth := range 10 {
		name := fmt.Sprint("g", depth)
		list = append(list, create(name, depth), add(benchNode(depth*5)+" * group:"+name+" allow"))
		for _, member := range members {
			list = append(list, join(name, member))
		}
		members = []string{"group:" + name}
	}
	return list
}

// BenchmarkCheck goes round 1,024 pairs of a command and a member.
func BenchmarkCheck(b *testing.B) {
	for _, rules := range []int{100, perm.MaxRules} {
		b.Run(fmt.Sprint("rules=", rules), func(b *testing.B) { benchCheck(b, benchWorld(b, storage.NewMemory(), rules)) })
	}
	b.Run("rules=100,nested=10", func(b *testing.B) {
		w := benchWorld(b, storage.NewMemory(), 90)
		var roles []string
		for n := range 6 { // every member has one of these
			roles = append(roles, "role:"+snowflake(3, n))
		}
		w.doIn(benchScope(0), nestedGroups(roles...)...)
		benchCheck(b, w)
	})
	b.Run("rules=100,blocks=10", func(b *testing.B) {
		w := benchWorld(b, storage.NewMemory(), 90)
		for n := range 10 {
			w.doIn(benchScope(0), add("* * user:"+snowflake(4, n*30)+" block"))
		}
		benchCheck(b, w)
	})
}

func benchCheck(b *testing.B, w *world) {
	ctx := b.Context()
	var nodes [1024]string
	var requests [1024]*perm.Request
	for i := range nodes {
		nodes[i], requests[i] = benchNode(i%benchCommands), benchRequest(i/3)
	}
	b.ReportAllocs()
	allowed := 0
	for i := 0; b.Loop(); i++ {
		if w.Check(ctx, nodes[i%1024], requests[i%1024]).Allowed {
			allowed++
		}
	}
	b.ReportMetric(100*float64(allowed)/float64(b.N), "%allowed")
}

// BenchmarkApply changes a guild of 5,000 rules on Badger.
func BenchmarkApply(b *testing.B) {
	w := benchWorld(b, openBadger(b, b.TempDir()), perm.MaxRules-3)
	w.doIn(benchScope(0), add("* * user:dee allow"), add("* * role:muted deny"))
	guild := &perm.Layout{}
	for n := range 20 {
		guild.Places = append(guild.Places, benchRequest(n).Place)
	}
	owner, delegate := perm.Request{Owner: true}, perm.Request{Scope: benchScope(0), User: "dee"}
	for _, c := range []struct {
		name, node string
		opts       perm.ApplyOptions
	}{
		{"dry-run", benchNode(1), perm.ApplyOptions{By: owner, Layout: guild, DryRun: true}},
		{"dry-run-of-all", "*", perm.ApplyOptions{By: owner, Layout: guild, DryRun: true}},
		{"change", "*", perm.ApplyOptions{By: owner, Layout: guild}},
		{"change-by-delegate", "*", perm.ApplyOptions{By: delegate, Layout: guild}},
	} {
		b.Run(c.name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				w.wait(time.Hour) // a delegate cannot push recent entries out of the journal
				r := perm.Rule{Node: c.node, Allow: true, Meta: map[string]string{"n": strconv.Itoa(i)}}
				if !c.opts.DryRun {
					r.Subject, r.Allow = subject("role:muted"), false // a delegate may not allow *
				}
				_, err := w.Apply(b.Context(), benchScope(0), perm.AddRule(r), c.opts)
				must(b, err)
			}
		})
	}
}

// BenchmarkLoad reads 10,000 guilds of 100 rules from Badger, one after another.
// Each was imported, and then had some rules edited.
func BenchmarkLoad(b *testing.B) {
	for _, edits := range []int{0, 3} {
		b.Run(fmt.Sprint("edits=", edits), func(b *testing.B) { benchLoad(b, edits) })
	}
}

func benchLoad(b *testing.B, edits int) {
	const guilds, writers = 10_000, 50
	dir := b.TempDir()
	w, list := newWorldOn(b, openBadger(b, dir)), changes(perm.Import(benchFile(100)))
	for n := range edits {
		list = append(list, perm.EditRule(n+1, func(r *perm.Rule) { r.Allow = !r.Allow }))
	}
	var filling sync.WaitGroup
	for first := range writers {
		filling.Go(func() {
			for n := first; n < guilds; n += writers {
				for _, change := range list {
					if _, err := w.Apply(b.Context(), benchScope(n), change, byOwner()); err != nil {
						b.Error(err)
					}
				}
			}
		})
	}
	filling.Wait()
	must(b, w.store.Close())
	store := openBadger(b, dir)

	var m *perm.Manager
	for b.Loop() {
		m = perm.New(store, perm.Options{})
		for n := range guilds {
			must(b, m.Load(b.Context(), benchScope(n)))
		}
	}
	held := heapInUse()
	runtime.KeepAlive(m)
	b.ReportMetric((held-heapInUse())/guilds, "B/guild")
}

func heapInUse() float64 {
	runtime.GC()
	runtime.GC()
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}
