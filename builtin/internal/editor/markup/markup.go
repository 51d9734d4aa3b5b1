// Package markup turns the text of a chat reply into HTML, so that the editor says
// what pm says. It reads what the built-ins write: code, bold, mentions and escapes.
package markup

import (
	"html"
	"html/template"
	"strings"
)

// Names returns the name that a mention stands for. The kind is "@", "@&" or "#".
type Names func(kind, id string) string

// HTML returns text as HTML, in which all but the markup is escaped.
func HTML(text string, names Names) template.HTML {
	var out strings.Builder
	tags := [...]string{code: "code", bold: "strong", name: "bdi"}
	scan(text, names, func(s style, part string) {
		part = strings.ReplaceAll(html.EscapeString(part), "\n", "<br>")
		if s != plain {
			part = "<" + tags[s] + ">" + part + "</" + tags[s] + ">"
		}
		out.WriteString(part)
	})
	return template.HTML(out.String())
}

// Text returns text without its markup.
func Text(text string, names Names) string {
	var out strings.Builder
	scan(text, names, func(_ style, part string) { out.WriteString(part) })
	return out.String()
}

type style int

const (
	plain style = iota
	code
	bold
	name
)

// scan hands over the text part by part. Nothing nests, so the tags always balance.
func scan(text string, names Names, emit func(style, string)) {
	current := plain
	for {
		at := strings.IndexAny(text, "\\`*<")
		if at < 0 {
			emit(current, text)
			return
		}
		if at > 0 {
			emit(current, text[:at])
		}
		mark, rest := text[at:at+1], text[at+1:]
		switch {
		case mark == `\` && rest != "" && strings.ContainsAny(rest[:1], "\\*_~`|<[#>-"):
			emit(current, rest[:1])
			text = rest[1:]
		case mark == "`" && strings.Contains(rest, "`"):
			var quoted string
			quoted, text, _ = strings.Cut(rest, "`")
			emit(code, quoted)
		case mark == "*" && strings.HasPrefix(rest, "*"):
			current, text = bold-current, rest[1:]
		default:
			if kind, id, after, ok := mention(rest); ok && mark == "<" {
				emit(name, names(kind, id))
				text = after
			} else {
				emit(current, mark)
				text = rest
			}
		}
	}
}

// mention reads what follows the < of a mention.
func mention(text string) (kind, id, rest string, ok bool) {
	for _, kind := range []string{"@&", "@", "#"} {
		if digits, found := strings.CutPrefix(text, kind); found {
			rest = strings.TrimLeft(digits, "0123456789")
			id = digits[:len(digits)-len(rest)]
			rest, ok = strings.CutPrefix(rest, ">")
			return kind, id, rest, ok && id != ""
		}
	}
	return "", "", "", false
}
