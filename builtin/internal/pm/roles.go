package pm

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// The commands of this file spell groups as LiteLoader does, which calls them roles.

const updateHelp = "For example: `{{PREFIX}}perm update role hosts add member @alice`\n" +
	"`{{PREFIX}}perm update role hosts add perm say` allows a node, and with `false` after it denies it."

type roleKind struct {
	Kind string `arg:"kind" choices:"role" help:"Always role, which here means a group"`
}

type viewRoleArgs struct {
	roleKind
	viewGroupArgs
}

func viewRole(c *call, a viewRoleArgs) (framework.List, error) { return viewGroup(c, a.viewGroupArgs) }

type updateRoleArgs struct {
	roleKind
	namedGroup
	Action string   `arg:"action" choices:"add,remove" help:"Whether to give or to take"`
	What   string   `arg:"what" choices:"perm,member" help:"Whether nodes or members follow"`
	Values []string `arg:"values" help:"The nodes, or the members"`
	changeFlags
}

func updateRole(c *call, a updateRoleArgs) error {
	group, err := c.target.FindSubject("group:" + string(a.Name))
	if err != nil {
		return err
	}
	if a.What == "member" {
		return c.updateMembers(a)
	}
	values, allows := a.Values, true
	if last := strings.ToLower(values[len(values)-1]); len(values) > 1 && (last == "true" || last == "false") {
		values, allows = values[:len(values)-1], last == "true"
	}
	if a.Action == "add" {
		nodes, err := eachNode(values, c.parseNodes)
		if err != nil {
			return err
		}
		return c.addRules(nodes, permissions.Rule{Subject: group, Allow: allows}, a.DryRun)
	}
	nodes, err := eachNode(values, c.nodesOfRules)
	if err != nil {
		return err
	}
	return c.apply(change{
		Change: permissions.RemoveRules(func(r permissions.Rule) bool {
			return !r.Block && r.Subject == group && r.Place == "" && len(r.When) == 0 && slices.Contains(nodes, r.Node)
		}),
		dryRun: a.DryRun,
		ifNone: c.T("Nothing to change: %s has no rule for %s that applies everywhere.", c.target.Name(group), some(c, nodes, framework.Code)),
	})
}

func (c *call) updateMembers(a updateRoleArgs) error {
	if len(a.Values) > mostAtOnce {
		return framework.UserErrorf("Name at most %d members at a time.", mostAtOnce)
	}
	var changes []permissions.Change
	for _, text := range a.Values {
		who, err := c.target.FindSubject(text)
		switch {
		case err != nil:
			return err
		case a.Action == "add":
			changes = append(changes, permissions.AddMember(permissions.Member{Group: string(a.Name), Subject: who}))
		default:
			changes = append(changes, permissions.RemoveMember(string(a.Name), who))
		}
	}
	return c.apply(change{Change: together(changes), dryRun: a.DryRun})
}
