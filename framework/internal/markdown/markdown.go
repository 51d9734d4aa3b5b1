// Package markdown quotes users' text, so that it stays text in a reply.
package markdown

import (
	"strings"
	"unicode"

	"github.com/usher-bot/usher/framework/internal/token"
)

// longestQuote keeps a reply that quotes its sender short.
const longestQuote = 200

// Code returns text as inline code, from which nothing in it can break out.
func Code(text string) string {
	runes := []rune(strings.ReplaceAll(oneLine(text), "`", "ˋ"))
	switch {
	case len(runes) == 0:
		return "` `"
	case len(runes) > longestQuote:
		runes = append(runes[:longestQuote], '…')
	}
	return "`" + string(runes) + "`"
}

// Word is Code, but leaves a mention to show as the name that was typed.
func Word(word string) string {
	id := token.MentionedID(word, "<@&", "<@!", "<@", "<#")
	if strings.HasPrefix(word, "<") && id != "" && len(word) < 30 && strings.Trim(id, "0123456789") == "" {
		return token.WithoutStop(word)
	}
	return Code(word)
}

// Escape returns text on one line with its Markdown and mentions made literal.
func Escape(text string) string {
	var out strings.Builder
	for i, r := range oneLine(text) {
		if strings.ContainsRune("\\*_~`|<[", r) || i == 0 && strings.ContainsRune("#>-", r) {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}

// oneLine also drops the marks that would turn the rest of a line right-to-left.
func oneLine(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Bidi_Control, r):
			return -1
		case unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp):
			return ' '
		}
		return r
	}, text)
}
