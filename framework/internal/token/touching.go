package token

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// longestName bounds the search for a name's end, in bytes.
const longestName = 128

// CutName splits a name from text that touches it, as in echo你好 and roll20. The
// name must end plainly: where the script changes, or a number, mention, quotation
// or emoji begins. The longest name that fits wins.
func CutName(text string, fits func(name, rest string) bool) (name, rest string, ok bool) {
	text = TrimLeft(text)
	last := glue
	for at, r := range text {
		if IsSpace(r) || at > longestName {
			break
		}
		if isInvisible(r) || unicode.IsMark(r) {
			continue
		}
		this := classOf(r)
		if this != last && this != glue && last != glue && last != opening {
			// Chinese puts these marks where English puts a space.
			head, tail := Clean(text[:at]), strings.TrimLeft(text[at:], "：，")
			if fits(head, tail) {
				name, rest, ok = head, tail, true
			}
		}
		last = this
	}
	return name, rest, ok
}

// class is a kind of character. A word goes on while its class stays the same.
type class int

const (
	// glue is what longer names are made with, as in roll-call.
	glue class = iota
	opening
	digit
	latin
	cjk
	otherScript
)

func classOf(r rune) class {
	plain, _ := utf8.DecodeRuneInString(norm.NFKC.String(string(r)))
	switch {
	case closers(r) != "" || strings.ContainsRune("<@#：，", r) || unicode.Is(unicode.So, r):
		return opening
	case unicode.IsDigit(plain):
		return digit
	case unicode.Is(unicode.Latin, plain):
		return latin
	case unicode.In(plain, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Hangul) || plain == 'ー':
		return cjk
	case unicode.IsLetter(plain):
		return otherScript
	}
	return glue
}
