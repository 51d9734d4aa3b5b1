package token

import (
	"regexp"
	"strings"
)

// unescaped finds the signs that a writer had no escapes in mind: a backslash
// before a letter that is no escape, or the start of a Windows path. In "Q:\nWhy"
// the capital tells a line break from a folder.
var unescaped = regexp.MustCompile(`(?:^|[^\\])\\[A-Za-mo-su-z]|(?:^|[\s=(])(?:[A-Za-z]:|\.\.?|~|%\w+%)\\(?:[nt][a-z]|[^nt"[:punct:]])|^\\\\[\w.-]+\\\w`)

// meansBackslashes reports whether the backslashes of a quoted text are plain
// text, as in C:\new\temp or \frac{a}{b}\times c. Whoever doubles one is escaping.
func meansBackslashes(text string) bool {
	return strings.Contains(text, `\`) && !strings.Contains(text[1:], `\\`) && unescaped.MatchString(text)
}

// readVerbatim reads the quotation that text begins with, if it has no escapes.
func readVerbatim(text string, opener rune) (inner, rest string, ok bool) {
	ends := closers(opener)
	if strings.ContainsRune(mixable, opener) && !strings.ContainsAny(text, ends) {
		ends = mixable
	}
	for at, r := range text {
		if strings.ContainsRune(ends, r) {
			inner, rest = text[:at], text[at+len(string(r)):]
			return inner, rest, meansBackslashes(inner) && endsToken(rest, opener)
		}
	}
	return "", "", false
}
