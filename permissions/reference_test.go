package permissions_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	perm "github.com/usher-bot/usher/permissions"
)

// namesFor spells out, for each node, the names that reach it in the order they are tried.
func namesFor() map[string]string {
	return map[string]string{
		"x.moderate":        "x.moderate x.* *",
		"x.secret":          "x.secret x.* *",
		"x.command.ban":     "x.command.ban x.command.admin* x.command.* x.moderate x.* *.command.admin* *",
		"x.command.tag":     "x.command.tag x.command.user* x.command.* x.* *.command.user* *",
		"x.command.tag.add": "x.command.tag.add x.command.tag.* x.command.tag x.command.user* x.command.* x.* *.command.user* *",
		"x.command.later":   "x.command.later x.command.* x.* *",
		"y.command.ping":    "y.command.ping y.command.user* y.command.* y.* *.command.user* *",
		"y.beta":            "y.beta y.* *",
	}
}

// reference decides as the manual reads, with lists and no index.
type reference struct {
	guild, global []perm.Rule
	members       []perm.Member
	priority      map[string]int

	req  *perm.Request
	now  time.Time
	mood string
}

func newReference(w *world) *reference {
	ref := &reference{guild: w.rules(home()), global: w.rules(global()), priority: map[string]int{}}
	groups, err := w.Groups(w.t.Context(), home())
	must(w.t, err)
	for _, g := range groups {
		members, err := w.Members(w.t.Context(), home(), g.Name)
		must(w.t, err)
		ref.members, ref.priority[g.Name] = append(ref.members, members...), g.Priority
	}
	return ref
}

func (ref *reference) lasts(until time.Time) bool { return until.IsZero() || ref.now.Before(until) }

func (ref *reference) inGroup(name string) bool {
	return ref.req.Scope == home() && slices.ContainsFunc(ref.members, func(m perm.Member) bool {
		if m.Group != name {
			return false
		}
		_, _, is := ref.standing(m.Subject)
		return is && ref.lasts(m.Until)
	})
}

// standing ranks a subject, the lowest first, and says if it takes in the asker.
func (ref *reference) standing(who perm.Subject) (class, within int, is bool) {
	isUser := ref.req.User != ""
	switch who.Kind {
	case perm.SubjectGuild:
		return 0, 0, !isUser
	case perm.SubjectUser:
		return 0, 0, who.ID == ref.req.User
	case perm.SubjectGroup:
		return 1, -ref.priority[who.ID], ref.inGroup(who.ID)
	case perm.SubjectRole:
		at := slices.Index(ref.req.Roles, who.ID)
		return 2, at, isUser && at >= 0
	case perm.SubjectGuildMembers:
		return 3, -1, isUser && who.ID == ref.req.Scope.Guild
	case perm.SubjectEveryone:
		return 3, 0, isUser
	}
	return 4, 0, true
}

func (ref *reference) holds(r perm.Rule) bool {
	facts := map[string]string{"bot": ref.req.Bot, "mood": ref.mood, "chat": "guild"}
	if ref.req.Scope.Guild == "" {
		facts["chat"] = "dm"
	}
	for key, wanted := range r.When {
		if failed := facts[key] == ""; facts[key] != wanted && (!failed || r.Allow) {
			return false
		}
	}
	return true
}

// score orders the rules that fit, the winner lowest. It is nil for the others.
func (ref *reference) score(node string, r perm.Rule) []int {
	name := slices.Index(strings.Fields(namesFor()[node]), r.Node)
	if r.Block && ref.req.IgnoreBlocks {
		return nil
	}
	where := slices.Index([]string{ref.req.Place.Thread, ref.req.Place.Channel, ref.req.Place.Category}, r.Place)
	if r.Place == "" {
		where = 3
	}
	class, within, is := ref.standing(r.Subject)
	if name < 0 || where < 0 || !is || !ref.lasts(r.Until) {
		return nil
	}
	number := map[bool]int{true: 1}
	return []int{name, where, class, within, -len(r.When), number[r.Until.IsZero()], number[r.Allow]}
}

// winners returns the best rules of a set, of which there are several only if
// they are level in everything, their value included.
func (ref *reference) winners(node string, rules []perm.Rule, blocks bool) (best []perm.Rule) {
	for _, r := range rules {
		score := ref.score(node, r)
		switch {
		case r.Block != blocks || score == nil || !ref.holds(r):
		case best == nil || slices.Compare(score, ref.score(node, best[0])) < 0:
			best = []perm.Rule{r}
		case slices.Equal(score, ref.score(node, best[0])):
			best = append(best, r)
		}
	}
	return best
}

func (ref *reference) guildRules() []perm.Rule {
	if ref.req.Scope != home() {
		return nil
	}
	return ref.guild
}

func (ref *reference) decide(node string) (allowed bool, reason perm.Reason, by []perm.Rule) {
	req := ref.req
	fromGlobal, fromGuild := ref.winners(node, ref.global, false), ref.winners(node, ref.guildRules(), false)
	globalBlocks, blocks := ref.winners(node, ref.global, true), ref.winners(node, ref.guildRules(), true)
	admin := req.Scope.Guild != "" && req.User != "" && (req.Admin || ref.inGroup(perm.AdminGroup))
	holder := req.Scope.Guild != "" && req.Permissions == everyoneBit|modBit
	switch {
	case req.Owner:
		return true, perm.ReasonOwner, nil
	case globalBlocks != nil:
		return false, perm.ReasonGlobalBlock, globalBlocks
	case blocks != nil && !admin:
		return false, perm.ReasonBlock, blocks
	case node == "x.secret":
		return false, perm.ReasonOwnerOnly, nil
	case fromGlobal != nil && !fromGlobal[0].Allow:
		return false, perm.ReasonGlobalRule, fromGlobal
	case admin:
		return true, perm.ReasonAdmin, nil
	case fromGuild != nil:
		return fromGuild[0].Allow, perm.ReasonRule, fromGuild
	case fromGlobal != nil:
		return true, perm.ReasonGlobalRule, fromGlobal
	case req.User != "" && (node == "y.command.ping" || node == "y.beta" && (holder || req.User == "ann" || req.Scope.Guild == "away")):
		return true, perm.ReasonDefault, nil
	}
	return false, perm.ReasonNoRule, nil
}

// why returns the reason that r lost to a winner of its own set.
func (ref *reference) why(node string, r, winner perm.Rule) perm.Why {
	whys := []perm.Why{perm.LostOnNode, perm.LostOnPlace, perm.LostOnSubject, perm.LostOnSubject,
		perm.LostOnConditions, perm.LostToTemporary, perm.LostToDeny}
	for i, part := range ref.score(node, r) {
		if part != ref.score(node, winner)[i] {
			return whys[i]
		}
	}
	return perm.LostToEqual
}

func drawRequest(t *rapid.T) *perm.Request {
	return &perm.Request{
		Scope: pick(t, "scope", home(), home(), home(), home(), home(), global(), perm.Scope{Platform: "chat", Guild: "away"}),
		Place: pick(t, "in", everywhere()...),
		Bot:   pick(t, "bot", "main", "spare"),
		User:  pick(t, "user", "dee", "dee", "dee", "ann", "bob", ""),
		Roles: pick(t, "roles", []string{"high", "mod", "low"}, []string{"mod", "low"}, []string{"mod"}, nil),
		Owner: oneIn(t, "owner", 30), Admin: oneIn(t, "admin", 15), IgnoreBlocks: oneIn(t, "listener", 3),
		Permissions: pick[uint64](t, "permissions", 0, modBit, everyoneBit|modBit),
	}
}

func TestDecisionEqualsTheReference(t *testing.T) {
	met := tally{}
	nodes := slices.Sorted(maps.Keys(namesFor()))
	rapid.Check(t, func(t *rapid.T) {
		w := newFullWorld(t)
		d := newDealer(t, w)
		d.perhapsFavourGroups()
		w.do(create("grey", 0), join("grey", "user:dee"))
		d.subjects = append(d.subjects, "group:grey")
		d.furnish(32)
		d.subjects = append(d.subjects, "guild:home", "guild:away")
		d.in(global()).furnish(4)
		ref := newReference(w)
		if pick(t, "reloaded", false, true) {
			w = w.restarted()
		}
		for range 6 {
			w.wait(pick(t, "wait", 0, 0, 0, time.Hour))
			*w.mood = pick(t, "mood", "calm", "wild", "")
			ref.req, ref.now, ref.mood = drawRequest(t), w.now(), *w.mood
			for _, node := range nodes {
				compareWithReference(w, ref, node, met)
			}
		}
	})
	wanted := []string{"nested", "open to all"}
	for reason := range perm.ReasonGlobalBlock + 1 {
		wanted = append(wanted, "reason "+string(rune('0'+reason)))
	}
	for why := perm.LostToOwner; why <= perm.LostToBlock; why++ {
		wanted = append(wanted, why.String())
	}
	met.require(t, wanted...)
}

func compareWithReference(w *world, ref *reference, node string, met tally) {
	allowed, reason, winners := ref.decide(node)
	decision := w.Check(w.t.Context(), node, ref.req)
	e, err := w.Explain(w.t.Context(), node, ref.req)
	must(w.t, err)
	equal(w.t, "the check of "+node, decision.Allowed, allowed)
	equal(w.t, "the explanation of "+node, e.Allowed, allowed)
	equal(w.t, "the reason for "+node, e.Reason, reason)
	met.note("reason ", int(reason))
	blocked := reason == perm.ReasonBlock || reason == perm.ReasonGlobalBlock
	equal(w.t, "whether a block decided", []bool{decision.Blocked, e.Blocked, w.IsBlocked(w.t.Context(), ref.req)}, []bool{blocked, blocked, blocked})
	ref.wantPath(w.t, e, met)
	if w.OpenToAll(ref.req.Scope, node) && ref.req.User != "" {
		met.note("open to all")
		equal(w.t, "whether "+node+", which is open to all, is held or blocked", allowed || blocked, true)
	}

	fitting := 0
	if winners != nil {
		if e.Rule == nil || !slices.ContainsFunc(winners, func(r perm.Rule) bool { return r.ID == e.Rule.ID }) {
			w.t.Fatalf("%s was decided by %+v, want one of %+v", node, e.Rule, winners)
		}
		limit, _ := decision.Meta("limit")
		equal(w.t, "the meta value", limit, e.Rule.Meta["limit"])
		fitting--
	}
	for _, r := range slices.Concat(ref.guildRules(), ref.global) {
		if ref.score(node, r) != nil {
			fitting++
		}
	}
	equal(w.t, "the number of rules that lost", len(e.Lost), fitting)
	for _, loss := range e.Lost {
		met.note(loss.Why)
		equal(w.t, "whether the conditions fail", loss.Why == perm.ConditionUnmet, !ref.holds(loss.Rule))
		if winners != nil && loss.Global == (reason == perm.ReasonGlobalRule || reason == perm.ReasonGlobalBlock) && ref.holds(loss.Rule) && blocked == loss.Rule.Block {
			equal(w.t, "why a rule lost", loss.Why, ref.why(node, loss.Rule, winners[0]))
		}
	}
}

// wantPath wants a path just when a group decided, and each step of it to hold.
func (ref *reference) wantPath(t tester, e perm.Explanation, met tally) {
	var end perm.Subject
	if e.Rule != nil && e.Rule.Subject.Kind == perm.SubjectGroup {
		end = e.Rule.Subject
	} else if e.Reason == perm.ReasonAdmin && !ref.req.Admin {
		end = subject("group:admin")
	}
	equal(t, "whether there is a path", len(e.Path) > 1, end.ID != "")
	if end.ID == "" {
		return
	}
	_, _, is := ref.standing(e.Path[0])
	equal(t, "whether the path leads from the asker to the group", is && e.Path[0].Kind != perm.SubjectGroup && e.Path[len(e.Path)-1] == end, true)
	for i, group := range e.Path[1:] {
		equal(t, "whether a step is a membership", slices.ContainsFunc(ref.members, func(m perm.Member) bool {
			return m.Group == group.ID && m.Subject == e.Path[i] && ref.lasts(m.Until)
		}), true)
	}
	if len(e.Path) > 2 {
		met.note("nested")
	}
}
