package editor

import (
	"cmp"
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// columnsPerPage is how many roles and groups stand beside everyone.
const columnsPerPage = 7

type gridPage struct {
	Places    []option
	Columns   []column
	Sections  []section
	Pager     pager
	MayModify bool
}

// Width counts the table's columns.
func (g gridPage) Width() int { return 1 + len(g.Columns) }

type column struct {
	Name, Kind string
	who        permissions.Subject
}

// section is the rows of one plugin.
type section struct {
	Plugin string
	Off    bool
	Rows   []row
}

// row is one node, which several commands may share.
type row struct {
	Label, About string
	Cells        []cell
	node         string
}

func showGrid(v *visit) (any, error) {
	place, err := v.place(v.asked("place"))
	if err != nil {
		return nil, err
	}
	columns, err := v.columns()
	if err != nil {
		return nil, err
	}
	g := gridPage{Places: v.places(v.T("The whole server"), place), Sections: v.sections(v.asked("q")), MayModify: v.may(permissions.ModifyNode)}
	columns, g.Pager = paged(v, columns, columnsPerPage)
	g.Columns = append([]column{{Name: v.T("Everyone"), Kind: v.T("no roles")}}, columns...)
	cells, err := newCells(v, place)
	if err != nil {
		return nil, err
	}
	for _, column := range g.Columns {
		answers, err := v.answers(column.who, place)
		if err != nil {
			return nil, err
		}
		for _, section := range g.Sections {
			for i := range section.Rows {
				row := &section.Rows[i]
				row.Cells = append(row.Cells, cells.of(row.node, column.who, answers[row.node]))
			}
		}
	}
	return g, nil
}

// answers decides every node for a member who has this one role or group, or none.
func (v *visit) answers(who permissions.Subject, place string) (map[string]permissions.Explanation, error) {
	request, err := v.target.Request(who, place)
	if err != nil {
		return nil, err
	}
	var all []permissions.Explanation
	if who.Kind == permissions.SubjectGroup {
		all, err = v.host.Permissions().EffectiveInGroup(v, &request, who.ID)
	} else {
		all, err = v.host.Permissions().Effective(v, &request)
	}
	byNode := make(map[string]permissions.Explanation, len(all))
	for _, e := range all {
		byNode[e.Node] = e
	}
	return byNode, err
}

// columns lists the groups and roles that the search finds. Admins come last, as
// no rule of the guild binds them.
func (v *visit) columns() ([]column, error) {
	var ordinary, admins []column
	add := func(c column, isAdmin bool) {
		switch {
		case !hasWords(c.Name, v.asked("who")):
		case isAdmin:
			admins = append(admins, c)
		default:
			ordinary = append(ordinary, c)
		}
	}
	groups, err := v.host.Permissions().Groups(v, v.target.Scope)
	for _, group := range groups {
		if who := (permissions.Subject{Kind: permissions.SubjectGroup, ID: group.Name}); group.Name != permissions.EveryoneGroup {
			add(column{group.Name, v.T("Group"), who}, group.Name == permissions.AdminGroup)
		}
	}
	for _, role := range v.target.Guild.Roles {
		if who := (permissions.Subject{Kind: permissions.SubjectRole, ID: role.ID}); role.ID != v.GuildID {
			add(column{v.names.mention("@&", role.ID), v.T("Role"), who}, role.Admin)
		}
	}
	return append(ordinary, admins...), err
}

// sections lists the nodes that the search finds and that a rule can reach, with
// the built-ins last.
func (v *visit) sections(search string) []section {
	var all []section
	for _, bot := range v.target.Bots {
		for _, state := range bot.Plugins(v.GuildID) {
			if at := slices.IndexFunc(all, func(s section) bool { return s.Plugin == state.Name }); at < 0 {
				all = append(all, section{Plugin: state.Name, Off: !state.On})
			} else if state.On {
				all[at].Off = false
			}
		}
	}
	all = append(all, section{Plugin: systemPlugin})
	commands := commandsByNode(v.target)
	for _, node := range v.host.Permissions().Nodes() {
		plugin, _, _ := strings.Cut(node.Name, ".")
		at := slices.IndexFunc(all, func(s section) bool { return s.Plugin == plugin })
		r := row{cmp.Or(label(commands[node.Name]), node.Name), v.Describe(plugin, node.Description), nil, node.Name}
		if at >= 0 && !node.OwnerOnly && hasWords(strings.Join(append([]string{node.Name, r.About}, commands[node.Name]...), " "), search) {
			all[at].Rows = append(all[at].Rows, r)
		}
	}
	return slices.DeleteFunc(all, func(s section) bool { return len(s.Rows) == 0 })
}

func commandsByNode(t *target.Target) map[string][]string {
	paths, seen := map[string][]string{}, map[*framework.Command]bool{}
	for _, bot := range t.Bots {
		for _, top := range bot.Commands() {
			for _, command := range top.Runnable() {
				if !seen[command] {
					paths[command.Node], seen[command] = append(paths[command.Node], command.Path), true
				}
			}
		}
	}
	return paths
}

func label(commands []string) string {
	const most = 3
	if len(commands) > most {
		return strings.Join(commands[:most], ", ") + ", …"
	}
	return strings.Join(commands, ", ")
}
