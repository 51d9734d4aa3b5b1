package permissions

import (
	"context"
	"fmt"
	"strings"
	"time"
)

const exportVersion = 1

const exportPreamble = `# Permission rules and groups. Edit this file, then import it.
#
# A [[rule]] has node, place, who and value, and may have until, when and meta.
#   place: "*", or the ID of a thread, channel or category
#   who:   "*", "user:ID", "role:ID", "group:NAME", "guild" or "anyone"
#   value: "allow" or "deny"
# A [[group]] has a name, and may have display and priority.
# A [[member]] has group and who, and may have until.

`

// Export returns the groups, memberships and rules of scope as a TOML file that
// [Import] reads. It leaves out the IDs of rules, and has a fixed order, so
// scopes that hold the same give the same bytes.
func (m *Manager) Export(ctx context.Context, scope Scope) ([]byte, error) {
	rs, err := m.records(ctx, scope)
	if err != nil {
		return nil, err
	}
	out := fmt.Appendf(nil, "%sversion = %d\n", exportPreamble, exportVersion)
	for _, g := range rs.groups {
		out = exportGroup(out, g)
	}
	for _, member := range rs.members {
		out = fmt.Appendf(out, "\n[[member]]\ngroup = %s\nwho = %s\n", quote(member.group), quote(member.subject.String()))
		out = exportEnd(out, member.until)
	}
	for _, r := range rs.rules {
		out = exportRule(out, r)
	}
	return out, nil
}

func exportGroup(out []byte, g Group) []byte {
	if isBuiltIn(g.Name) && g.Display == "" {
		return out
	}
	out = fmt.Appendf(out, "\n[[group]]\nname = %s\n", quote(g.Name))
	if g.Display != "" {
		out = fmt.Appendf(out, "display = %s\n", quote(g.Display))
	}
	if !isBuiltIn(g.Name) {
		out = fmt.Appendf(out, "priority = %d\n", g.Priority)
	}
	return out
}

func exportRule(out []byte, r rule) []byte {
	if r.place == "" {
		r.place = "*"
	}
	out = fmt.Appendf(out, "\n[[rule]]\nnode = %s\nplace = %s\nwho = %s\nvalue = %s\n",
		quote(r.node), quote(r.place), quote(r.subject.String()), quote(valueWord(r.allow)))
	return exportPairs(exportPairs(exportEnd(out, r.until), "when", r.when), "meta", r.meta)
}

func exportEnd(out []byte, end instant) []byte {
	if end == never {
		return out
	}
	return fmt.Appendf(out, "until = %s\n", end.time().Format(time.RFC3339Nano))
}

func exportPairs(out []byte, name string, p pairs) []byte {
	if p == "" {
		return out
	}
	var items []string
	for key, value := range p.all() {
		if strings.Trim(key, "abcdefghijklmnopqrstuvwxyz0123456789_-") != "" {
			key = quote(key)
		}
		items = append(items, key+" = "+quote(value))
	}
	return fmt.Appendf(out, "%s = { %s }\n", name, strings.Join(items, ", "))
}

// quote writes a TOML string. Stored text has no control characters to escape.
func quote(text string) string {
	return `"` + strings.ReplaceAll(strings.ReplaceAll(text, `\`, `\\`), `"`, `\"`) + `"`
}
