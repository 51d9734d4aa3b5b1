package config

import (
	"cmp"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/catalog"
	"github.com/usher-bot/usher/internal/tomlfile"
)

var (
	windowsRoot = regexp.MustCompile(`^([A-Za-z]:[\\/]|\\\\)`)
	postgresURL = regexp.MustCompile(`^postgres(ql)?://`)
)

// ID is a Discord user's ID, written as text, a bare number or a mention.
type ID string

// UnmarshalText reads an ID.
func (id *ID) UnmarshalText(text []byte) error {
	n, err := strconv.ParseUint(strings.Trim(trim(string(text)), "<@!>"), 10, 64)
	if err != nil || n == 0 {
		return fmt.Errorf("%s is not a user ID; turn on Developer Mode in Discord, right-click the user and choose Copy User ID", quote(string(text)))
	}
	*id = ID(strconv.FormatUint(n, 10))
	return nil
}

func (l loader) checkGeneral(c *Config, file tomlfile.Value) error {
	if strings.EqualFold(c.Log.Level, "warning") {
		c.Log.Level = "warn"
	}
	if file.Key("backup").Key("keep").Exists() && c.Backup.Every == "" {
		c.warnings = append(c.warnings, `backup.keep has no effect, as no backups are scheduled; add every = "24h" beside it`)
	}
	return cmp.Or(
		checkPrefix(&c.Prefix, file.Key("prefix")),
		checkLanguage(&c.Language, file.Key("language")),
		l.resolveCatalogs(&c.Catalogs, file.Key("catalogs")),
		l.resolvePath(&c.DataDir, file.Key("data_dir")),
		oneOf(&c.PriorityConflict, file.Key("priority_conflict"), "shift", "error"),
		oneOf(&c.Log.Level, file.Key("log").Key("level"), "trace", "debug", "info", "warn", "error"),
		oneOf(&c.Log.Format, file.Key("log").Key("format"), "auto", "text", "json"),
		l.resolveDatabase(&c.Storage.PostgresURL, file.Key("storage").Key("postgres_url")),
		c.Backup.check(file.Key("backup")),
		checkListen(&c.HTTP.Listen, file.Key("http").Key("listen")),
		c.checkWeb(file.Key("web")),
	)
}

func checkPrefix(prefix *string, at tomlfile.Value) error {
	clean, err := framework.CleanPrefix(*prefix)
	if err != nil {
		return at.Errorf("%s cannot be %s. %v", at.Name(), quote(*prefix), err)
	}
	*prefix = clean
	return nil
}

// checkLanguage leaves it to the router whether there is a catalog, and which
// language has a name that is not in Latin letters.
func checkLanguage(language *string, at tomlfile.Value) error {
	*language = cmp.Or(trim(*language), catalog.English)
	if _, err := catalog.ParseLanguage(*language); err != nil && (*language)[0] < utf8.RuneSelf {
		return at.Errorf(`%s cannot be %s; give a language's tag, such as "zh-CN" or "en"`, at.Name(), quote(*language))
	}
	return nil
}

func (l loader) resolveCatalogs(path *string, at tomlfile.Value) error {
	if *path = trim(*path); *path == "" {
		return nil
	}
	if err := l.resolvePath(path, at); err != nil {
		return err
	}
	if info, err := os.Stat(*path); err != nil || !info.IsDir() {
		return at.Errorf("%s is %s, which is no folder; make it, or remove the key", at.Name(), *path)
	}
	return nil
}

func oneOf(value *string, at tomlfile.Value, choices ...string) error {
	choice := strings.ToLower(trim(*value))
	if !slices.Contains(choices, choice) {
		return at.Errorf("%s cannot be %s; choose one of: %s", at.Name(), quote(*value), strings.Join(choices, ", "))
	}
	*value = choice
	return nil
}

func (l loader) resolvePath(path *string, at tomlfile.Value) error {
	if strings.ContainsFunc(*path, unicode.IsControl) {
		return at.Errorf(`%s holds a control character, because a backslash in double quotes starts an escape; put the path in single quotes, as in 'C:\bot\data'`, at.Name())
	}
	if filepath.Separator != '\\' && windowsRoot.MatchString(*path) {
		return at.Errorf("%s is a Windows path, and this is not Windows; give a path on this system", at.Name())
	}
	plain := strings.ReplaceAll(trim(*path), `\`, "/")
	if plain == "" {
		return at.Errorf("%s is empty; give a path, or remove the key", at.Name())
	}
	if plain == "~" || strings.HasPrefix(plain, "~/") {
		home, err := os.UserHomeDir()
		if err != nil {
			return at.Errorf("%s starts with ~, but there is no home folder; give the full path", at.Name())
		}
		plain = home + plain[1:]
	}
	if *path = filepath.Clean(plain); !filepath.IsAbs(*path) {
		*path = filepath.Join(l.dir, *path)
	}
	return nil
}

func (l loader) resolveDatabase(address *string, at tomlfile.Value) error {
	// The space keeps the example from being redacted.
	const form = `is not a PostgreSQL address such as "postgres://user:<its password>@host/database"`
	if *address = trim(*address); *address != "" {
		if !postgresURL.MatchString(*address) {
			return at.Errorf("%s %s; mend it, or leave it empty for the built-in store", at.Name(), form)
		}
		return nil
	}
	found, err := l.env.lookUp("DATABASE_URL")
	if err != nil {
		return err
	}
	if *address = found.value; *address != "" && !postgresURL.MatchString(*address) {
		return errors.New(found.source + " " + form + "; mend it, or unset it for the built-in store")
	}
	return nil
}

// Database returns the host and database of PostgresURL, or "" if a part of the
// password could be mistaken for them.
func (s Storage) Database() string {
	u, err := url.Parse(s.PostgresURL)
	if err != nil || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
		return ""
	}
	return u.Host + u.Path
}

func checkListen(address *string, at tomlfile.Value) error {
	if *address = trim(*address); *address == "" {
		return nil
	}
	_, port, _ := net.SplitHostPort(*address)
	if _, err := strconv.ParseUint(port, 10, 16); err != nil {
		return at.Errorf(`%s cannot be %s; give a host and a port, such as "127.0.0.1:9090"`, at.Name(), quote(*address))
	}
	return nil
}

// trim removes the spaces and invisible marks that pasting leaves around a value.
func trim(s string) string {
	return strings.TrimFunc(s, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
}

// unquote also removes quotes, which some shells and env files leave in a value.
func unquote(s string) string {
	runes := []rune(trim(s))
	if n := len(runes); n >= 2 && unicode.Is(unicode.Quotation_Mark, runes[0]) && unicode.Is(unicode.Quotation_Mark, runes[n-1]) {
		runes = runes[1 : n-1]
	}
	return trim(string(runes))
}

// quote returns a value for use in a message, unless it is long enough to be a
// token that was pasted in the wrong place.
func quote(value string) string {
	if len(value) > 32 {
		return "that long text"
	}
	return strconv.Quote(value)
}
