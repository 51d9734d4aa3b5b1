package pm

import (
	"errors"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// The nodes that reading needs.
const (
	ListNode  = listNode
	CheckNode = checkNode
)

// deskRoom is what a page has for the parts of a change, and for its effects.
func deskRoom() room { return room{lines: 200, bytes: 200_000} }

// Desk lends pm's reading of what is typed, and its wording, to the web editor. Its
// texts are those of chat, with Markdown and mentions. It checks no node.
type Desk struct{ c *call }

// NewDesk returns a desk for the sender's own guild.
func NewDesk(ctx *framework.Context, host *framework.Host) Desk {
	return Desk{&call{Context: ctx, host: host, manager: host.Permissions(), target: target.In(ctx, host, ctx.GuildID)}}
}

// Target returns the guild.
func (d Desk) Target() *target.Target { return d.c.target }

// ForUser turns the manager's refusals into errors that are meant for the sender.
func (d Desk) ForUser(err error) error { return d.c.forUser(err) }

// Nodes reads the node of a rule, as pm add does.
func (d Desk) Nodes(text string) ([]string, error) { return d.c.parseNodes(text) }

// NewGroupName reads the name of a group, as pm group create does.
func (d Desk) NewGroupName(text string) (string, error) {
	var name groupName
	if err := name.ParseArg(d.c.Context, text); err != nil {
		return "", err
	}
	return string(name), name.checkNew()
}

// Group words a group, with its display name and priority.
func (d Desk) Group(g permissions.Group) string { return d.c.groupText(g) }

// MemberCount words how many members a group has.
func (d Desk) MemberCount(g permissions.Group, members []permissions.Member) string {
	return d.c.memberCount(g, members)
}

// Entry words one change of the journal.
func (d Desk) Entry(e permissions.Entry) (heading string, deltas []string) {
	return d.c.entryHeading(e), d.deltas(e.Deltas, e.More, false)
}

func (d Desk) deltas(deltas []permissions.Delta, more int, dryRun bool) []string {
	return fit(d.c, deltas, more, deskRoom(), func(delta permissions.Delta) string { return d.c.delta(delta, tenseOf(dryRun)) })
}

// Preview is a dry run.
type Preview struct {
	// Revision is for [Desk.Apply].
	Revision                string
	Deltas, Warnings, Notes []string
	Effects                 []Effect
}

// Preview tries a change as the sender.
func (d Desk) Preview(ch permissions.Change) (Preview, error) {
	c := d.c
	result, err := d.apply(ch, permissions.ApplyOptions{DryRun: true})
	if err != nil {
		return Preview{}, err
	}
	p := Preview{Revision: result.Revision, Deltas: d.deltas(result.Deltas, 0, true)}
	// Among several rules, a warning about "it" must say which is meant.
	about := func(rule permissions.Rule, lines []string) string {
		return strings.Join(append([]string{capital(c.target.Rule(rule))}, lines...), "\n")
	}
	for _, rule := range result.Rules {
		if lines := c.idleRule(rule); len(lines) > 0 {
			p.Warnings = append(p.Warnings, about(rule, lines))
		}
	}
	for _, w := range result.Warnings {
		if lines := c.warnings([]permissions.Warning{w}); len(lines) > 1 {
			p.Warnings = append(p.Warnings, about(w.Rule, lines))
		} else {
			p.Warnings = append(p.Warnings, lines...)
		}
	}
	p.Effects, p.Notes = c.effects(result, deskRoom())
	return p, nil
}

// Apply makes a change as the sender, if the rules are still at the revision, and
// returns its number in the journal. If they are not, the error is permissions.ErrStale.
func (d Desk) Apply(ch permissions.Change, revision string) (entry int, err error) {
	if revision == "" {
		return 0, permissions.ErrStale
	}
	result, err := d.apply(ch, permissions.ApplyOptions{IfRevision: revision})
	return result.Entry, err
}

func (d Desk) apply(ch permissions.Change, opts permissions.ApplyOptions) (permissions.Result, error) {
	c := d.c
	opts.By, opts.Layout, opts.Note = c.Request(), c.target.Layout(), "pm editor"
	result, err := c.manager.Apply(c, c.target.Scope, ch, opts)
	if refusal, ok := errors.AsType[*permissions.Error](err); ok && refusal.Step > 0 {
		return result, framework.UserErrorf("%s", c.T("Step %d cannot be made: %s.", refusal.Step, c.word(refusal)))
	}
	if err != nil && !errors.Is(err, permissions.ErrStale) {
		err = c.failure(change{}, err)
	}
	return result, err
}

// Check reads its arguments and answers as pm check does.
func (d Desk) Check(node, place, who string) (Answer, error) { return d.c.answer(node, place, who) }

// Grounds names what decided a check, in a word or two.
func (d Desk) Grounds(e permissions.Explanation) string { return d.c.shortGrounds(e) }

// Audit returns the rules and memberships that are idle or risky, and who can change rules.
func (d Desk) Audit() (faults, managers []permissions.Finding, err error) { return d.c.findings() }

// Fault words what is at fault and why, and names the command that mends it.
func (d Desk) Fault(f permissions.Finding, rules []permissions.Rule) (what, why, mending string) {
	return capital(d.c.subjectOfFinding(f)), d.c.fault(f), d.c.mending(f, rules)
}

// Manager words how someone comes to change rules.
func (d Desk) Manager(f permissions.Finding) string { return capital(d.c.managerText(f)) }
