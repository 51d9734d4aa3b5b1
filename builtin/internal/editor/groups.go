package editor

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"

	"github.com/usher-bot/usher/builtin/internal/editor/draft"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const membersPerPage = 25

type groupsPage struct {
	Groups []groupLine
	// Chosen is the group that the parameter "group" names, with one page of its members.
	Chosen   groupLine
	Members  []memberLine
	Pager    pager
	Subjects []string
}

type groupLine struct {
	permissions.Group
	Count, Link      string
	BuiltIn, Drafted bool
}

type memberLine struct {
	permissions.Member
	Text    string
	Drafted bool
}

func showGroups(v *visit) (any, error) {
	groups, err := v.host.Permissions().Groups(v, v.target.Scope)
	if err != nil {
		return nil, err
	}
	groups = slices.DeleteFunc(groups, func(g permissions.Group) bool { return g.Name == permissions.EveryoneGroup })
	stored := len(groups)
	for _, step := range v.session.Draft {
		if step.Kind == draft.CreateGroup && !slices.ContainsFunc(groups, func(g permissions.Group) bool { return g.Name == step.Group.Name }) {
			groups = append(groups, step.Group)
		}
	}
	chosen := slices.IndexFunc(groups, func(g permissions.Group) bool { return g.Name == v.asked("group") })
	if chosen < 0 {
		chosen = min(1, len(groups)-1) // the first is admin
	}
	var p groupsPage
	for i, group := range groups {
		var members []permissions.Member
		if i < stored {
			if members, err = v.host.Permissions().Members(v, v.target.Scope, group.Name); err != nil {
				return nil, err
			}
		}
		p.Groups = append(p.Groups, groupLine{
			Group: group, Count: v.desk.MemberCount(group, members), Link: groupLink(group.Name),
			BuiltIn: group.Name == permissions.AdminGroup, Drafted: v.isDrafted(draft.Step{Group: group}),
		})
		if i == chosen {
			p.Chosen = p.Groups[i]
			p.Members, p.Pager = v.memberLines(group.Name, members)
		}
	}
	p.Subjects, err = v.subjects(true)
	return p, err
}

func groupLink(name string) string { return "groups?" + url.Values{"group": {name}}.Encode() }

// memberLines lists those whom the draft adds, and then the members.
func (v *visit) memberLines(group string, members []permissions.Member) ([]memberLine, pager) {
	for _, step := range v.session.Draft {
		if step.Kind == draft.AddMember && step.Member.Group == group &&
			!slices.ContainsFunc(members, func(m permissions.Member) bool { return m.Subject == step.Member.Subject }) {
			members = slices.Insert(members, 0, step.Member)
		}
	}
	members, p := paged(v, members, membersPerPage)
	all := make([]memberLine, len(members))
	for i, m := range members {
		all[i] = memberLine{m, v.target.Ending(v.target.Name(m.Subject), m.Until), v.isDrafted(draft.Step{Member: m})}
	}
	return all, p
}

func (v *visit) readGroup(name string) (permissions.Group, error) {
	priority, err := strconv.Atoi(cmp.Or(v.sent("priority"), "0"))
	if err != nil {
		err = framework.UserErrorf("A priority is a whole number, such as 10.")
	}
	return permissions.Group{Name: name, Display: v.sent("display"), Priority: priority}, err
}

func draftNewGroup(v *visit) error {
	name, err := v.desk.NewGroupName(v.sent("name"))
	if err != nil {
		return err
	}
	group, err := v.readGroup(name)
	if err != nil {
		return err
	}
	v.next = v.home + groupLink(name)
	return v.addSteps(draft.Step{Kind: draft.CreateGroup, Group: group})
}

// isNew reports whether a group is only in the draft.
func (v *visit) isNew(name string) bool {
	return v.session.Draft.About(draft.Step{Group: permissions.Group{Name: name}}).Kind == draft.CreateGroup
}

func draftGroupEdit(v *visit) error {
	group, err := v.readGroup(v.sent("thing"))
	if err != nil {
		return err
	}
	if v.isNew(group.Name) {
		return v.addSteps(draft.Step{Kind: draft.CreateGroup, Group: group})
	}
	return v.addSteps(draft.Step{Kind: draft.EditGroup, Group: group})
}

func draftGroupDeletion(v *visit) error {
	name := v.sent("thing")
	if !v.isNew(name) {
		return v.addSteps(draft.Step{Kind: draft.DeleteGroup, Group: permissions.Group{Name: name}})
	}
	who := permissions.Subject{Kind: permissions.SubjectGroup, ID: name}
	return v.editDraft(func(d draft.Draft) draft.Draft {
		return d.Without(func(s draft.Step) bool {
			return s.Group.Name == name || s.Member.Group == name || s.Member.Subject == who || s.Rule.Subject == who
		})
	})
}

func draftMember(v *visit) error {
	who, whoErr := v.subject()
	until, untilErr := v.until()
	if err := cmp.Or(whoErr, untilErr); err != nil {
		return err
	}
	return v.addSteps(draft.Step{Kind: draft.AddMember, Member: permissions.Member{Group: v.sent("thing"), Subject: who, Until: until}})
}

func draftMemberRemoval(v *visit) error {
	who, err := v.subject()
	if err != nil {
		return err
	}
	return v.addSteps(draft.Step{Kind: draft.RemoveMember, Member: permissions.Member{Group: v.sent("thing"), Subject: who}})
}
