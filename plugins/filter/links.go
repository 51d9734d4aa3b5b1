package filter

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Deleting ordinary chat is worse than missing a link, so the less an ending looks
// like a word or like code, the less else it takes to make a name a link.
const (
	// bareEndings count by themselves, outside code.
	bareEndings = `com|net|org|xyz|biz|ru|cn|uk|eu|tk`
	// spacedEndings count before a slash, also with spaces around the dot and the slash.
	spacedEndings = bareEndings + `|gg|io|co|ly|tv|de|fr|app|dev|info|site|online|shop|gift|gifts|click`
	// pathEndings count before a slash that touches them.
	pathEndings = spacedEndings + `|me|be|to|in|is|it|us|cc|ai|gl|gd|nl|jp|br|pl|ca|au|es|ws|su|link|live|top|store|club|fun|page`
	// Chinese puts no space after a name, so only a Latin letter continues its ending.
	endOfName = `(?:$|[^a-z0-9(])`
)

var (
	sureLink = regexp.MustCompile(`(?:[a-z]://|\bh[tx]{2}ps? ?: ?/ ?/ ?)\S` +
		`|\bwww\.[\pL\pN]` +
		`|(?:[\pL\pN]\.|[a-z0-9](?:。| \. | dot ))com` + endOfName +
		`|[a-z0-9](?: ?[.。] ?| dot )(?:` + spacedEndings + `) ?/ ?[a-z0-9]` +
		`|[a-z0-9]\.(?:` + pathEndings + `)/[a-z0-9]` +
		`|\b\d{1,3}(?:\.\d{1,3}){3}[:/][\pL\pN]`)
	bareLink   = regexp.MustCompile(`[a-z0-9]\.(?:` + bareEndings + `)` + endOfName)
	spelledDot = regexp.MustCompile(` ?[(\[{<] ?(?:\.|dot) ?[)\]}>] ?`)
	code       = regexp.MustCompile("(?s)```.*?```|`[^`]+`")
	// harmless is an e-mail address, the name of a technology, or the dot com boom.
	harmless = regexp.MustCompile(`(^|[^/:a-z0-9.+-])[a-z0-9.+-]+@[a-z0-9-]+(?:\.[a-z0-9-]+)+|\b(?:asp|vb|ado|system|java|android)\.net\b|\b(?:the|a) dot `)
)

// hasLink reports whether text holds a web address, plain or disguised.
func hasLink(text string) bool {
	plain := unmasked(text)
	// Every pattern needs one of these, which most chat lacks, and the patterns are slow.
	if !strings.ContainsAny(plain, ".。/") && !strings.Contains(plain, "dot") {
		return false
	}
	return sureLink.MatchString(asRead(plain)) || bareLink.MatchString(asRead(unmasked(code.ReplaceAllString(text, " "))))
}

func unmasked(text string) string { return strings.Map(unmask, norm.NFKD.String(text)) }

func asRead(text string) string {
	text = strings.Join(strings.Fields(text), " ")
	return harmless.ReplaceAllString(spelledDot.ReplaceAllString(text, "."), "${1}x ")
}

// unmask drops what a reader does not see (accents, invisible marks, Markdown),
// and turns look-alikes into the characters they pass for.
func unmask(r rune) rune {
	if r > unicode.MaxASCII && unicode.In(r, unicode.Mn, unicode.Cf, unicode.Other_Default_Ignorable_Code_Point) || strings.ContainsRune("\\*_~|`", r) {
		return -1
	}
	switch r = unicode.ToLower(r); r {
	case '·', '•':
		return '。' // like it, these also stand between ordinary words
	case '⁄', '∕':
		return '/'
	case 'о', 'ο':
		return 'o'
	case 'с':
		return 'c'
	case 'е':
		return 'e'
	}
	return r
}
