package editor

import (
	"github.com/usher-bot/usher/builtin/internal/editor/draft"
	"github.com/usher-bot/usher/permissions"
)

const findingsPerPage = 50

type auditPage struct {
	Faults   []fault
	Managers []string
	Pager    pager
}

type fault struct {
	What, Why, Mending string
	// One of Rule and Member is set.
	Rule    *permissions.Rule
	Member  *permissions.Member
	Drafted bool
}

func showAudit(v *visit) (any, error) {
	faults, managers, err := v.desk.Audit()
	if err != nil {
		return nil, err
	}
	rules, err := v.host.Permissions().Rules(v, v.target.Scope)
	var p auditPage
	var shown []permissions.Finding
	shown, p.Pager = paged(v, append(faults, managers...), findingsPerPage)
	for _, found := range shown {
		if found.Kind == permissions.FindingCanChange {
			p.Managers = append(p.Managers, v.desk.Manager(found))
			continue
		}
		f := fault{Rule: found.Rule, Member: found.Member}
		f.What, f.Why, f.Mending = v.desk.Fault(found, rules)
		if f.Rule != nil {
			f.Drafted = v.isDrafted(draft.Step{Rule: *f.Rule})
		} else {
			f.Drafted = v.isDrafted(draft.Step{Member: *f.Member})
		}
		p.Faults = append(p.Faults, f)
	}
	return p, err
}

// isDrafted reports whether the draft has a step about the same thing.
func (v *visit) isDrafted(s draft.Step) bool { return v.session.Draft.About(s).Kind != "" }
