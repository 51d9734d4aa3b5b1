package fakediscord

import (
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

const locales = "id da de en-GB en-US es-ES es-419 fr hr it lt hu nl no pl pt-BR ro fi sv-SE vi tr cs el bg ru uk hi th zh-CN ja zh-TW ko"

// Localizations are a name or description by locale.
type Localizations map[string]string

// SetLocale sets the language of the user's client, which is en-US at first.
func (u *User) SetLocale(locale string) {
	defer u.server.lock()()
	u.locale = locale
}

// texts checks the locales, and returns the default text and all the others.
func (l Localizations) texts(f *form, path, standard string) []string {
	for locale := range l {
		f.require(slices.Contains(strings.Fields(locales), locale), "%s: Discord has no locale %q", path, locale)
	}
	return append(slices.Collect(maps.Values(l)), standard)
}

// longest is what a field counts for in its command's size.
func (l Localizations) longest(standard string) int {
	n := utf8.RuneCountInString(standard)
	for _, text := range l {
		n = max(n, utf8.RuneCountInString(text))
	}
	return n
}

// checkLocalNames requires that no option's localized name is another's, in that
// locale or by default.
func checkLocalNames(f *form, path string, options []Option) {
	for i, o := range options {
		for locale, name := range o.NameLocalizations {
			for j, other := range options {
				f.require(i == j || name != other.Name && name != other.NameLocalizations[locale], "%s: %q names two options in %s", path, name, locale)
			}
		}
	}
}

// relocalize returns a copy of the command in which change has replaced each dictionary.
func (c Command) relocalize(change func(l Localizations, standard string) Localizations) Command {
	var walk func(Option) Option
	walk = func(o Option) Option {
		o.NameLocalizations = change(o.NameLocalizations, o.Name)
		o.DescriptionLocalizations = change(o.DescriptionLocalizations, o.Description)
		o.Choices = each(o.Choices, func(c Choice) Choice {
			c.NameLocalizations = change(c.NameLocalizations, c.Name)
			return c
		})
		o.Options = each(o.Options, walk)
		return o
	}
	root := walk(c.root())
	c.NameLocalizations, c.DescriptionLocalizations, c.Options = root.NameLocalizations, root.DescriptionLocalizations, root.Options
	return c
}

// withoutRepeats drops what equals the default, as Discord ignores that.
func withoutRepeats(l Localizations, standard string) Localizations {
	maps.DeleteFunc(l, func(_, text string) bool { return text == standard })
	return l
}
