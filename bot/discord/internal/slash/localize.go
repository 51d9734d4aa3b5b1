package slash

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/language"

	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/internal/phrase"
)

// locales are those that Discord has. Any other key makes it refuse all the commands.
const locales = "id da de en-GB en-US es-ES es-419 fr hr it lt hu nl no pl pt-BR ro fi sv-SE vi tr cs el bg ru uk hi th zh-CN ja zh-TW ko"

// Translations is [framework.Bot.Translations].
type Translations func(plugin, text string) map[string]string

// localized holds a text by Discord's locale.
type localized map[string]string

// localize gives each locale the translation of its own tag, or else the first in
// its language and script.
func (d *definer) localize(plugin, text string) localized {
	byTag, byLocale := d.translations(plugin, text), localized{}
	for _, tag := range slices.Sorted(maps.Keys(byTag)) {
		for locale := range strings.FieldsSeq(locales) {
			if locale == tag || byLocale[locale] == "" && writing(locale) == writing(tag) {
				byLocale[locale] = oneLine(byTag[tag])
			}
		}
	}
	return byLocale
}

func writing(tag string) string {
	parsed := language.Make(tag)
	base, _ := parsed.Base()
	script, _ := parsed.Script()
	if base.String() == "nb" {
		return "noLatn" // Discord's Norwegian is Bokmål
	}
	return base.String() + script.String()
}

// help returns an argument's description, and its localizations.
func (d *definer) help(plugin, text, standard string) (string, localized) {
	all := d.localize(plugin, text)
	if text == "" || standard == "" {
		return text, all
	}
	english := phrase.Mark("%s (default: %s)")
	formats := d.localize(plugin, english)
	for locale, translated := range all {
		format, ok := formats[locale]
		if !ok {
			format = english
		}
		all[locale] = oneLine(fmt.Sprintf(format, translated, standard))
	}
	return fmt.Sprintf(english, text, standard), all
}

// within clips each text, and leaves out those that Discord would not keep: it
// ignores one that equals the default, and the definition would never compare equal.
func (l localized) within(limit int, standard string) localized {
	kept := localized{}
	for locale, text := range l {
		if text = render.Clip(text, limit); text != "" && text != standard {
			kept[locale] = text
		}
	}
	return kept
}

// longest returns the length that a field counts for in a command's size.
func (l localized) longest(standard string) int {
	n := render.Length(standard)
	for _, text := range l {
		n = max(n, render.Length(text))
	}
	return n
}

// oneLine trims as Discord does, or the definition would never compare equal.
func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }
