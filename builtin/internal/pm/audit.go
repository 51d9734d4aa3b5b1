package pm

import (
	"maps"
	"slices"
	"strconv"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

type auditArgs struct {
	paging
	scopeFlags
}

func audit(c *call, _ auditArgs) (list framework.List, err error) {
	atFault, canChange, err := c.findings()
	if err != nil {
		return list, err
	}
	rules, err := c.manager.Rules(c, c.target.Scope)
	if err != nil {
		return list, err
	}
	var faults, managers []string
	for _, f := range atFault {
		faults = append(faults, "- "+c.subjectOfFinding(f)+"\n  "+c.fault(f)+"\n  "+c.mending(f, rules))
	}
	for _, f := range canChange {
		managers = append(managers, "- "+c.managerText(f))
	}
	title := bold(c.N("%d finding", "%d findings", len(faults), len(faults)))
	if len(faults) == 0 {
		title = c.T("No rule is idle or risky.")
	}
	if len(managers) > 0 {
		managers[0] = bold(c.T("Who can change rules")) + "\n" + managers[0]
	}
	return c.pages(title, append(faults, managers...)), nil
}

func (c *call) findings() (faults, managers []permissions.Finding, err error) {
	all, err := c.manager.Audit(c, c.target.Scope, c.target.Layout())
	for _, f := range all {
		switch {
		case f.Kind == permissions.FindingCanChange:
			managers = append(managers, f)
		case f.Kind == permissions.FindingUnknownPlace && !c.target.IsDeleted(f.Rule.Place) && c.target.HasPlace(f.Rule.Place):
			// The platform still has it, as an archived thread.
		default:
			faults = append(faults, f)
		}
	}
	return faults, managers, err
}

func (c *call) subjectOfFinding(f permissions.Finding) string {
	if f.Member != nil {
		return c.T("%s, a member of group %s", c.target.Name(f.Member.Subject), framework.Code(f.Member.Group))
	}
	return c.target.Rule(*f.Rule)
}

func (c *call) fault(f permissions.Finding) string {
	switch f.Kind {
	case permissions.FindingNeverDecides:
		return c.T("It can never decide, because %s.", f.Why)
	case permissions.FindingUnknownPlace:
		if c.target.IsDeleted(f.Rule.Place) {
			return c.T("Its channel is gone.")
		}
		return c.T("I cannot find its channel. Make sure that it is no archived thread.")
	case permissions.FindingUnknownRole:
		return c.T("Its role is gone.")
	case permissions.FindingUnknownNode:
		return c.T("No plugin of this bot has its node.")
	}
	return c.T("It opens to everyone what is meant for admins: %s.", c.commands().list(c, f.Nodes))
}

// mending names the command that makes a finding go.
func (c *call) mending(f permissions.Finding, rules []permissions.Rule) string {
	if f.Instead == "" || slices.ContainsFunc(rules, func(r permissions.Rule) bool {
		return r.Node == f.Instead && r.Place == f.Rule.Place && r.Subject == f.Rule.Subject && maps.Equal(r.When, f.Rule.When)
	}) {
		return c.T("To mend it: %s", c.removal(f))
	}
	narrowed := c.hint("pm set " + strconv.Itoa(f.Rule.ID) + " node " + f.Instead)
	if f.Kind == permissions.FindingUnknownNode {
		return c.T("To mend it: %s, or else %s", narrowed, c.removal(f))
	}
	return c.T("To mend it: %s", narrowed)
}

func (c *call) removal(f permissions.Finding) string {
	if f.Member == nil {
		return c.hint("pm remove single " + strconv.Itoa(f.Rule.ID))
	}
	kind := map[permissions.SubjectKind]string{
		permissions.SubjectUser: "user:", permissions.SubjectRole: "role:", permissions.SubjectGroup: "group:",
	}[f.Member.Subject.Kind]
	return c.hint("pm group remove " + f.Member.Group + " " + kind + f.Member.Subject.ID)
}

// managerText says how someone comes to change rules.
func (c *call) managerText(f permissions.Finding) string {
	switch {
	case f.Rule != nil || f.Member != nil:
		return c.subjectOfFinding(f) + "\n  " + c.T("To end that: %s", c.removal(f))
	case f.Who.Kind == permissions.SubjectUser:
		return c.T("%s, who owns the server", c.target.Name(f.Who))
	}
	return c.T("%s, which has Administrator in Discord", c.target.Name(f.Who))
}
