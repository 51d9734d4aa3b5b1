package editor_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const bulkCommands = 300

// bulk is a plugin with many commands.
type bulk struct{}

func (bulk) Manifest() framework.Manifest { return framework.Manifest{Name: "bulk"} }

func (bulk) Setup(h *framework.Host) error {
	for i := range bulkCommands {
		h.Command(framework.Typed(framework.Metadata{Name: "c" + strconv.Itoa(i), Description: "One of many commands"},
			func(*framework.Context, struct{}) error { return nil }))
	}
	return nil
}

func bulkRole(i int) string    { return strconv.Itoa(10_000 + i) }
func bulkChannel(i int) string { return strconv.Itoa(20_000 + i) }

// largestRig has 250 roles, 500 channels and 300 commands beside those of any rig,
// and all but one of the rules that a server may have.
func largestRig(t testing.TB) *rig {
	p := newPlatform()
	g := p.guilds[guild]
	everyone := g.Roles[len(g.Roles)-1]
	g.Roles = g.Roles[:len(g.Roles)-1]
	for i := range 250 {
		g.Roles = append(g.Roles, framework.Role{ID: bulkRole(i), Name: fmt.Sprint("role ", i)})
	}
	g.Roles = append(g.Roles, everyone)
	for i := range 500 {
		g.Channels = append(g.Channels, framework.Channel{ID: bulkChannel(i), Name: fmt.Sprint("channel-", i), ParentID: community})
	}
	r := newRig(t, rigOptions{platform: p, plugins: []framework.Plugin{bulk{}}})

	// A rule decides nearly every cell, which is the most work to word.
	var file strings.Builder
	random, seen := rand.New(rand.NewPCG(1, 2)), map[string]bool{}
	for len(seen) < permissions.MaxRules-1 {
		node, place, who := random.IntN(bulkCommands-1), "*", "role:"+bulkRole(random.IntN(250))
		if len(seen) < bulkCommands-1 {
			node, who = len(seen), "*"
		} else if random.IntN(2) == 0 {
			place = bulkChannel(random.IntN(500))
		}
		if rule := fmt.Sprintf("[[rule]]\nnode = 'bulk.command.c%d'\nplace = '%s'\nwho = '%s'\n", node, place, who); !seen[rule] {
			seen[rule] = true
			fmt.Fprintf(&file, "%svalue = '%s'\n", rule, []string{"allow", "deny"}[random.IntN(2)])
		}
	}
	_, err := r.manager.Apply(t.Context(), permissions.Scope{Platform: "rig", Guild: guild}, permissions.Import([]byte(file.String())),
		permissions.ApplyOptions{By: permissions.Request{Owner: true}})
	must(t, err)
	return r
}

// BenchmarkPages times whole requests over loopback, from the cookie to the last byte.
func BenchmarkPages(b *testing.B) {
	r := largestRig(b)
	c := r.signIn(dave)
	c.click("allow", "bulk.command.c299", "*").is(http.StatusOK)
	for _, page := range []struct{ name, path string }{
		{"grid", "grid?page=2&place=" + bulkChannel(7)}, {"search", "rules?q=role+24"}, {"draft", "draft"}, {"audit", "audit"},
	} {
		b.Run(page.name, func(b *testing.B) {
			var size int
			for b.Loop() {
				r.clock.advance(5 * time.Second) // so the member's roles are read each time
				size = len(c.get(page.path).is(http.StatusOK).html)
			}
			b.ReportMetric(float64(size)/1000, "kB/page")
		})
	}
}
