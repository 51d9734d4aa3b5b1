package main

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/casbin/casbin/v2"
	"github.com/casbin/casbin/v2/model"

	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
	"github.com/usher-bot/usher/tests/internal/fakediscord"
)

// casbinModel lets the first matching rule decide. Given the rules in Usher's
// winning order, it gives Usher's answers. The cheapest test comes first.
const casbinModel = `
[request_definition]
r = sub, place, node
[policy_definition]
p = sub, place, node, eft
[role_definition]
g = _, _
[policy_effect]
e = priority(p.eft) || deny
[matchers]
m = (p.place == r.place || p.place == "*") && keyMatch(r.node, p.node) && g(r.sub, p.sub)
`

// questionCount is how many different checks are asked in turn.
const questionCount = 256

type question struct {
	node    string
	request permissions.Request
}

// checker answers a question. An error counts as a denial.
type checker func(*question) bool

// checkCost is what one check takes with some number of rules.
type checkCost struct {
	usher, casbin time.Duration
	allocations   float64
}

func (b *bench) measureChecks(ctx context.Context) error {
	log.Print("timing checks")
	w := newWorld(1, 1, fewMembers)
	defer w.discord.Close()
	few, err := b.timeChecks(ctx, w.guilds[0], rulesPerGuild)
	if err != nil {
		return err
	}
	many, err := b.timeChecks(ctx, w.guilds[0], permissions.MaxRules)
	if err != nil {
		return err
	}
	b.table("One check", "Usher", "Casbin", "Times faster")
	b.row(count(rulesPerGuild)+" rules", duration(few.usher), duration(few.casbin), count(int(few.casbin/few.usher)))
	b.row(count(permissions.MaxRules)+" rules", duration(many.usher), duration(many.casbin), count(int(many.casbin/many.usher)))
	b.row("Allocations", fmt.Sprint(max(few.allocations, many.allocations)), "", "")
	return nil
}

func (b *bench) timeChecks(ctx context.Context, g *guild, ruleCount int) (checkCost, error) {
	rules, questions := g.newRules(newRandom(), ruleCount), g.newQuestions()
	usher, err := g.usherChecker(ctx, rules)
	if err != nil {
		return checkCost{}, err
	}
	peer, err := g.casbinChecker(rules)
	if err != nil {
		return checkCost{}, err
	}
	if answers := usher.answers(questions); !slices.Equal(answers, peer.answers(questions)) {
		return checkCost{}, fmt.Errorf("with %d rules, Usher and Casbin give different answers", ruleCount)
	} else if !slices.Contains(answers, true) {
		return checkCost{}, fmt.Errorf("with %d rules, every check is denied", ruleCount)
	}
	var usherRuns, peerRuns []time.Duration
	for range b.runs {
		usherRuns = append(usherRuns, usher.timeEach(questions, b.checking))
		peerRuns = append(peerRuns, peer.timeEach(questions, b.checking))
	}
	allocations := testing.AllocsPerRun(10, func() { usher.askAll(questions) }) / questionCount
	return checkCost{median(usherRuns), median(peerRuns), allocations}, nil
}

func (check checker) answers(questions []question) (answers []bool) {
	for i := range questions {
		answers = append(answers, check(&questions[i]))
	}
	return answers
}

func (check checker) askAll(questions []question) {
	for i := range questions {
		check(&questions[i])
	}
}

func (check checker) timeEach(questions []question, atLeast time.Duration) time.Duration {
	began, asked := time.Now(), 0
	for ; time.Since(began) < atLeast; asked += len(questions) {
		check.askAll(questions)
	}
	return time.Since(began) / time.Duration(asked)
}

func (g *guild) newQuestions() []question {
	random, questions := newRandom(), make([]question, questionCount)
	for i := range questions {
		m := pick(random, g.members)
		request := permissions.Request{Scope: g.scope(), User: m.ID, Place: permissions.Place{Channel: pick(random, g.channels).ID}}
		for _, role := range m.roles {
			request.Roles = append(request.Roles, role.ID)
		}
		questions[i] = question{pick(random, commandNodes()), request}
	}
	return questions
}

func (g *guild) usherChecker(ctx context.Context, rules []rule) (checker, error) {
	manager := permissions.New(storage.NewMemory(), permissions.Options{})
	for _, node := range commandNodes() {
		plugin, _, _ := strings.Cut(node, ".")
		if err := manager.Register(plugin, permissions.Node{Name: node, Description: "A command"}); err != nil {
			return nil, err
		}
	}
	check := func(q *question) bool { return manager.Check(ctx, q.node, &q.request).Allowed }
	return check, g.importRules(ctx, manager, rules)
}

func (g *guild) casbinChecker(rules []rule) (checker, error) {
	definition, err := model.NewModelFromString(casbinModel)
	if err != nil {
		return nil, err
	}
	enforcer, err := casbin.NewEnforcer(definition)
	if err != nil {
		return nil, err
	}
	var policies, memberships [][]string
	for _, r := range slices.SortedFunc(slices.Values(rules), g.winningOrder) {
		policies = append(policies, []string{r.role, r.place, r.node, r.value()})
	}
	for _, m := range g.members {
		memberships = append(memberships, []string{m.ID, "*"})
		for _, role := range m.roles {
			memberships = append(memberships, []string{m.ID, role.ID})
		}
	}
	if _, err := enforcer.AddPolicies(policies); err != nil {
		return nil, err
	}
	_, err = enforcer.AddGroupingPolicies(memberships)
	return func(q *question) bool {
		allowed, _ := enforcer.Enforce(q.request.User, q.request.Place.Channel, q.node)
		return allowed
	}, err
}

// winningOrder puts the more specific node first, then a channel before "*",
// then the higher role.
func (g *guild) winningOrder(a, b rule) int {
	precision := func(r rule) int { return len(strings.TrimSuffix(r.node, "*")) }
	rank := func(r rule) int {
		return slices.IndexFunc(g.roles, func(role *fakediscord.Role) bool { return role.ID == r.role })
	}
	return cmp.Or(precision(b)-precision(a), len(b.place)-len(a.place), rank(b)-rank(a))
}
