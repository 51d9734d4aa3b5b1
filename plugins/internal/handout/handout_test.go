package handout_test

import (
	"testing"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/plugins/internal/handout"
)

// offering lets everyone offer a role, and has a node of each kind.
type offering struct{}

func (offering) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:   "p",
		Nodes:  []permissions.Node{{Name: "p.links"}, {Name: "p.manage"}, {Name: "p.command.play"}},
		Grants: framework.ForEveryone("p.command.offer", "p.links"),
	}
}

func (offering) Setup(h *framework.Host) error {
	type args struct {
		Role framework.Role `arg:"role"`
	}
	h.Command(framework.Typed(framework.Metadata{Name: "offer", Description: "Offer a role"}, func(c *framework.Context, a args) error {
		if _, err := handout.Offer(c, h.Permissions(), a.Role.ID); err != nil {
			return err
		}
		return c.Reply("fine")
	}))
	return nil
}

func TestRank(t *testing.T) {
	s := bottest.New(t, offering{})
	s.DefineRole(framework.Role{Name: "Booster", Managed: true})
	s.GiveRole("alice", "Regulars")
	s.As("alice").Say("!offer @Regulars").WantContains("does not rank below your highest role")
	s.As("operator").Say("!offer @Admins").WantContains("does not rank below my highest role")
	s.As("dave").Say("!offer @Booster").WantContains("is managed")
	s.As("dave").Say("!offer 100").WantContains("is managed")
	s.As("carol").Say("!offer @Regulars").Want("fine")
}

func TestDiscordsPermissions(t *testing.T) {
	s := bottest.New(t, offering{})
	for _, bit := range []int{1, 2, 3, 4, 5, 7, 13, 17, 22, 23, 24, 27, 28, 29, 30, 33, 34, 40, 51} {
		s.DefineRole(framework.Role{Name: "Regulars", Permissions: 1 << bit})
		s.As("dave").Say("!offer @Regulars").WantContains("carries moderation powers: " + framework.Permission(1<<bit).String())
	}
	s.DefineRole(framework.Role{Name: "Regulars", Permissions: framework.PermissionAttachFiles | 1<<20})
	s.AllowRole("#announcements", "Regulars", framework.PermissionSendMessages)
	s.As("dave").Say("!offer @Regulars").Want("fine")
	s.AllowRole("#games", "Regulars", framework.PermissionManageMessages)
	s.As("dave").Say("!offer @Regulars").WantContains("moderation powers in #games: Manage Messages")
}

func TestUshersRules(t *testing.T) {
	role := permissions.Subject{Kind: permissions.SubjectRole, ID: "303"}
	group := func(name string) permissions.Subject {
		return permissions.Subject{Kind: permissions.SubjectGroup, ID: name}
	}
	allow := func(node string, who permissions.Subject) permissions.Change {
		return permissions.AddRule(permissions.Rule{Node: node, Subject: who, Allow: true})
	}
	within := func(name string, who permissions.Subject) permissions.Change {
		return permissions.Batch(permissions.CreateGroup(permissions.Group{Name: name}), permissions.AddMember(permissions.Member{Group: name, Subject: who}))
	}
	const refused = "a rule allows it"
	for name, c := range map[string]struct {
		guild  string
		change permissions.Change
		want   string
	}{
		"a user command":       {"100", allow("p.command.play", role), "fine"},
		"the user tier":        {"100", allow("p.command.user*", role), "fine"},
		"everyone's node":      {"100", allow("p.links", role), "fine"},
		"a deny":               {"100", permissions.AddRule(permissions.Rule{Node: "*", Subject: role}), "fine"},
		"what everyone has":    {"100", allow("p.manage", permissions.Subject{}), "fine"},
		"a plain group":        {"100", within("fans", role), "fine"},
		"an admin command":     {"100", allow(permissions.ModifyNode, role), refused},
		"a node for staff":     {"100", allow("p.manage", role), refused},
		"a wildcard":           {"100", allow("p.*", role), refused},
		"a plugin that is off": {"100", allow("mod.command.ban", role), refused},
		"a global rule":        {"", allow("p.manage", role), refused},
		"a group in a group":   {"100", permissions.Batch(within("inner", role), within("outer", group("inner")), allow("p.manage", group("outer"))), refused},
		"the admin group":      {"100", permissions.AddMember(permissions.Member{Group: "admin", Subject: role}), "in the group `admin`"},
		"elsewhere, sometimes": {"100", permissions.AddRule(permissions.Rule{
			Node: "p.manage", Subject: role, Allow: true, Place: "421", When: map[string]string{"bot": "other"},
		}), refused},
	} {
		t.Run(name, func(t *testing.T) {
			s := bottest.New(t, offering{})
			byOwner := permissions.ApplyOptions{By: permissions.Request{Owner: true}}
			if _, err := s.Permissions().Apply(t.Context(), permissions.Scope{Platform: "console", Guild: c.guild}, c.change, byOwner); err != nil {
				t.Fatal(err)
			}
			s.As("dave").Say("!offer @Regulars").WantContains(c.want)
		})
	}
}
