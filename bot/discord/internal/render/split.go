package render

import (
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

const (
	fence = "```"
	// maxLanguage is the longest word after a fence that is taken for its language.
	maxLanguage = 20
)

// Length counts UTF-16 units, which is the strictest reading of Discord's "characters".
func Length(text string) int {
	n := 0
	for _, r := range text {
		n += utf16.RuneLen(r)
	}
	return n
}

// head returns the longest start of text that is within limit.
func head(text string, limit int) string {
	for i, r := range text {
		if limit -= utf16.RuneLen(r); limit < 0 {
			return text[:i]
		}
	}
	return text
}

// Clip shortens text to limit, and shows that it did.
func Clip(text string, limit int) string {
	if Length(text) <= limit {
		return text
	}
	return head(text, limit-1) + "…"
}

// split cuts text into parts within limit, at line ends where it can. A code
// block that fits in a part stays in one; a longer one is closed and reopened.
func split(text string, limit int) []string {
	var parts []string
	add := func(part string) {
		if strings.TrimSpace(part) != "" {
			parts = append(parts, part)
		}
	}
	for len(head(text, limit)) < len(text) {
		part, rest := cut(text, head(text, limit-len("\n"+fence)))
		if start := openFence(part); start >= 0 {
			if strings.TrimSpace(part[:start]) != "" {
				part, rest = strings.TrimSuffix(text[:start], "\n"), text[start:]
			} else {
				part, rest = part+"\n"+fence, reopen(part[start:], rest)
			}
		}
		add(part)
		text = rest
	}
	add(text)
	return parts
}

// cut ends the first part within window, which is the start of text: at a line
// end, or else at a space, or else anywhere but within a fence or an emoji.
func cut(text, window string) (part, rest string) {
	// A part must hold more than the line that reopens its block, or none would get further.
	const least = len(fence) + maxLanguage + 1
	for _, separator := range []string{"\n", " "} {
		if i := strings.LastIndex(window, separator); i > least {
			return text[:i], text[i+1:]
		}
	}
	for end := len(window); end > len(window)/2; end-- {
		if !utf8.RuneStart(text[end]) {
			continue
		}
		before, _ := utf8.DecodeLastRuneInString(text[:end])
		after, _ := utf8.DecodeRuneInString(text[end:])
		if before != '`' && before != '\u200d' && !unicode.In(after, unicode.M, unicode.Sk, unicode.Cf) {
			return text[:end], text[end:]
		}
	}
	return window, text[len(window):]
}

// openFence returns where the code block that text leaves open begins, or -1.
func openFence(text string) int {
	open := -1
	for at := 0; ; at += len(fence) {
		i := strings.Index(text[at:], fence)
		if i < 0 {
			return open
		}
		if at += i; open < 0 {
			open = at
		} else {
			open = -1
		}
	}
}

// reopen continues a block, in its language, with the rest of the text.
func reopen(block, rest string) string {
	if after, ends := strings.CutPrefix(rest, fence); ends {
		return strings.TrimPrefix(after, "\n")
	}
	language, _, found := strings.Cut(block[len(fence):], "\n")
	if !found || len(language) > maxLanguage || strings.ContainsAny(language, " `") {
		language = ""
	}
	return fence + language + "\n" + rest
}
