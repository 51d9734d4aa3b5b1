// Package exportfile writes and reads the TOML file in which a scope is exported.
// Reading checks the syntax and notes the line of each item. Whether an item
// makes sense is for the caller to judge.
package exportfile

import (
	"fmt"
	"strings"
	"time"

	"github.com/usher-bot/usher/permissions/internal/record"
)

// Version 2 has subjects, blocks and names that version 1 lacks, and reads every file of version 1.
const (
	oldestVersion = 1
	formatVersion = 2
)

const preamble = `# Permission rules and groups. Edit this file, then import it.
#
# A [[rule]] has node, place, who and value, and may have until, when and meta.
#   place: "*", or the ID of a thread, channel or category
#   who:   "*", "user:ID", "role:ID", "group:NAME", "guild" or "anyone" (global rules: also "guild:ID")
#   value: "allow", "deny", or with the node "*" also "block"
# A [[group]] has a name, and may have display and priority.
# A [[member]] has group and who, and may have until.
# A [[name]] lets another server find its own role or channel for an ID.

`

// Write returns the file for sorted records. It leaves out the IDs of rules.
func Write(rs record.Set, labels ...record.Label) []byte {
	out := fmt.Appendf(nil, "%sversion = %d\n", preamble, formatVersion)
	for _, g := range rs.Groups {
		out = appendGroup(out, g)
	}
	for _, member := range rs.Members {
		out = fmt.Appendf(out, "\n[[member]]\ngroup = %s\nwho = %s\n", quote(member.Group), quote(member.Subject.String()))
		out = appendEnd(out, member.Until)
	}
	for _, r := range rs.Rules {
		out = appendRule(out, r)
	}
	for _, l := range labels {
		out = fmt.Appendf(out, "\n[[name]]\nkind = %s\nid = %s\nname = %s\n", quote(l.Kind), quote(l.ID), quote(l.Name))
		if l.In != "" {
			out = fmt.Appendf(out, "in = %s\n", quote(l.In))
		}
	}
	return out
}

func appendGroup(out []byte, g record.Group) []byte {
	if record.IsBuiltIn(g.Name) && g.Display == "" {
		return out
	}
	out = fmt.Appendf(out, "\n[[group]]\nname = %s\n", quote(g.Name))
	if g.Display != "" {
		out = fmt.Appendf(out, "display = %s\n", quote(g.Display))
	}
	if !record.IsBuiltIn(g.Name) {
		out = fmt.Appendf(out, "priority = %d\n", g.Priority)
	}
	return out
}

func appendRule(out []byte, r record.Rule) []byte {
	if r.Place == "" {
		r.Place = "*"
	}
	out = fmt.Appendf(out, "\n[[rule]]\nnode = %s\nplace = %s\nwho = %s\nvalue = %s\n",
		quote(r.Reach()), quote(r.Place), quote(r.Subject.String()), quote(r.Value()))
	return appendPairs(appendPairs(appendEnd(out, r.Until), "when", r.When), "meta", r.Meta)
}

func appendEnd(out []byte, end record.Instant) []byte {
	if end == record.Never {
		return out
	}
	return fmt.Appendf(out, "until = %s\n", end.Time().Format(time.RFC3339Nano))
}

func appendPairs(out []byte, name string, p record.Pairs) []byte {
	if p == "" {
		return out
	}
	var items []string
	for key, value := range p.All() {
		if strings.Trim(key, "abcdefghijklmnopqrstuvwxyz0123456789_-") != "" {
			key = quote(key)
		}
		items = append(items, key+" = "+quote(value))
	}
	return fmt.Appendf(out, "%s = { %s }\n", name, strings.Join(items, ", "))
}

// quote writes a TOML string. Stored text and labels have no control characters to escape.
func quote(text string) string {
	return `"` + strings.ReplaceAll(strings.ReplaceAll(text, `\`, `\\`), `"`, `\"`) + `"`
}
