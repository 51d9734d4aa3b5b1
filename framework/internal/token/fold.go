package token

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Fold returns the form in which names are compared: without letter case, and
// with full-width and other look-alike forms made plain.
func Fold(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ToLower(text)
	}
	text = cases.Fold().String(norm.NFKC.String(text))
	// Turkish keyboards capitalise i as İ, which folds to i and a combining dot.
	return strings.Map(straighten, strings.ReplaceAll(text, "i\u0307", "i"))
}

// straighten undoes the curling of quotation marks and apostrophes.
func straighten(r rune) rune {
	switch r {
	case '‘', '’', 'ʼ':
		return '\''
	case '“', '”', '„':
		return '"'
	}
	return r
}

// CutPrefix returns text without prefix, which may be typed in another letter
// case or width, with invisible marks, and with the marks that keyboards put in
// the place of its own.
func CutPrefix(text, prefix string) (rest string, ok bool) {
	for {
		if prefix = strings.TrimLeftFunc(prefix, isInvisible); prefix == "" {
			return text, true
		}
		text = strings.TrimLeftFunc(text, isInvisible)
		got, size := utf8.DecodeRuneInString(text)
		want, wantSize := utf8.DecodeRuneInString(prefix)
		switch parts := joined(got); {
		case parts != "" && strings.HasPrefix(prefix, parts):
			wantSize = len(parts)
		case size == 0 || foldRune(got) != foldRune(want):
			return "", false
		}
		text, prefix = text[size:], prefix[wantSize:]
	}
}

// joined returns the marks that phones join into r, if any.
func joined(r rune) string {
	switch r {
	case '—', '–':
		return "--"
	case '…':
		return "..."
	}
	return ""
}

func foldRune(r rune) rune {
	if IsSpace(r) {
		return ' '
	}
	if r < utf8.RuneSelf {
		return unicode.ToLower(r)
	}
	if folded := width.LookupRune(r).Folded(); folded != 0 {
		r = folded
	}
	// What these keys type on CJK keyboards, and how a backtick is shown in code.
	switch r {
	case '。':
		return '.'
	case '、':
		return ','
	case 'ー', '−':
		return '-'
	case '〜':
		return '~'
	case '・':
		return '/'
	case 'ˋ':
		return '`'
	}
	return unicode.ToLower(straighten(r))
}
