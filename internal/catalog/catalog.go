// Package catalog reads gettext catalogs, and picks the one that fits a reader.
package catalog

import (
	"fmt"
	"slices"
	"strings"

	"github.com/leonelquinteros/gotext"
	"github.com/leonelquinteros/gotext/plurals"

	"github.com/usher-bot/usher/internal/tomlfile"
)

// TypedContext is the msgctxt of the words that people type, such as the names of
// commands. A translation lists its words with spaces between them.
const TypedContext = "typed"

// Catalog is one .po file. It does not change once it is read.
type Catalog struct {
	// Messages holds the forms of each translated message, by its English text.
	Messages map[string][]string
	// Typed holds the further words for a typed one.
	Typed map[string][]string

	plural plurals.Expression
}

// Parse reads a .po file, as any editor saves it. Entries that are empty or marked
// fuzzy are left out. An error names the line.
func Parse(data []byte) (*Catalog, error) {
	text, err := tomlfile.Text(data)
	if err != nil {
		return nil, err
	}
	screened, err := screen(text)
	if err != nil {
		return nil, err
	}
	po := gotext.NewPo()
	if err := protect(func() { po.Parse([]byte(screened.text)) }); err != nil {
		return nil, pluralFormsError(screened.lines[""])
	}
	c := &Catalog{Messages: map[string][]string{}, Typed: map[string][]string{}}
	forms, ok := c.readPluralForms(po.PluralForms)
	if !ok {
		return nil, pluralFormsError(screened.lines[""])
	}
	entries := po.GetDomain().GetTranslations()
	for _, id := range screened.ids {
		if err := c.add(entries[id], forms); err != nil {
			return nil, fmt.Errorf("line %d: %w", screened.lines[id], err)
		}
	}
	for word, entry := range po.GetDomain().GetCtxTranslations()[TypedContext] {
		if words := strings.Fields(entry.Trs[0]); len(words) > 0 {
			c.Typed[word] = words
		}
	}
	return c, nil
}

func (c *Catalog) add(entry *gotext.Translation, count int) error {
	if entry == nil || entry.ID == "" {
		return nil
	}
	forms := make([]string, len(entry.Trs))
	for i := range forms {
		forms[i] = entry.Trs[i]
	}
	if slices.Contains(forms, "") {
		return nil
	}
	if entry.PluralID != "" && len(forms) != count {
		return fmt.Errorf("the entry has %d plural forms, and Plural-Forms in the header says %d; make them agree", len(forms), count)
	}
	for _, form := range forms {
		if !samePlaceholders(entry.ID, form) && (entry.PluralID == "" || !samePlaceholders(entry.PluralID, form)) {
			return fmt.Errorf("the placeholders of %q differ from those of %q; keep each one, write %%[2]s to reorder them, and %%%% for a per cent sign", form, entry.ID)
		}
	}
	c.Messages[entry.ID] = forms
	return nil
}

// form returns the translation of a message, for the number n if it has a plural.
func (c *Catalog) form(singular string, n int) (string, bool) {
	forms, ok := c.Messages[singular]
	if !ok {
		return "", false
	}
	at := 0
	if len(forms) > 1 {
		at, _ = c.pluralForm(n)
	}
	return forms[min(max(at, 0), len(forms)-1)], true
}
