package token

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Name is a typed name of a role or channel.
type Name struct{ sigil, looks string }

// NewName returns the name in text, which may begin with a sigil such as #.
func NewName(text, sigil string) Name { return Name{sigil, looks(text, sigil)} }

// Is reports whether n is the whole of a name, as that looks.
func (n Name) Is(name string) bool { return n.looks != "" && n.looks == looks(name, n.sigil) }

// Fits reports whether n is a name with or without its decoration, as general is
// for 💬┃general. A number, which may be an ID, fits only itself.
func (n Name) Fits(name string) bool {
	return n.Is(name) || strings.Trim(n.looks, "0123456789") != "" && n.Is(undecorated(name))
}

// looks returns a name in the form that is equal for names that look alike.
func looks(name, sigil string) string {
	name = strings.TrimFunc(Fold(strings.ReplaceAll(Clean(name), "\ufe0f", "")), IsSpace)
	return strings.TrimPrefix(strings.ReplaceAll(name, "—", "--"), sigil)
}

// letterEmoji are the emoji that Unicode counts as digits or letters.
var letterEmoji = regexp.MustCompile(`.\x{fe0f}?\x{20e3}|ℹ`)

func undecorated(name string) string {
	name = strings.TrimLeftFunc(letterEmoji.ReplaceAllString(name, ""), isDecoration)
	// A mark may be the vowel of the last letter.
	return strings.TrimRightFunc(name, func(r rune) bool { return isDecoration(r) && (!unicode.IsMark(r) || isInvisible(r)) })
}

// isDecoration leaves the marks of C++ and C# to the name. The letters that it
// takes are in use as bars and dots.
func isDecoration(r rune) bool {
	if r < utf8.RuneSelf {
		return strings.ContainsRune(" |-_~*=.:[](){}<>", r)
	}
	return !unicode.In(r, unicode.L, unicode.N) || isBlank(r) || strings.ContainsRune("丨ㅣㆍ", r)
}
