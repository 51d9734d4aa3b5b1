package pm

import (
	"maps"
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const permissionHelp = "It works on the same rules as `{{PREFIX}}pm`. A permittee is written with IDs:\n" +
	"`m123.789` member 789 of server 123\n" +
	"`m123.*` all its members\n" +
	"`g123` the server itself\n" +
	"Bot owners also have `u789` and `u*` (anywhere), `f789` and `f*` (in DMs), `m*`, `g*` and `*`."

func permissionCommand(h *framework.Host) framework.CommandExecutor {
	return framework.Group(framework.Metadata{
		Name:        "permission",
		Aliases:     []string{"perm", "权限"},
		Description: "Grant and cancel nodes, a short form of pm",
		Help:        permissionHelp,
		Tier:        permissions.TierAdmin,
		Subcommands: []framework.CommandExecutor{
			action(h, spec{"permit", modifyNode, "Grant a node", ""}, permit),
			action(h, spec{"cancel", modifyNode, "Take back the grant of a node", ""}, cancelOne),
			action(h, spec{"cancelall", modifyNode, "Take back the grants of a node and all below it", ""}, cancelAll),
			listing(h, spec{"listpermissions", listNode, nodesDescription, nodesHelp}, listNodes),
			listing(h, spec{"permittedpermissions", listNode, "List a permittee's own and inherited grants", ""}, permitted),
			listing(h, spec{"view", listNode, "Show a group, as in view role NAME", ""}, viewRole),
			action(h, spec{"update", modifyNode, "Change a group's nodes or members", updateHelp}, updateRole),
		},
	})
}

type grantArgs struct {
	namedPermittee
	Node   string `arg:"node" help:"A command, a node such as basics.command.ping, or a wildcard"`
	DryRun bool   `arg:"dry-run,flag" help:"Say who would gain or lose what, and change nothing"`
}

func (grantArgs) completers(with completion) completers { return completers{"node": with.patterns} }

func permit(c *call, a grantArgs) error {
	nodes, err := c.parseNodes(a.Node)
	if err != nil {
		return err
	}
	rule := permissions.Rule{Subject: a.Permittee.subject, When: a.Permittee.when(), Allow: true}
	return c.addRules(nodes, rule, a.DryRun)
}

func cancelOne(c *call, a grantArgs) error {
	return c.cancel(a, func(node, granted string) bool { return granted == node })
}

func cancelAll(c *call, a grantArgs) error {
	return c.cancel(a, func(node, granted string) bool {
		return strings.HasPrefix(granted, node+".") || c.manager.Covers(node, granted)
	})
}

// cancel removes the rules that permit makes. It leaves denies alone, as taking
// one away would grant something.
func (c *call) cancel(a grantArgs, reaches func(node, granted string) bool) error {
	nodes, err := c.nodesOfRules(a.Node)
	if err != nil {
		return err
	}
	p := a.Permittee
	return c.apply(change{
		Change: permissions.RemoveRules(func(r permissions.Rule) bool {
			return r.Allow && r.Place == "" && r.Subject == p.subject && maps.Equal(r.When, p.when()) &&
				slices.ContainsFunc(nodes, func(node string) bool { return reaches(node, r.Node) })
		}),
		dryRun: a.DryRun,
		ifNone: c.T("Nothing to change: %s has no grant of its own for %s. %s shows the rules that reach it.",
			framework.Code(p.typed), some(c, nodes, framework.Code), c.hint("pm list node "+nodes[0])),
	})
}
