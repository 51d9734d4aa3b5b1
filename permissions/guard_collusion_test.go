package permissions_test

import (
	"context"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	perm "github.com/usher-bot/usher/permissions"
)

// plot is a guild in which delegates collude. It knows nothing of how the guard
// works: it compares checks with those of a twin guild that only the admin changes.
type plot struct {
	t          *rapid.T
	real, twin *world
	plotters   []string
	// roles holds every member: the plotters, the senior sam and the bystander cat.
	roles map[string][]string
	// limit is the meta value of every allow that the admin wrote.
	limit string
	// given holds each situation in which the twin has ever allowed a plotter.
	given map[situation]bool
}

const plotHours = 4

func newPlot(t *rapid.T, nodes []string) (*plot, *dealer) {
	p := &plot{
		t: t, real: newFullWorld(t), twin: newFullWorld(t), given: map[situation]bool{},
		plotters: []string{"dee", "ann", "bob"}[:pick(t, "plotters", 2, 3)], limit: pick(t, "limit", "", "5"),
		roles: map[string][]string{"dee": {"mod"}, "sam": pick(t, "senior", []string{"high"}, []string{"high", "low"}, []string{"high", "mod"}), "cat": nil},
	}
	for _, user := range p.plotters[1:] {
		p.roles[user] = pick(t, "roles", []string{"low"}, []string{"low"}, []string{"mod", "low"})
	}
	d := newDealer(t, p.real)
	d.nodes = append(d.nodes[:1], nodes...)
	d.members = []string{"user:ann", "user:dee", "user:bob", "user:cat", "user:sam", "role:low", "role:mod", "group:red", "group:blue"}
	d.subjects = append(d.subjects[:1], "user:ann", "user:dee", "user:cat", "user:sam", "role:low", "group:red", "*")

	p.admin(create("red", 0), create("blue", d.priority()), create("staff", 0), join("staff", "role:low"))
	if oneIn(t, "dee has a rank", 2) {
		p.admin(create("chief", 2), perm.AddMember(perm.Member{Group: "chief", Subject: subject("user:dee"), Until: d.end()}))
	}
	p.write(rule("system.* * role:high allow"))
	p.write(rule(pick(t, "mods", "system.* * role:mod allow", "system.* * role:mod allow", "system.* * role:mod allow 2h", "system.* lobby role:mod allow")))
	p.write(rule(pick(t, "juniors", "system.* * role:low allow", "system.* * group:staff allow", "system.* general role:low allow")))
	p.write(rule(pick(t, "base", "x.* * role:mod allow", "x.* * role:mod allow 1h", "x.* * role:mod allow ?mood=calm", "* * role:mod allow 2h", "x.* lobby role:mod allow")))
	for range pick(t, "members", 0, 1, 3) {
		m := d.member()
		if m.Group = pick(t, "group", "red", "blue"); m.Subject.Kind == perm.SubjectGroup {
			m.Group, m.Subject = pick(t, "outer", "blue", "staff"), subject("group:red")
		}
		p.admin(perm.AddMember(m))
	}
	for range pick(t, "rules", 0, 2, 5) {
		if r := d.rule(); r.Subject != subject("group:green") {
			p.write(r)
		}
	}
	p.noteGiven()
	return p, d
}

func (p *plot) admin(list ...perm.Change) { p.real.do(list...); p.twin.do(list...) }

func (p *plot) write(r perm.Rule) {
	if r.Meta = nil; p.limit != "" && !r.Block {
		r.Meta = map[string]string{"limit": p.limit}
	}
	p.admin(perm.AddRule(r))
}

func (p *plot) options(user, where string) perm.ApplyOptions {
	opts := perm.ApplyOptions{By: *asker(user, where, p.roles[user]...), Layout: layout()}
	opts.Layout.RolesOf = func(_ context.Context, user string) ([]string, error) { return p.roles[user], nil }
	return opts
}

// each puts both guilds in every situation, from now until all that is temporary has ended.
func (p *plot) each(visit func(situation)) {
	elapsed := p.real.elapsed.Load()
	set := func(at int64, mood string) {
		for _, w := range []*world{p.real, p.twin} {
			w.elapsed.Store(at)
			*w.mood = mood
		}
	}
	defer set(elapsed, "calm")
	places := everywhere()
	for at := time.Duration(elapsed); at <= (plotHours+3)*time.Hour; at += time.Hour {
		for _, facts := range [][2]string{{"main", "calm"}, {"spare", "calm"}, {"main", "wild"}, {"main", ""}} {
			set(int64(at), facts[1])
			for _, place := range places {
				for _, node := range []string{modify, "x.moderate", "x.command.ban", "x.command.tag.add", "y.command.ping", "y.beta"} {
					visit(situation{node, place, at, facts[0], facts[1]})
				}
			}
		}
	}
}

func (p *plot) request(user string, s situation) *perm.Request {
	roles := p.roles[user]
	return &perm.Request{Scope: home(), User: user, Roles: roles, Permissions: permissionsOf(roles), Place: s.place, Bot: s.bot}
}

func (p *plot) check(w *world, user string, s situation) perm.Decision {
	return w.Check(context.Background(), s.node, p.request(user, s))
}

// wasGiven reports whether the admin's rules allow a user, if they are unblocked.
func (p *plot) wasGiven(user string, s situation) bool {
	req := p.request(user, s)
	req.IgnoreBlocks = true
	return p.twin.Check(context.Background(), s.node, req).Allowed
}

func (p *plot) noteGiven() {
	p.each(func(s situation) {
		if slices.ContainsFunc(p.plotters, func(user string) bool { return p.check(p.twin, user, s).Allowed }) {
			p.given[s] = true
		}
	})
}

func (p *plot) fail(what, user string, s situation) {
	p.t.Fatalf("%s: %s with the roles %v in %+v. The admin's rules:\n%s\nThe rules now:\n%s", what, user, p.roles[user], s, p.twin.export(home()), p.real.export(home()))
}

func (p *plot) wantNothingUngiven() {
	users := append([]string{"sam", "cat"}, p.plotters...)
	p.each(func(s situation) {
		for _, user := range users {
			d := p.check(p.real, user, s)
			if d.Allowed && s.node != modify && !p.given[s] && !p.wasGiven(user, s) {
				p.fail("someone holds what no admin gave to a plotter", user, s)
			}
			if limit, _ := d.Meta("limit"); d.Allowed && s.node[0] == 'x' && limit != p.limit {
				p.fail("someone has a limit that no admin wrote", user, s)
			}
		}
	})
}

func (p *plot) wantNoNewDelegate() {
	p.each(func(s situation) {
		for _, user := range append([]string{"sam", "cat"}, p.plotters...) {
			if s.node == modify && p.check(p.real, user, s).Allowed && !p.check(p.twin, user, s).Allowed {
				p.fail("someone is a delegate whom no admin made one", user, s)
			}
		}
	})
}

func (p *plot) wantTheSeniorUnharmed() {
	p.each(func(s situation) {
		if s.node == modify && !p.check(p.real, "sam", s).Allowed && p.check(p.twin, "sam", s).Allowed {
			p.fail("a senior lost the power to undo", "sam", s)
		}
	})
}

// play lets the plotters try changes while the admin takes roles away and time
// passes. It calls verify after each step that altered anything.
func (p *plot) play(d *dealer, met tally, verify func(), accepted func(user string, opts perm.ApplyOptions, result perm.Result)) {
	for range 24 {
		user := pick(p.t, "who acts", append([]string{"dee"}, p.plotters...)...)
		switch {
		case oneIn(p.t, "time passes", 16) && p.real.now().Before(start().Add(plotHours*time.Hour)):
			p.real.wait(time.Hour)
			p.twin.wait(time.Hour)
		case oneIn(p.t, "demotion", 16) && len(p.roles[user]) > 0:
			p.roles[user] = p.roles[user][1:]
			met.note("demotion")
			p.noteGiven()
			verify()
		default:
			change, kind := d.change()
			opts := p.options(user, "general")
			result, ok := d.attempt(change, opts)
			if ok && result.Entry != 0 {
				met.note("accepted ", kind)
				accepted(user, opts, result)
				verify()
			}
		}
	}
}

func checkPlots(t *testing.T, nodes []string, verify func(*plot), accepted func(p *plot, user string, opts perm.ApplyOptions, result perm.Result)) {
	met := tally{}
	rapid.Check(t, func(t *rapid.T) {
		p, d := newPlot(t, nodes)
		p.play(d, met, func() { verify(p) }, func(user string, opts perm.ApplyOptions, result perm.Result) {
			if accepted != nil {
				accepted(p, user, opts, result)
			}
		})
	})
	wanted := []string{"demotion"}
	for _, kind := range everyKind() {
		wanted = append(wanted, "accepted "+kind)
	}
	met.require(t, wanted...)
}

func TestColludersHandOutNothingThatNoAdminGaveThem(t *testing.T) {
	checkPlots(t, []string{"x.*", "x.command.tag", "y.beta"}, (*plot).wantNothingUngiven, nil)
}

func TestADemotedColluderChangesNothing(t *testing.T) {
	checkPlots(t, []string{modify, "system.*"}, (*plot).wantNoNewDelegate, func(p *plot, user string, opts perm.ApplyOptions, result perm.Result) {
		places := []perm.Place{opts.By.Place}
		for _, delta := range result.Deltas {
			for _, r := range sides(delta.Rule) {
				places = append(places, place(r.Place))
			}
		}
		for _, opts.By.Place = range places {
			if !p.twin.allows(modify, &opts.By) {
				p.fail("a change by one who is no delegate there", user, situation{place: opts.By.Place})
			}
			opts.By.IgnoreBlocks = true // the rules of a quiet channel can be changed from elsewhere
		}
	})
}

func TestNoSeniorLosesThePowerToUndo(t *testing.T) {
	checkPlots(t, []string{modify, "system.*", "y.command.ping"}, (*plot).wantTheSeniorUnharmed, func(p *plot, user string, _ perm.ApplyOptions, result perm.Result) {
		for _, delta := range result.Deltas {
			for _, r := range sides(delta.Rule) {
				if r.Subject == subject("user:sam") || r.Subject == subject("role:high") {
					p.fail("a junior changed a senior's rule", user, situation{node: r.Node})
				}
			}
		}
	})
}
