package framework

import (
	"context"
	"fmt"
	"io/fs"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework/internal/settings"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/internal/catalog"
	"github.com/usher-bot/usher/internal/duration"
	"github.com/usher-bot/usher/internal/locales"
	"github.com/usher-bot/usher/internal/phrase"
)

// mostOwnLanguages bounds the memory of members' choices.
const mostOwnLanguages = 1_000_000

// T formats a message in the reader's language, by the plugin's catalogs. The format
// is the English text, and a constant. The values are never looked up.
func (s *Scope) T(format string, args ...any) string {
	translate := s.translator(s.plugin)
	if translate == nil {
		return fmt.Sprintf(format, args...)
	}
	return phrase.New(format, args...).Translate(translate)
}

// N is T for a message whose form depends on the number n. To show n, give it among
// the values too:
//
//	c.N("%d tag", "%d tags", n, n)
func (s *Scope) N(singular, plural string, n int, args ...any) string {
	return phrase.Plural(singular, plural, n, args...).Translate(s.translator(s.plugin))
}

// Duration words a length of time in the reader's language, such as 1h30m.
func (s *Scope) Duration(d time.Duration) string {
	return duration.Phrase(d).Translate(s.translator(s.plugin))
}

// Describe returns a description or help text of any plugin in the reader's language.
func (s *Scope) Describe(plugin, text string) string {
	return phrase.Text(s.translator(s.Bot.router.pluginNamed(plugin)), text)
}

// Language returns the tag of the language in which the plugin answers the reader,
// such as "zh-CN" or "en".
func (s *Scope) Language() string {
	for _, wish := range s.wishedLanguages() {
		if tag, ok := s.plugin.catalogs.Match(wish); ok {
			return tag
		}
	}
	return catalog.English
}

func (s *Scope) wishedLanguages() [4]string {
	r := s.Bot.router
	return [...]string{s.Bot.memberLanguage(s.userID), s.locale, r.system.in(s.Bot, s.GuildID).Language, r.opts.Language}
}

// translator asks the plugin's catalogs, and then those of the router's own messages.
func (s *Scope) translator(plugin *loadedPlugin) phrase.Translator {
	wishes := s.wishedLanguages()
	own, system := plugin.catalogs.For(wishes[:]...), s.Bot.router.plugins[0]
	if plugin == system {
		return own.Translator()
	}
	return slices.Concat(own, system.catalogs.For(wishes[:]...)).Translator()
}

// Translations returns a description or help text of a plugin in each language that
// has it, by the language's tag. Adapters register slash commands with them.
func (b *Bot) Translations(plugin, text string) map[string]string {
	all, own, system := map[string]string{}, b.router.pluginNamed(plugin).catalogs, b.router.plugins[0].catalogs
	for _, tag := range own.Languages() {
		if translated := phrase.Text(slices.Concat(own.For(tag), system.For(tag)).Translator(), text); translated != text {
			all[tag] = translated
		}
	}
	return all
}

// Language is one that the bot speaks.
type Language struct {
	// Tag is such as "zh-CN", and Name is in the language itself.
	Tag, Name string
}

// Languages returns English, and each language of which there is a catalog.
func (b *Bot) Languages() []Language { return slices.Clone(b.router.languages) }

// FindLanguage returns the language that text names by its tag or name. Its error is
// meant for the user, and lists the languages.
func (b *Bot) FindLanguage(text string) (Language, error) { return b.router.findLanguage(text) }

func (r *Router) findLanguage(text string) (Language, error) {
	word := token.Fold(token.Clean(strings.TrimSpace(text)))
	for _, plugin := range r.plugins {
		if tag, ok := plugin.catalogs.Match(word); ok {
			word = token.Fold(tag)
			break
		}
	}
	var known []string
	for _, l := range r.languages {
		// The end of a name is enough where words have no spaces, as 中文 is for 简体中文.
		name := token.Fold(l.Name)
		if word == token.Fold(l.Tag) || word == name || utf8.RuneCountInString(word) > 1 && word[0] >= utf8.RuneSelf && strings.HasSuffix(name, word) {
			return l, nil
		}
		known = append(known, Code(l.Tag))
	}
	return Language{}, notFound("I do not speak %s. I speak: %s.", Code(text), phrase.Commas(known))
}

// memberLanguage returns the tag of the language that a user has chosen, or "".
func (b *Bot) memberLanguage(userID string) string {
	return b.router.members.Get(settings.Key{Platform: b.platform, ID: userID}).Language
}

// SetMemberLanguage saves a user's own choice, for every guild. The empty tag takes
// it back. A refusal is an error meant for the user.
func (b *Bot) SetMemberLanguage(ctx context.Context, userID, tag string) error {
	if tag != "" {
		language, err := b.FindLanguage(tag)
		if tag = language.Tag; err != nil {
			return err
		}
	}
	switch before := b.memberLanguage(userID); {
	case before == tag:
		return nil
	case userID == "" || before == "" && b.router.members.Len() >= mostOwnLanguages:
		return UserErrorf("I cannot remember a language for you. Ask an admin to set the server's.")
	}
	return b.router.members.Update(ctx, settings.Key{Platform: b.platform, ID: userID}, func(m *settings.Member) { m.Language = tag })
}

func (r *Router) setUpLanguages() error {
	r.loadCatalogs()
	if r.opts.Language != "" {
		language, err := r.findLanguage(r.opts.Language)
		if r.opts.Language = language.Tag; err != nil {
			// Its catalog may be the one that is broken, which must not stop the bot.
			r.opts.Log.Error().Err(err).Msg("the config's language has no catalog, so answers are in English")
		}
	}
	r.system = &Settings[systemSettings]{plugin: r.plugins[0]}
	return r.system.declare(func(_ *Context, key string, changed *systemSettings) error {
		if key != "language" {
			return nil
		}
		language, err := r.findLanguage(changed.Language)
		changed.Language = language.Tag
		return err
	})
}

// loadCatalogs leaves a broken file out, so that the bot still answers, in English.
func (r *Router) loadCatalogs() {
	r.languages = []Language{{catalog.English, "English"}}
	for _, plugin := range r.plugins {
		folders := []fs.FS{nil, plugin.Catalogs}
		if r.opts.Catalogs != nil {
			folders[0], _ = fs.Sub(r.opts.Catalogs, plugin.Name) // a plugin's name is a valid path
		}
		if plugin.builtin() {
			folders = append(folders, locales.Folder())
		}
		plugin.catalogs = catalog.NewDomain()
		for _, folder := range folders {
			for _, problem := range plugin.catalogs.Add(folder) {
				plugin.log.Error().Err(problem).Msg("a catalog is left out")
			}
		}
		for _, tag := range plugin.catalogs.Languages() {
			if !slices.ContainsFunc(r.languages, func(l Language) bool { return l.Tag == tag }) {
				r.languages = append(r.languages, Language{tag, languageName(plugin.catalogs, tag)})
			}
		}
	}
}

func languageName(catalogs *catalog.Domain, tag string) string {
	asked := phrase.Mark("(the name of your language, in that language)")
	if name := phrase.Text(catalogs.For(tag).Translator(), asked); name != asked {
		return name
	}
	return tag
}

// addTranslatedWords lets commands be typed by the words of their plugins' catalogs,
// but for a word that one of the rivals has already.
func addTranslatedWords(commands, rivals []*Command, system *catalog.Domain) {
	for _, command := range commands {
		catalogs := command.owner.catalogs
		for _, word := range catalogs.Typed(command.codeName) {
			if token.CheckName(word) == nil && !slices.ContainsFunc(rivals, func(other *Command) bool { return other.Is(word) }) {
				command.words = append(command.words, token.Fold(word))
			}
		}
		if command.signature != nil {
			command.signature.AddWords(func(word string) []string {
				// The router's own footer tells the reader to add this word, whatever the plugin.
				if word == "page" {
					return slices.Concat(catalogs.Typed(word), system.Typed(word))
				}
				return catalogs.Typed(word)
			})
		}
		addTranslatedWords(command.Subcommands, command.Subcommands, system)
	}
}
