package target

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
)

// The words that stand for a place or for people, in each language that is shipped.
func meansHere(word string) bool {
	return slices.Contains([]string{"here", "这里", "此处", "本频道"}, word)
}

func meansEverywhere(word string) bool {
	return slices.Contains([]string{"everywhere", "任何地方", "所有地方", "所有频道", "全服"}, word)
}

func meansEveryone(word string) bool {
	return slices.Contains([]string{"所有人", "全体成员"}, strings.TrimPrefix(word, "@"))
}

// CutGroup returns the name in "group:NAME", or else the text.
func CutGroup(text string) (name string, ok bool) {
	kind, name, ok := strings.Cut(strings.Replace(text, "：", ":", 1), ":")
	if ok && (strings.EqualFold(kind, "group") || kind == "用户组") {
		return name, true
	}
	return text, false
}

// PermissionNames words a set of the platform's permissions.
func PermissionNames(c *framework.Context, set uint64) string {
	var names []string
	for ; set != 0; set &= set - 1 {
		names = append(names, c.Describe("system", framework.Permission(set&-set).String()))
	}
	return c.T("%s", phrase.Commas(names))
}

// Sentence is c.T for a message whose values may be mentions or plain words. Chinese
// sets a mention apart with spaces, but has none between its own words.
func Sentence(c *framework.Context, msgid string, values ...any) string {
	text := c.T(msgid, values...)
	for _, value := range values {
		word, _ := value.(string)
		text = Tighten(text, word)
	}
	return text
}

// Tighten drops the spaces around a word of text where both neighbours are Chinese.
func Tighten(text, word string) string {
	before, after, found := strings.Cut(text, word)
	if word == "" || !found {
		return text
	}
	return joinTight(joinTight(before, word), after)
}

func joinTight(left, right string) string {
	l, r := strings.TrimSuffix(left, " "), strings.TrimPrefix(right, " ")
	last, _ := utf8.DecodeLastRuneInString(l)
	first, _ := utf8.DecodeRuneInString(r)
	if unspaced(last) && unspaced(first) {
		return l + r
	}
	return left + right
}

func unspaced(r rune) bool {
	return unicode.Is(unicode.Han, r) || strings.ContainsRune("，。：；、（）", r)
}

func (t *Target) word(msgid string, values ...any) string { return Sentence(t.c, msgid, values...) }
