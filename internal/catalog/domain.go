package catalog

import (
	"errors"
	"fmt"
	"io/fs"
	"path"
	"slices"
	"strings"

	lru "github.com/hashicorp/golang-lru/v2"
	"golang.org/x/text/language"

	"github.com/usher-bot/usher/internal/phrase"
)

// English is the language of the code, which needs no catalog.
const English = "en"

const (
	largestFile   = 4 << 20
	matchesKept   = 256
	mostLanguages = 100
	longestLocale = 35
	noMatch       = -1
)

// Domain is the catalogs of one plugin. Add them all first; after that it is safe
// for concurrent use.
type Domain struct {
	tags     []language.Tag // English is first
	catalogs [][]*Catalog   // for each tag, those that win first
	matches  *lru.Cache[string, int]
}

// NewDomain returns a domain that has English alone.
func NewDomain() *Domain {
	matches, _ := lru.New[string, int](matchesKept) // fails only for a size below 1
	return &Domain{tags: []language.Tag{language.English}, catalogs: [][]*Catalog{nil}, matches: matches}
}

// Add reads every LANGUAGE.po below a folder. Its entries lose to those that were
// added before. Each error is of one file, which is left out.
func (d *Domain) Add(folder fs.FS) (problems []error) {
	if folder == nil {
		return nil
	}
	_ = fs.WalkDir(folder, ".", func(name string, entry fs.DirEntry, err error) error {
		// Editors and macOS leave files that begin with a dot beside the real ones.
		if err == nil && !entry.IsDir() && strings.EqualFold(path.Ext(name), ".po") && entry.Name()[0] != '.' {
			err = d.addFile(folder, name)
		}
		if err != nil && (name != "." || !errors.Is(err, fs.ErrNotExist)) {
			problems = append(problems, fmt.Errorf("%s: %w", name, err))
		}
		return nil
	})
	return problems
}

func (d *Domain) addFile(folder fs.FS, name string) error {
	tag, err := ParseLanguage(strings.TrimSuffix(path.Base(name), path.Ext(name)))
	if err != nil {
		return errors.New("name the file after its language, as in zh-CN.po")
	}
	if info, err := fs.Stat(folder, name); err == nil && info.Size() > largestFile {
		return fmt.Errorf("a catalog may have %d MiB at most", largestFile>>20)
	}
	data, err := fs.ReadFile(folder, name)
	if err != nil {
		return err
	}
	c, err := Parse(data)
	if err != nil {
		return err
	}
	// zh and zh-CN are one language, so that either overrides the other.
	at := slices.IndexFunc(d.tags, func(other language.Tag) bool { return likely(other) == likely(tag) })
	if at < 0 {
		if at = len(d.tags); at >= mostLanguages {
			return fmt.Errorf("a plugin may have %d languages at most", mostLanguages)
		}
		d.tags, d.catalogs = append(d.tags, tag), append(d.catalogs, nil)
	}
	if len(tag.String()) > len(d.tags[at].String()) && at > 0 {
		d.tags[at] = tag
	}
	d.catalogs[at] = append(d.catalogs[at], c)
	return nil
}

// likely spells a tag out with its most likely script and region.
func likely(tag language.Tag) string {
	base, _ := tag.Base()
	script, _ := tag.Script()
	region, _ := tag.Region()
	return base.String() + script.String() + region.String()
}

// ParseLanguage reads a tag such as zh, zh-CN or zh_cn.
func ParseLanguage(text string) (language.Tag, error) {
	if len(text) > longestLocale {
		return language.Und, errors.New("the name of the language is too long")
	}
	return language.Parse(strings.ReplaceAll(text, "_", "-"))
}

// Languages returns the tags of the languages that there are, English first.
func (d *Domain) Languages() []string {
	tags := make([]string, len(d.tags))
	for i, tag := range d.tags {
		tags[i] = tag.String()
	}
	return tags
}

// Match returns the language that serves a reader of the wished one, if there is one.
func (d *Domain) Match(wish string) (tag string, ok bool) {
	if at := d.match(wish); at != noMatch {
		return d.tags[at].String(), true
	}
	return "", false
}

func (d *Domain) match(wish string) int {
	switch wish {
	case "":
		return noMatch
	case English:
		return 0
	}
	at, known := d.matches.Get(wish)
	if known {
		return at
	}
	at = noMatch
	if tag, err := ParseLanguage(wish); err == nil {
		// The matcher also offers a language that the reader is merely likely to know.
		_, nearest, confidence := language.NewMatcher(d.tags).Match(tag)
		if confidence >= language.High && sameWriting(tag, d.tags[nearest]) {
			at = nearest
		}
	}
	d.matches.Add(wish, at)
	return at
}

func sameWriting(a, b language.Tag) bool {
	baseA, _ := a.Base()
	baseB, _ := b.Base()
	scriptA, _ := a.Script()
	scriptB, _ := b.Script()
	return baseA == baseB && scriptA == scriptB
}

// For returns the catalogs of the first wished language that there is. There are
// none for English, unless it is reworded.
func (d *Domain) For(wishes ...string) Stack {
	for _, wish := range wishes {
		if at := d.match(wish); at != noMatch {
			return d.catalogs[at]
		}
	}
	return nil
}

// Typed returns the further words for a typed one, in all languages.
func (d *Domain) Typed(word string) []string {
	var words []string
	for _, c := range slices.Concat(d.catalogs...) {
		words = append(words, c.Typed[word]...)
	}
	return words
}

// Stack is catalogs that are asked in turn.
type Stack []*Catalog

// Translator returns nil for an empty stack, so that English costs nothing.
func (s Stack) Translator() phrase.Translator {
	if len(s) == 0 {
		return nil
	}
	return func(singular, plural string, n int) string {
		for _, c := range s {
			if form, ok := c.form(singular, n); ok {
				return form
			}
		}
		return phrase.English(singular, plural, n)
	}
}
