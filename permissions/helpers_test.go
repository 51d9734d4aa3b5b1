package permissions_test

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	perm "github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// TestMain sets defaults that the command line can override.
func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "150")
	_ = flag.Set("rapid.nofailfile", "true")
	os.Exit(m.Run())
}

// tester is what testing.T and rapid.T have in common.
type tester interface {
	Helper()
	Fatalf(format string, args ...any)
	Context() context.Context
}

func start() time.Time { return time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC) }

func home() perm.Scope { return perm.Scope{Platform: "chat", Guild: "home"} }

func global() perm.Scope { return perm.Scope{Platform: "chat"} }

// world is a Manager with two plugins, a clock and the guild home().
type world struct {
	*perm.Manager
	t       tester
	store   storage.Store
	elapsed *atomic.Int64
	// mood is what the provider of that condition returns; "" makes it fail.
	mood *string
	// holders grants y.beta to the holders of two permissions: the role mod has one,
	// and everyone the other.
	holders bool
}

func newWorld(t tester) *world { return newWorldOn(t, storage.NewMemory()) }

func newWorldOn(t tester, store storage.Store) *world {
	return (&world{t: t, store: store, elapsed: new(atomic.Int64), mood: new("calm")}).restarted()
}

// newFullWorld is newWorld, with a default grant to the holders of a permission.
func newFullWorld(t tester) *world {
	w := newWorld(t)
	w.holders = true
	return w.restarted()
}

const everyoneBit, modBit = 2, 4

func permissionsOf(roles []string) uint64 {
	if slices.Contains(roles, "mod") {
		return everyoneBit | modBit
	}
	return everyoneBit
}

// restarted returns a new Manager with the same store, clock and mood.
func (w *world) restarted() *world {
	next := *w
	next.Manager = perm.New(w.store, perm.Options{Now: w.now})
	must(w.t, errors.Join(
		next.Register("system", perm.Node{Name: perm.ModifyNode, Tier: perm.TierAdmin}),
		next.Register("x",
			perm.Node{Name: "x.moderate"},
			perm.Node{Name: "x.secret", OwnerOnly: true},
			perm.Node{Name: "x.command.ban", Tier: perm.TierAdmin, Parent: "x.moderate"},
			perm.Node{Name: "x.command.tag"},
			perm.Node{Name: "x.command.tag.add", Parent: "x.command.tag"}),
		next.Register("y", perm.Node{Name: "y.command.ping"}, perm.Node{Name: "y.beta"}),
		next.GrantByDefault("y",
			perm.Grant{Node: "y.command.user*"},
			perm.Grant{Node: "y.beta", Platform: "chat", User: "ann"},
			perm.Grant{Node: "y.beta", Platform: "chat", Guild: "away"}),
		next.Provide("mood", func(context.Context, *perm.Request) (string, error) {
			if *w.mood == "" {
				return "", errors.New("no mood")
			}
			return *w.mood, nil
		}),
	))
	if w.holders {
		must(w.t, next.GrantByDefault("y", perm.Grant{Node: "y.beta", Holders: everyoneBit | modBit}))
	}
	return &next
}

func (w *world) now() time.Time { return start().Add(time.Duration(w.elapsed.Load())) }

func (w *world) wait(d time.Duration) { w.elapsed.Add(int64(d)) }

func layout() *perm.Layout {
	return &perm.Layout{
		Owner:               "founder",
		Roles:               []perm.Role{{ID: "high"}, {ID: "mod", Permissions: modBit}, {ID: "low"}},
		EveryonePermissions: everyoneBit,
		Places:              []perm.Place{place("lobby"), place("general"), place("games"), place("loose"), place("thread")},
		RolesOf: func(_ context.Context, user string) ([]string, error) {
			switch user {
			case "gone":
				return nil, perm.ErrNotFound
			case "unknown":
				return nil, errors.New("the platform is down")
			}
			return map[string][]string{"peer": {"mod"}, "senior": {"high", "low"}, "junior": {"low"}}[user], nil
		},
	}
}

// place knows the category lobby, which holds general and games; the channel
// loose; and a thread of general. Any other ID is a channel in no category.
func place(id string) perm.Place {
	switch id {
	case "", "*":
		return perm.Place{}
	case "lobby":
		return perm.Place{Category: id}
	case "general", "games":
		return perm.Place{Channel: id, Category: "lobby"}
	case "thread":
		return perm.Place{Thread: id, Channel: "general", Category: "lobby"}
	}
	return perm.Place{Channel: id}
}

func asker(user, where string, roles ...string) *perm.Request {
	return &perm.Request{Scope: home(), Bot: "main", User: user, Place: place(where), Roles: roles, Permissions: permissionsOf(roles)}
}

func byOwner() perm.ApplyOptions {
	return perm.ApplyOptions{By: perm.Request{Owner: true, User: "owner", Bot: "main"}, Layout: layout()}
}

// byDelegate is dee, who holds the role mod.
func byDelegate() perm.ApplyOptions {
	return perm.ApplyOptions{By: *asker("dee", "", "mod"), Layout: layout()}
}

func subject(text string) perm.Subject {
	kind, id, _ := strings.Cut(text, ":")
	if kind == "guild" && id != "" {
		return perm.Subject{Kind: perm.SubjectGuildMembers, ID: id}
	}
	return perm.Subject{ID: id, Kind: map[string]perm.SubjectKind{
		"user": perm.SubjectUser, "role": perm.SubjectRole, "group": perm.SubjectGroup,
		"guild": perm.SubjectGuild, "anyone": perm.SubjectAnyone,
	}[kind]}
}

// rule reads "NODE PLACE WHO VALUE", and then any of "2h" (an end, counted from
// the start), "?key=value" (a condition) and "+key=value" (a meta value).
func rule(text string) perm.Rule {
	f := strings.Fields(text)
	r := perm.Rule{Node: f[0], Place: strings.TrimPrefix(f[1], "*"), Subject: subject(f[2]), Allow: f[3] == "allow", Block: f[3] == "block"}
	put := func(into *map[string]string, pair string) {
		if *into == nil {
			*into = map[string]string{}
		}
		key, value, _ := strings.Cut(pair, "=")
		(*into)[key] = value
	}
	for _, extra := range f[4:] {
		switch extra[0] {
		case '?':
			put(&r.When, extra[1:])
		case '+':
			put(&r.Meta, extra[1:])
		default:
			r.Until = after(extra)
		}
	}
	return r
}

func after(length string) time.Time {
	d, err := time.ParseDuration(length)
	if err != nil {
		panic(err)
	}
	return start().Add(d)
}

func add(text string) perm.Change { return perm.AddRule(rule(text)) }

func create(name string, priority int) perm.Change {
	return perm.CreateGroup(perm.Group{Name: name, Priority: priority})
}

func rank(name string, priority int) perm.Change {
	return perm.EditGroup(name, func(g *perm.Group) { g.Priority = priority })
}

func join(group, who string) perm.Change {
	return perm.AddMember(perm.Member{Group: group, Subject: subject(who)})
}

func joinFor(group, who, length string) perm.Change {
	return perm.AddMember(perm.Member{Group: group, Subject: subject(who), Until: after(length)})
}

func changes(list ...perm.Change) []perm.Change { return list }

// do makes changes to home() as a bot owner, and returns the result of the last.
func (w *world) do(list ...perm.Change) perm.Result {
	w.t.Helper()
	return w.doIn(home(), list...)
}

func (w *world) doIn(scope perm.Scope, list ...perm.Change) (result perm.Result) {
	w.t.Helper()
	for i, change := range list {
		var err error
		if result, err = w.Apply(w.t.Context(), scope, change, byOwner()); err != nil {
			w.t.Fatalf("change %d of %d: %v", i+1, len(list), err)
		}
	}
	return result
}

func (w *world) try(change perm.Change, opts perm.ApplyOptions) (perm.Result, error) {
	return w.Apply(w.t.Context(), home(), change, opts)
}

// refuses wants an error of that kind that holds text, and the store untouched.
func (w *world) refuses(change perm.Change, opts perm.ApplyOptions, kind error, text string) perm.Error {
	w.t.Helper()
	stored, export := w.dump(), w.export(home())
	_, err := w.try(change, opts)
	refusal, ok := errors.AsType[*perm.Error](err)
	if !ok || !errors.Is(err, kind) || !strings.Contains(err.Error(), text) {
		w.t.Fatalf("got the error %q, want one of the kind %q with %q", fmt.Sprint(err), kind, text)
	}
	equal(w.t, "the store after a refusal", w.dump(), stored)
	equal(w.t, "the export after a refusal", w.export(home()), export)
	return *refusal
}

func (w *world) allows(node string, req *perm.Request) bool {
	return w.Check(w.t.Context(), node, req).Allowed
}

func (w *world) export(scope perm.Scope) string {
	w.t.Helper()
	data, err := w.Export(w.t.Context(), scope)
	must(w.t, err)
	return string(data)
}

func (w *world) rules(scope perm.Scope) []perm.Rule {
	w.t.Helper()
	rules, err := w.Rules(w.t.Context(), scope)
	must(w.t, err)
	return rules
}

func (w *world) journal(scope perm.Scope) []perm.Entry {
	w.t.Helper()
	entries, err := w.Journal(w.t.Context(), scope)
	must(w.t, err)
	return entries
}

// dump returns every value of the store, by "BUCKET KEY".
func (w *world) dump() map[string]string {
	w.t.Helper()
	all := map[string]string{}
	must(w.t, w.store.Walk(w.t.Context(), "", func(bucket, key string, value []byte) error {
		all[bucket+" "+key] = string(value)
		return nil
	}))
	return all
}

func must(t tester, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("unexpected error: %v", err)
	}
}

func equal[T any](t tester, what string, got, want T) {
	t.Helper()
	if reflect.DeepEqual(got, want) {
		return
	}
	if diff := cmp.Diff(want, got, cmpopts.EquateEmpty(), cmpopts.IgnoreUnexported(perm.Decision{})); diff != "" {
		t.Fatalf("%s (-want +got):\n%s", what, diff)
	}
}

func openBadger(t testing.TB, dir string) storage.Store {
	t.Helper()
	store, err := storage.OpenBadger(dir, storage.Options{})
	must(t, err)
	t.Cleanup(func() { _ = store.Close() })
	return store
}
