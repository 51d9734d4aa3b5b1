package token

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// FlagText is a token that begins with dashes and a letter.
type FlagText struct {
	// Name is folded, with plain hyphens.
	Name string
	// Value follows an equals sign, if HasValue.
	Value    string
	HasValue bool
	// Long is false after a lone hyphen, which ordinary text begins with too.
	Long bool
}

// isDash covers what phones make of two hyphens, and what the hyphen key types
// on Japanese keyboards.
func isDash(r rune) bool { return unicode.Is(unicode.Pd, r) || r == '−' || r == 'ー' || r == 'ｰ' }

// Flag reads text as a flag. A negative number is none.
func Flag(text string) (FlagText, bool) {
	name := strings.TrimLeftFunc(text, isDash)
	dashes := text[:len(text)-len(name)]
	if first, _ := utf8.DecodeRuneInString(name); dashes == "" || !unicode.IsLetter(first) {
		return FlagText{}, false
	}
	flag := FlagText{Long: dashes != "-"}
	if at := strings.IndexAny(name, "=＝"); at >= 0 {
		_, size := utf8.DecodeRuneInString(name[at:])
		name, flag.Value, flag.HasValue = name[:at], name[at+size:], true
	}
	flag.Name = WithoutStop(Hyphens(Fold(name)))
	return flag, true
}

// LongFlags returns the names of what looks like a flag anywhere in text, with or
// without a space before it.
func LongFlags(text string) []string {
	var names []string
	for word := range strings.FieldsFuncSeq(text, IsSpace) {
		for at, r := range word {
			if !isDash(r) {
				continue
			}
			if flag, ok := Flag(word[at:]); ok && flag.Long {
				names = append(names, flag.Name)
			}
		}
	}
	return names
}

// Hyphens returns text with each kind of dash or minus as a plain hyphen.
func Hyphens(text string) string {
	return strings.Map(func(r rune) rune {
		if isDash(r) {
			return '-'
		}
		return r
	}, text)
}
