package permissions_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	perm "github.com/usher-bot/usher/permissions"
)

func TestWorkedExample(t *testing.T) {
	w := newWorld(t)
	must(t, w.Register("my", perm.Node{Name: "my.command.hello"}))
	w.do(add("my.command.hello * role:A allow"), add("my.command.hello CB role:A deny"), add("my.command.* CA * allow"))
	for _, c := range []struct {
		role, channel string
		want          bool
	}{{"A", "CA", true}, {"A", "CB", false}, {"B", "CA", true}, {"B", "CB", false}} {
		equal(t, c.role+" in "+c.channel, w.allows("my.command.hello", asker("ann", c.channel, c.role)), c.want)
	}
}

// In each row the first rule beats the second, whichever of the two denies.
func TestOrderWithinASet(t *testing.T) {
	for _, c := range []struct {
		winner, loser string
		why           perm.Why
	}{
		{"x.command.tag.add * * %", "x.command.tag.* thread user:ann %", perm.LostOnNode},
		{"x.command.tag.* * * %", "x.command.tag * * %", perm.LostOnNode},
		{"x.command.tag * * %", "x.command.user* * * %", perm.LostOnNode},
		{"x.command.user* * * %", "x.command.* * * %", perm.LostOnNode},
		{"x.command.* * * %", "x.* * * %", perm.LostOnNode},
		{"x.* * * %", "* * * %", perm.LostOnNode},
		{"x.* thread * %", "x.* general user:ann %", perm.LostOnPlace},
		{"x.* general * %", "x.* lobby * %", perm.LostOnPlace},
		{"x.* lobby * %", "x.* * * %", perm.LostOnPlace},
		{"x.* * user:ann %", "x.* * group:red % ?bot=main", perm.LostOnSubject},
		{"x.* * group:red %", "x.* * group:blue %", perm.LostOnSubject},
		{"x.* * group:blue %", "x.* * role:high %", perm.LostOnSubject},
		{"x.* * role:high %", "x.* * role:low %", perm.LostOnSubject},
		{"x.* * role:low %", "x.* * * %", perm.LostOnSubject},
		{"x.* * * %", "x.* * anyone %", perm.LostOnSubject},
		{"x.* * * % ?bot=main ?mood=calm", "x.* * * % ?chat=guild 1h", perm.LostOnConditions},
		{"x.* * * % 1h", "x.* * * %", perm.LostToTemporary},
		{"x.* * * %", "x.* * user:ann % ?mood=wild", perm.ConditionUnmet},
	} {
		for value, other := range map[string]string{"allow": "deny", "deny": "allow"} {
			w := newWorld(t)
			w.do(create("red", 5), create("blue", -5), join("red", "user:ann"), join("blue", "role:low"))
			loser := w.do(add(strings.Replace(c.loser, "%", other, 1))).Rule
			winner := w.do(add(strings.Replace(c.winner, "%", value, 1))).Rule
			e, err := w.Explain(t.Context(), "x.command.tag.add", asker("ann", "thread", "high", "low"))
			must(t, err)
			e.Path = nil // the reference checks it
			equal(t, c.winner+" against "+c.loser, e, perm.Explanation{
				Decision: perm.Decision{Allowed: value == "allow"}, Node: "x.command.tag.add",
				Reason: perm.ReasonRule, Rule: winner, Lost: []perm.Loss{{Rule: *loser, Why: c.why}},
			})
		}
	}
}

func TestDenyWinsBetweenGroupsOfOnePriority(t *testing.T) {
	for _, rules := range [][2]string{{"a", "b"}, {"b", "a"}} {
		w := newWorld(t)
		w.do(create("a", 1), create("b", 1), join("a", "user:ann"), join("b", "user:ann"),
			add("x.* * group:"+rules[0]+" allow"), add("x.* * group:"+rules[1]+" deny"))
		equal(t, "the check", w.allows("x.moderate", asker("ann", "")), false)
	}
}

func TestOrderOfTheSets(t *testing.T) {
	ann, itself := *asker("ann", "general"), perm.Request{Scope: home()}
	owner, admin := perm.Request{Scope: home(), Owner: true}, perm.Request{Scope: home(), User: "bob", Admin: true}
	inDM := perm.Request{Scope: global(), User: "bob", Admin: true}
	for _, c := range []struct {
		name, node, global, guild string
		req                       perm.Request
		allowed                   bool
		reason                    perm.Reason
	}{
		{"an owner passes a global deny", "x.secret", "* * anyone deny", "", owner, true, perm.ReasonOwner},
		{"no rule reaches an owner-only node", "x.secret", "x.secret * * allow", "x.secret * * allow", admin, false, perm.ReasonOwnerOnly},
		{"a global deny stops an admin", "x.moderate", "* * user:bob deny", "x.moderate * * allow", admin, false, perm.ReasonGlobalRule},
		{"no guild locks out its admins", "x.moderate", "", "* * * deny", admin, true, perm.ReasonAdmin},
		{"the admin group makes admins", "x.moderate", "", "* * * deny", *asker("cat", "", "high"), true, perm.ReasonAdmin},
		{"a DM has no admins", "x.moderate", "", "* * * allow", inDM, false, perm.ReasonNoRule},
		{"a guild's deny beats a global allow", "x.moderate", "x.moderate * user:ann allow", "* * * deny", ann, false, perm.ReasonRule},
		{"a global allow for DMs", "x.moderate", "x.* * * allow ?chat=dm", "", inDM, true, perm.ReasonGlobalRule},
		{"which holds in no guild", "x.moderate", "x.* * * allow ?chat=dm", "", ann, false, perm.ReasonNoRule},
		{"any rule beats a default", "y.command.ping", "", "* * * deny", ann, false, perm.ReasonRule},
		{"a default for everyone", "y.command.ping", "", "", inDM, true, perm.ReasonDefault},
		{"a default for one user", "y.beta", "", "", ann, true, perm.ReasonDefault},
		{"but not on another platform", "y.beta", "", "", perm.Request{Scope: perm.Scope{Platform: "mail"}, User: "ann"}, false, perm.ReasonNoRule},
		{"the guild is not everyone", "y.command.ping", "* * * allow", "* * * allow", itself, false, perm.ReasonNoRule},
		{"a rule for the guild", "x.moderate", "", "x.* * guild allow", itself, true, perm.ReasonRule},
		{"which is not for its members", "x.moderate", "", "x.* * guild allow", ann, false, perm.ReasonNoRule},
	} {
		t.Run(c.name, func(t *testing.T) {
			w := newWorld(t)
			w.do(join(perm.AdminGroup, "role:high"))
			for scope, text := range map[perm.Scope]string{global(): c.global, home(): c.guild} {
				if text != "" {
					w.doIn(scope, add(text))
				}
			}
			e, err := w.Explain(t.Context(), c.node, &c.req)
			must(t, err)
			equal(t, "the check", w.allows(c.node, &c.req), c.allowed)
			equal(t, "the reason", e.Reason, c.reason)
		})
	}
}

func TestAHighRoleTakesNothingFromALowOne(t *testing.T) {
	w := newWorld(t)
	w.do(add("x.* * role:low allow"), add("x.command.ban * role:high allow"))
	for _, node := range []string{"x.command.ban", "x.command.tag", "x.moderate"} {
		equal(t, node, w.allows(node, asker("ann", "", "high", "low")), true)
	}
}

func TestManyRolesAndGroups(t *testing.T) {
	w, req := newWorld(t), asker("ann", "")
	for n := range perm.MaxGroups {
		role, group := snowflake(3, n), "g"+snowflake(0, n)
		req.Roles = append(req.Roles, role)
		w.do(create(group, -n), join(group, "role:"+role), add("x.moderate * group:"+group+" deny ?mood=wild"))
	}
	w.do(add("x.moderate * group:g" + snowflake(0, perm.MaxGroups-1) + " allow"))
	equal(t, "the check", w.allows("x.moderate", req), true)
}

func TestTemporaryThingsEndOnTime(t *testing.T) {
	w := newWorld(t)
	w.do(add("x.* * * allow"), add("x.* * * deny 1h"), joinFor(perm.AdminGroup, "user:bob", "30m"))
	equal(t, "an admin for a while", w.IsAdmin(t.Context(), asker("bob", "")), true)
	w.wait(time.Hour - time.Millisecond)
	equal(t, "an admin afterwards", w.IsAdmin(t.Context(), asker("bob", "")), false)
	equal(t, "just before the end", w.allows("x.moderate", asker("ann", "")), false)
	w.wait(time.Millisecond)
	equal(t, "at the end", w.allows("x.moderate", asker("ann", "")), true)
	equal(t, "the rules left", len(w.rules(home())), 1)
}

func TestMetaComesFromTheDecidingRule(t *testing.T) {
	w := newWorld(t)
	w.do(add("x.* * * allow +limit=5 +colour=red"), add("x.* * role:high allow +Limit=Fifty"))
	d := w.Check(t.Context(), "x.moderate", asker("ann", "", "high"))
	limit, _ := d.Meta("LIMIT")
	_, hasColour := d.Meta("colour")
	equal(t, "the limit", limit, "Fifty")
	equal(t, "a value of the rule that lost", hasColour, false)
}

func TestProvidersAreCalledOnlyWhenAsked(t *testing.T) {
	w, calls := newWorld(t), 0
	must(t, w.Provide("Level", func(_ context.Context, req *perm.Request) (string, error) {
		calls++
		return map[string]string{"ann": "GOLD"}[req.User], nil
	}))
	w.do(add("x.moderate * * deny ?level=tin"), add("x.* * * allow ?level=Gold"),
		add("x.command.tag * * allow"), add("y.* * * deny ?level=gold ?bot=spare"))
	w.allows("x.command.tag", asker("ann", ""))
	w.allows("y.beta", asker("ann", ""))
	equal(t, "the calls when no candidate asks", calls, 0)
	equal(t, "the check", w.allows("x.moderate", asker("ann", "")), true)
	equal(t, "the calls for two candidates", calls, 1)
}

func TestAFailingProviderCountsAgainstTheUser(t *testing.T) {
	for name, provider := range map[string]func(context.Context, *perm.Request) (string, error){
		"error": func(context.Context, *perm.Request) (string, error) { return "gold", errors.New("broken") },
		"panic": func(context.Context, *perm.Request) (string, error) { panic("broken") },
	} {
		w := newWorld(t)
		must(t, w.Provide("level", provider))
		w.do(add("x.moderate * * allow ?level=gold"), add("y.command.ping * * deny ?level=tin"))
		all, err := w.Effective(t.Context(), asker("bob", ""))
		must(t, err)
		var faulty []string
		for _, e := range all {
			equal(t, name+": the check of "+e.Node, e.Allowed, false)
			if e.Err != nil && strings.Contains(e.Err.Error(), "broken") {
				faulty = append(faulty, e.Node)
			}
		}
		equal(t, name+": the denials put down to the provider", faulty, []string{"x.command.ban", "x.moderate", "y.command.ping"})

		// The plugin that provided the key is gone.
		w = w.restarted()
		equal(t, "an allow with no provider", w.allows("x.moderate", asker("bob", "")), false)
		equal(t, "a deny with no provider", w.allows("y.command.ping", asker("bob", "")), false)
	}
}

func TestAMalformedNodeIsDenied(t *testing.T) {
	w := newWorld(t)
	w.do(add("* * * allow"))
	for _, node := range []string{"", "x.*", "x..y", "x y"} {
		d := w.Check(t.Context(), node, asker("ann", ""))
		equal(t, "the check of "+node, !d.Allowed && errors.Is(d.Err, perm.ErrInvalid), true)
	}
}

func TestWhatIsOpenToAll(t *testing.T) {
	const ping = "y.command.ping"
	w := newFullWorld(t)
	w.do(add("y.* * role:mod allow"), add("x.* * * deny"))
	equal(t, "before the rules are in memory", w.restarted().OpenToAll(home(), ping), false)
	must(t, w.Load(t.Context(), home()))
	equal(t, "with no deny for it", w.OpenToAll(home(), ping), true)
	for _, node := range []string{"y.beta", "y.unknown", "x.secret"} {
		equal(t, node, w.OpenToAll(home(), ping, node), false)
	}
	for _, scope := range []perm.Scope{home(), global()} {
		for _, node := range []string{ping, "y.command.user*", "*.command.user*", "y.*", "*"} {
			w := newWorld(t)
			w.doIn(scope, add(node+" * user:ann deny"))
			must(t, w.Load(t.Context(), home()))
			equal(t, "with a deny of "+node, w.OpenToAll(home(), ping), false)
		}
	}
}
