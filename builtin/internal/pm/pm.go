// Package pm holds the commands that read and change permissions: pm, and its
// short form, permission. Who may make which change is the manager's to judge;
// this package reads what was typed and words the answer.
package pm

import (
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const (
	modifyNode = permissions.ModifyNode
	listNode   = "system.command.pm.list"
	checkNode  = "system.command.pm.check"
)

// Nodes returns the nodes that the commands share.
func Nodes() []permissions.Node {
	return []permissions.Node{
		{Name: modifyNode, Description: "Change rules and groups", Tier: permissions.TierAdmin},
		{Name: listNode, Description: "Read rules, groups and the log", Tier: permissions.TierAdmin},
		{Name: checkNode, Description: "Ask what someone may do, and why", Tier: permissions.TierAdmin},
	}
}

// Explainer answers as the help command does for these words.
type Explainer func(c *framework.Context, words []string, page int) error

// Setup registers the commands, with editor among those of pm.
func Setup(host *framework.Host, explain Explainer, editor framework.CommandExecutor) {
	host.Command(pmCommand(host, explain, editor))
	host.Command(permissionCommand(host))
}

const pmHelp = "A rule allows or denies a node, the name of a permission, to someone in a place. " +
	"The most specific node wins, then the nearest place, then the user over groups, roles and everyone.\n" +
	"Add `--dry-run` to any change to see who would gain or lose what."

const addHelp = "For example: `{{PREFIX}}pm add roll #general everyone deny`\n" +
	"For several nodes at once: `{{PREFIX}}pm add {ping,roll} * @bob deny --for 1d`\n" +
	"`{{PREFIX}}pm nodes` lists the nodes."

const checkHelp = "For example: `{{PREFIX}}pm check ping #games @alice`"

const undoHelp = "Repeat it to go further back. `{{PREFIX}}pm log` shows the changes with their numbers.\n" +
	"To take back all that one member did: `{{PREFIX}}pm undo --by @carol --since 2d`"

func pmCommand(h *framework.Host, explain Explainer, editor framework.CommandExecutor) framework.CommandExecutor {
	return framework.Group(framework.Metadata{
		Name:        "pm",
		Description: "Manage who may do what, where",
		Help:        pmHelp,
		Tier:        permissions.TierAdmin,
		Subcommands: []framework.CommandExecutor{
			action(h, spec{"allow", modifyNode, "Allow a command or node", allowHelp}, allowOrDeny(true)),
			action(h, spec{"deny", modifyNode, "Deny a command or node", allowHelp}, allowOrDeny(false)),
			action(h, spec{"block", modifyNode, "Shut someone out, or keep the bot quiet in a place", blockHelp}, block),
			action(h, spec{"unblock", modifyNode, "Lift a block", ""}, unblock),
			action(h, spec{"add", modifyNode, "Add a rule", addHelp}, add),
			action(h, spec{"set", modifyNode, "Change a rule", "For example: `{{PREFIX}}pm set 3 channel #games value deny`"}, set),
			removeCommand(h),
			listing(h, spec{"list", listNode, "List the rules", "A filter also shows the wider rules that apply there."}, list),
			listing(h, spec{"check", checkNode, "Say whether someone holds a node, and why", checkHelp}, check),
			listing(h, spec{"effective", checkNode, "List all that someone may and may not do", ""}, effective),
			action(h, spec{"verbose", checkNode, "Report checks here as they happen", verboseHelp}, newWatchers(h).command),
			listing(h, spec{"nodes", listNode, nodesDescription, nodesHelp}, listNodes),
			listing(h, spec{"audit", listNode, "Find idle and risky rules", "Each finding comes with the command that mends it."}, audit),
			groupCommand(h),
			listing(h, spec{"log", listNode, "List the latest changes", "For those of one member: `{{PREFIX}}pm log @carol`"}, journal),
			action(h, spec{"undo", modifyNode, "Take back a change", undoHelp}, undo),
			action(h, spec{"export", listNode, "Get the rules and groups as a file", ""}, export),
			action(h, spec{"import", modifyNode, "Read rules and groups from a file", importHelp}, importFile),
			action(h, spec{"reset", modifyNode, "Remove all rules and groups", "`{{PREFIX}}pm undo` takes it back."}, reset),
			editor,
			helpCommand(explain),
		},
	})
}

func helpCommand(explain Explainer) framework.CommandExecutor {
	type helpArgs struct {
		Subcommand []string `arg:"subcommand,optional" help:"The one to explain"`
		paging
	}
	return framework.Typed(framework.Metadata{Name: "help", Node: listNode, Description: "Explain these commands"},
		func(c *framework.Context, a helpArgs) error {
			return explain(c, append(strings.Fields(c.Command.Path)[:1], a.Subcommand...), a.Page)
		})
}

func removeCommand(h *framework.Host) framework.CommandExecutor {
	return framework.Group(framework.Metadata{
		Name:        "remove",
		Aliases:     []string{"delete"},
		Description: "Remove rules",
		Subcommands: []framework.CommandExecutor{
			action(h, spec{"single", modifyNode, "Remove one rule by its number, as in single 3", ""}, removeSingle),
			action(h, spec{"nodes", modifyNode, "Remove the rules that name exactly this node", ""}, removeNodes),
			action(h, spec{"search", modifyNode, "Remove the rules with exactly this place and subject",
				"Here `*` means the rules that say `*`, not all of them."}, removeSearch),
		},
	})
}

func groupCommand(h *framework.Host) framework.CommandExecutor {
	return framework.Group(framework.Metadata{
		Name:        "group",
		Description: "Manage groups, the roles that the bot keeps",
		Help:        "A rule names a group as `group:NAME`. Members of `admin` may do everything in this server.",
		Subcommands: []framework.CommandExecutor{
			action(h, spec{"create", modifyNode, "Create a group", ""}, createGroup),
			action(h, spec{"set", modifyNode, "Change a group's priority or display name", ""}, setGroup),
			action(h, spec{"rename", modifyNode, "Rename a group", "Its rules and members stay with it."}, renameGroup),
			action(h, spec{"delete", modifyNode, "Delete a group with its rules and memberships", ""}, deleteGroup),
			action(h, spec{"add", modifyNode, "Add a user, role or group to a group",
				"To make every helper a member of staff: `{{PREFIX}}pm group add staff group:helpers`"}, addMember),
			action(h, spec{"remove", modifyNode, "Take a user, role or group out of a group", ""}, removeMember),
			listing(h, spec{"list", listNode, "List the groups", ""}, listGroups),
			listing(h, spec{"view", listNode, "Show a group's members and rules", ""}, viewGroup),
		},
	})
}
