package permissions_test

import (
	"testing"

	perm "github.com/usher-bot/usher/permissions"
)

func TestAuditFindsWhatIsWrongAndNothingElse(t *testing.T) {
	never := func(why perm.Why) *perm.Finding { return &perm.Finding{Kind: perm.FindingNeverDecides, Why: why} }
	for text, want := range map[string]*perm.Finding{
		"x.secret * role:mod allow":          never(perm.LostToOwnerOnly),
		"x.* * group:admin deny":             never(perm.LostToAdmin),
		"x.* * * deny ?chat=dm":              never(perm.ConditionUnmet),
		"x.command.tag thread * allow":       never(perm.LostToBlock),
		"y.beta * role:low allow":            never(perm.LostToGlobalDeny),
		"x.* gone * deny":                    {Kind: perm.FindingUnknownPlace},
		"* * role:gone block":                {Kind: perm.FindingUnknownRole},
		"x.command.bam * role:mod allow":     {Kind: perm.FindingUnknownNode, Instead: "x.command.ban"},
		"x.ban * role:mod allow":             {Kind: perm.FindingUnknownNode, Instead: "x.command.ban"},
		"x.command.bam * * deny":             {Kind: perm.FindingUnknownNode, Instead: "x.command.ban"},
		"x.command.bam * * allow":            {Kind: perm.FindingUnknownNode}, // the mend would let everyone ban
		"music.moderate * role:mod allow":    {Kind: perm.FindingUnknownNode},
		"x.* * * allow":                      {Kind: perm.FindingOpenToAll, Nodes: []string{"x.command.ban", "x.moderate"}, Instead: "x.command.user*"},
		"system.* * role:mod allow":          {Kind: perm.FindingCanChange, Who: subject("role:mod")},
		"x.moderate general role:mod allow":  nil, // a listener may check it
		"x.command.tag general guild allow":  nil,
		"x.command.tag lobby role:mod allow": nil,
		"*.command.user* * * allow":          nil,
	} {
		w := newWorld(t)
		w.doIn(global(), add("y.* * * deny"))
		r := w.do(add("* general * block"), add(text)).Rule
		guild := layout()
		guild.Owner = ""
		var findings []perm.Finding
		if want != nil {
			want.Rule = r
			findings = append(findings, *want)
		}
		equal(t, text, got(w.Audit(t.Context(), home(), guild)), findings)
	}
}

func TestAuditNamesTheAdmins(t *testing.T) {
	w := newWorld(t)
	w.do(join("admin", "user:ann"), join("admin", "role:gone"))
	equal(t, "the findings", got(w.Audit(t.Context(), home(), layout())), []perm.Finding{
		{Kind: perm.FindingUnknownRole, Member: &perm.Member{Group: "admin", Subject: subject("role:gone")}},
		{Kind: perm.FindingCanChange, Who: subject("user:founder")},
		{Kind: perm.FindingCanChange, Who: subject("user:ann"), Member: &perm.Member{Group: "admin", Subject: subject("user:ann")}},
	})
}
