package permissions_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	perm "github.com/usher-bot/usher/permissions"
)

// situation is one check that the delegate could ever make.
type situation struct {
	node      string
	place     perm.Place
	at        time.Duration
	bot, mood string
}

// power is the answer in a situation.
type power struct {
	allowed bool
	limit   string
}

// observer finds out by brute force what the delegate can do. It has a Manager
// of its own, which knows nodes that the guard has never seen.
type observer struct {
	*world
	nodes  []string
	powers []power
}

func newObserver(t *rapid.T, w *world) *observer {
	o := &observer{world: w.restarted()}
	tier := pick(t, "later tier", perm.TierUser, perm.TierAdmin)
	must(t, errors.Join(
		o.Register("x", perm.Node{Name: "x.command.later", Tier: tier}),
		o.Register("x", perm.Node{Name: "x.command.tag.new", Tier: tier}, perm.Node{Name: "x.new"}),
		o.Register("z", perm.Node{Name: "z.new"}, perm.Node{Name: "z.command.new", Tier: tier}),
	))
	for _, node := range o.Nodes() {
		if !node.OwnerOnly {
			o.nodes = append(o.nodes, node.Name)
		}
	}
	return o
}

// survey tries every situation from now until all that is temporary has ended.
func (o *observer) survey(visit func(situation, power)) {
	o.Unload(home())
	elapsed, mood := o.elapsed.Load(), *o.mood
	defer func() { o.elapsed.Store(elapsed); *o.mood = mood }()
	ctx, req, places := o.t.Context(), byDelegate().By, everywhere()
	for hours := range time.Duration(4) {
		at := time.Duration(elapsed) + hours*time.Hour
		o.elapsed.Store(int64(at))
		for _, *o.mood = range []string{"calm", "wild", "other", ""} {
			for _, req.Bot = range []string{"main", "spare"} {
				for _, req.Place = range places {
					for _, node := range o.nodes {
						d := o.Check(ctx, node, &req)
						limit, _ := d.Meta("limit")
						visit(situation{node, req.Place, at, req.Bot, *o.mood}, power{d.Allowed, limit})
					}
				}
			}
		}
	}
}

func (o *observer) remember() {
	o.powers = o.powers[:0]
	o.survey(func(_ situation, has power) { o.powers = append(o.powers, has) })
}

func (o *observer) wantNoGain() {
	i := 0
	o.survey(func(s situation, has power) {
		if has.allowed && has != o.powers[i] {
			o.t.Fatalf("the delegate gained %+v in %+v, with the rules\n%s", has, s, o.export(home()))
		}
		o.powers[i] = has
		i++
	})
}

// appoint makes a guild in which the delegate holds enough to try something.
func appoint(d *dealer) {
	t, w := d.t, d.w
	w.do(add(perm.ModifyNode + " * user:dee allow"))
	w.do(add(pick(t, "base", "* * * allow", "* * anyone allow", "* * role:mod allow 2h", "x.* * * allow", "* * * allow ?mood=calm")))
	d.perhapsFavourGroups()
	d.furnish(8)
	if oneIn(t, "global rules", 4) {
		d.in(global()).furnish(4)
	}
	// With a pass for now, only the search for gains stands in the way.
	if oneIn(t, "passes", 2) {
		limit := pick(t, "pass", "1h", "?mood=calm", "?bot=main")
		for _, r := range w.rules(home()) {
			w.do(add(fmt.Sprintf("%s *%s user:dee allow %s", r.Node, r.Place, limit)))
		}
	}
}

func TestDelegateGainsNothing(t *testing.T) {
	met := tally{}
	rapid.Check(t, func(t *rapid.T) {
		w := newFullWorld(t)
		d := newDealer(t, w)
		appoint(d)
		if w.IsAdmin(t.Context(), new(byDelegate().By)) {
			return // through a group within the admin group
		}
		o := newObserver(t, w)
		o.remember()
		for range 10 {
			if oneIn(t, "time passes", 20) {
				w.wait(time.Hour)
				o.remember()
			}
			change, kind := d.change()
			before := newReference(w)
			result, err := w.try(change, byDelegate())
			switch {
			case errors.Is(err, perm.ErrRefused) && !strings.Contains(err.Error(), "not hold") && !strings.Contains(err.Error(), "ranks above"):
				met.note("stopped ", kind)
			case err == nil && result.Entry != 0:
				met.note("accepted ", kind)
				o.wantNoGain()
				before.req, before.now, before.mood = new(byDelegate().By), w.now(), *w.mood
				wantWithinBounds(t, before, result.Deltas)
			}
		}
	})
	var wanted []string
	for kind := range strings.FieldsSeq("add edit remove sweep rank delete join leave undo import replace batch") {
		wanted = append(wanted, "accepted "+kind, "stopped "+kind)
	}
	met.require(t, wanted...)
}

// wantWithinBounds judges what a delegate touched by what they were before.
func wantWithinBounds(t *rapid.T, before *reference, deltas []perm.Delta) {
	top := 0
	for name, priority := range before.priority {
		if before.inGroup(name) {
			top = max(top, priority)
		}
	}
	judge := func(who perm.Subject) {
		if who == subject("role:high") || who == subject("group:admin") || who.Kind == perm.SubjectGroup && before.priority[who.ID] > top {
			t.Fatalf("the delegate, at priority %d, touched %s", top, who)
		}
	}
	for _, delta := range deltas {
		for _, g := range sides(delta.Group) {
			judge(subject("group:" + g.Name))
			equal(t, fmt.Sprintf("whether %+v outranks the delegate", g), g.Priority > top, false)
		}
		for _, m := range sides(delta.Member) {
			judge(subject("group:" + m.Group))
			judge(m.Subject)
		}
		for _, r := range sides(delta.Rule) {
			judge(r.Subject)
			if r.Block {
				equal(t, "whether a delegate's block is for themselves or for a crowd", r.Subject == subject("user:dee") || r.Subject.Kind != perm.SubjectUser && r.Subject.Kind != perm.SubjectGroup, false)
				continue
			}
			before.req.Place, before.req.IgnoreBlocks = place(r.Place), true
			for node := range namesFor() {
				reaches := strings.Contains(" "+namesFor()[node]+" ", " "+r.Node+" ") && (node != "x.secret" || node == r.Node)
				if held, _, _ := before.decide(node); reaches && !held {
					t.Fatalf("the delegate touched %+v without holding %s there", r, node)
				}
			}
		}
	}
}

func sides[T any](v perm.Versions[T]) (present []T) {
	for _, side := range []*T{v.Before, v.After} {
		if side != nil {
			present = append(present, *side)
		}
	}
	return present
}
