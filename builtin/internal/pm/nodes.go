package pm

import (
	"cmp"
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

type nodesArgs struct {
	Plugin *string `arg:"plugin" help:"Only this plugin's nodes"`
	paging
	scopeFlags
}

// aim needs no guild, since all have the same nodes.
func (a nodesArgs) aim(c *call) (*target.Target, error) {
	if a.Global {
		return a.scopeFlags.aim(c)
	}
	return target.Settings(c.Context, c.host, a.GuildFlag)
}

func (nodesArgs) completers(with completion) completers { return completers{"plugin": with.plugins} }

const (
	nodesDescription = "List the nodes, and who holds them by default"
	nodesHelp        = "A rule may name a node, or the wildcard that it stands under."
)

// listNodes shows each node under the wildcard or tier that is nearest to a
// rule's needs, and spells it in full so that it can be copied.
func listNodes(c *call, a nodesArgs) (framework.List, error) {
	nodes := c.manager.Nodes()
	if a.Plugin != nil {
		plugin := strings.TrimSuffix(target.Plain(*a.Plugin), ".*")
		if named := c.commandsNamed(plugin); len(named) > 0 && !slices.Contains(pluginNames(c.manager), strings.ToLower(plugin)) {
			plugin = named[0].Plugin
		}
		nodes = slices.DeleteFunc(nodes, func(n permissions.Node) bool { return !strings.EqualFold(pluginOf(n.Name), plugin) })
		if len(nodes) == 0 {
			return framework.List{}, framework.UserErrorf("No plugin %s has nodes. These do: %s.",
				framework.Code(*a.Plugin), some(c, pluginNames(c.manager), framework.Code))
		}
	}
	slices.SortStableFunc(nodes, func(a, b permissions.Node) int {
		return cmp.Or(strings.Compare(pluginOf(a.Name), pluginOf(b.Name)), cmp.Compare(branchRank(a), branchRank(b)))
	})
	lines := make([]string, len(nodes))
	for i, node := range nodes {
		lines[i] = "- " + c.nodeText(node)
		if i == 0 || branchOf(node) != branchOf(nodes[i-1]) {
			lines[i] = "**" + framework.Code(branchOf(node)) + "**\n" + lines[i]
		}
	}
	return c.pages(c.N("**%d node**, and who holds each by default", "**%d nodes**, and who holds each by default", len(nodes), len(nodes)), lines), nil
}

// branchRank puts a plugin's user commands first, then its admin commands, then the rest.
func branchRank(node permissions.Node) int {
	if branchOf(node) == pluginOf(node.Name)+".*" {
		return int(permissions.TierAdmin) + 1
	}
	return int(node.Tier)
}

func branchOf(node permissions.Node) string {
	plugin := pluginOf(node.Name)
	if commands := plugin + ".command."; strings.HasPrefix(node.Name, commands) {
		return commands + node.Tier.String() + "*"
	}
	return plugin + ".*"
}

func (c *call) nodeText(node permissions.Node) string {
	var holders []string
	for _, grant := range c.manager.Defaults(node.Name) {
		if name := c.grantee(grant); c.grantReaches(grant) && !slices.Contains(holders, name) {
			holders = append(holders, name)
		}
	}
	notes := cmp.Or(c.commas(holders), c.T("admins"))
	if node.OwnerOnly {
		notes = c.T("bot owners only")
	}
	if node.Parent != "" {
		notes = c.T("%s; follows %s", notes, framework.Code(node.Parent))
	}
	return c.T("%s (%s)", strings.TrimSpace(framework.Code(node.Name)+" "+c.Describe(pluginOf(node.Name), node.Description)), notes)
}

// grantReaches leaves out what is granted on another platform or in another guild.
func (c *call) grantReaches(g permissions.Grant) bool {
	scope := c.target.Scope
	return (g.Platform == "" || g.Platform == scope.Platform) &&
		(g.Guild == "" || g.Guild == scope.Guild || scope.Guild == "" && c.IsOwner())
}

func (c *call) grantee(g permissions.Grant) string {
	who := c.T("everyone")
	if g.User != "" {
		who = c.target.Name(permissions.Subject{Kind: permissions.SubjectUser, ID: g.User})
	}
	switch held := target.PermissionNames(c.Context, g.Holders); {
	case g.Holders == 0:
	case g.User == "":
		who = c.T("members with %s", held)
	default:
		who = c.T("%s while they have %s", who, held)
	}
	switch g.Guild {
	case "":
		return who
	case c.GuildID:
		return c.T("%s in this server", who)
	}
	return c.T("%s in server %s", who, framework.Code(g.Guild))
}

func (c *call) grantText(g permissions.Grant) string {
	return c.T("%s for %s", framework.Code(g.Node), c.grantee(g))
}

func nodeNames(manager *permissions.Manager) []string {
	var names []string
	for _, node := range manager.Nodes() {
		names = append(names, node.Name)
	}
	return names
}

func pluginNames(manager *permissions.Manager) []string {
	names := nodeNames(manager)
	for i, name := range names {
		names[i] = pluginOf(name)
	}
	return slices.Compact(names)
}
