package tags

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

const longestName = 32

// A tag is several keys, so that listing and counting need not read the texts.
const (
	ownerPrefix       = "owner/"
	textPrefix        = "text/"
	picturePrefix     = "picture/"
	pictureInfoPrefix = "pictureinfo/"
	aliasPrefix       = "alias/"
)

// name is a tag's name in its one spelling, whichever way it was typed.
type name string

// ParseArg makes name an argument type.
func (n *name) ParseArg(_ *framework.Context, text string) error {
	switch text = plain(text); {
	case text == "" || utf8.RuneCountInString(text) > longestName:
		return framework.UserErrorf("A tag's name has 1 to %d characters.", longestName)
	case strings.ContainsAny(text, "<>`\"") || strings.ContainsFunc(text, unicode.IsControl):
		return framework.UserErrorf("A tag's name is plain text, with no mentions or quotation marks.")
	}
	*n = name(text)
	return nil
}

func plain(text string) string {
	text = strings.Join(strings.Fields(strings.ToLower(visible(norm.NFKC.String(text)))), " ")
	return strings.NewReplacer("‘", "'", "’", "'", "ʼ", "'", "—", "--").Replace(text) // as phones rewrite them
}

// visible drops the marks by which two names that look alike would differ. A
// joiner between two emoji stays, as it makes them one.
func visible(text string) string {
	const joiner = '\u200d'
	var kept []rune
	joined := false
	for _, r := range text {
		if unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point) {
			joined = joined || r == joiner
			continue
		}
		if joined && len(kept) > 0 && unicode.IsSymbol(kept[len(kept)-1]) && unicode.IsSymbol(r) {
			kept = append(kept, joiner)
		}
		kept, joined = append(kept, r), false
	}
	return string(kept)
}

func (n name) key(prefix string) string { return prefix + string(n) }
func (n name) code() string             { return framework.Code(string(n)) }

type entry struct {
	name  name
	owner string
}

// index returns a guild's tags in order of name.
func index(r storage.Reader) (all []entry, err error) {
	err = storage.Scan(r, ownerPrefix, func(key, owner string) error {
		all = append(all, entry{name(strings.TrimPrefix(key, ownerPrefix)), owner})
		return nil
	})
	return all, err
}

func readIndex(c *framework.Context) (all []entry, err error) {
	err = c.GuildStorage().View(c, func(r storage.Reader) (err error) {
		all, err = index(r)
		return err
	})
	return all, err
}
