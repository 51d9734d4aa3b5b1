package filter

import (
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A name counts as a link by its ending alone only where that ending is rarely
// a word or a type of file. The others count before a slash.
const (
	sureEndings  = `com|net|org|gg|io|co|ly|tv|xyz|ru|cn|uk|de|fr|eu|tk|app|dev|info|biz|site|online|shop|gift|gifts|click`
	pathEndings  = sureEndings + `|me|be|to|in|is|it|us|cc|ai|gl|gd|nl|jp|br|pl|ca|au|es|ws|su|link|live|top|store|club|fun|page`
	endOfAddress = `(?:$|[^\pL\pN(])`
)

var (
	link = regexp.MustCompile(`(?:[a-z]://|\bh[tx]{2}ps? ?: ?/ ?/ ?)\S` +
		`|\bwww\.[\pL\pN]` +
		`|[\pL\pN](?:\.| \. )(?:` + sureEndings + `)` + endOfAddress +
		`|[\pL\pN] ?\. ?(?:` + sureEndings + `) ?/ ?[\pL\pN]` +
		`|[\pL\pN]\.(?:` + pathEndings + `)/[\pL\pN]` +
		`|\b\d{1,3}(?:\.\d{1,3}){3}[:/][\pL\pN]`)
	spelledDot = regexp.MustCompile(` ?[(\[{<] ?(?:\.|dot) ?[)\]}>] ?| dot `)
)

// hasLink reports whether text holds a web address, plain or disguised.
func hasLink(text string) bool {
	text = strings.Map(unmask, norm.NFKD.String(text))
	text = strings.Join(strings.Fields(text), " ")
	text = strings.ReplaceAll(text, "the dot ", "") // as in "the dot com boom"
	return link.MatchString(spelledDot.ReplaceAllString(text, "."))
}

// unmask drops what a reader does not see (accents, invisible marks, Markdown),
// and turns look-alikes into the characters they pass for.
func unmask(r rune) rune {
	if unicode.In(r, unicode.Mn, unicode.Cf, unicode.Other_Default_Ignorable_Code_Point) || strings.ContainsRune("\\*_~|`", r) {
		return -1
	}
	switch r = unicode.ToLower(r); r {
	case '。', '·', '•':
		return '.'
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
