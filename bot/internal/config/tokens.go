package config

import (
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/usher-bot/usher/internal/tomlfile"
)

const (
	tokenPage     = "the Bot page at https://discord.com/developers/applications"
	tokenVariable = "DISCORD_TOKEN"
)

// ErrNoToken is wrapped by the error of RequireTokens when no bot has been given a token.
var ErrNoToken = errors.New("no Discord token")

var (
	variableName   = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)
	tokenScheme    = regexp.MustCompile(`(?i)^bot[\s\pZ]+`)
	urlPassword    = regexp.MustCompile(`://[^:/@]*:(.+)@`)
	passwordOption = regexp.MustCompile(`password *= *(?:'((?:[^'\\]|\\.)*)'|([^\s&]+))`)
)

// RequireTokens returns an error unless each bot has a token of its own.
func (c *Config) RequireTokens() error {
	someGiven := slices.ContainsFunc(c.Bots, func(b Bot) bool { return !errors.Is(b.tokenFault, ErrNoToken) })
	for i, b := range c.Bots {
		if b.tokenFault != nil && someGiven {
			return errors.New(c.locate(b.tokenFault).Error()) // no longer ErrNoToken
		}
		if b.tokenFault != nil {
			return b.tokenFault
		}
		if j := slices.IndexFunc(c.Bots, func(other Bot) bool { return other.Token == b.Token }); j < i {
			return fmt.Errorf("the bots %q and %q have the same token, and would answer everything twice; each needs a Discord application of its own", c.Bots[j].Name, b.Name)
		}
	}
	return nil
}

// findToken returns the faults of the file. Those of what it points to are kept
// for RequireTokens.
func (l loader) findToken(b *Bot, table tomlfile.Value, onlyBot bool) error {
	b.Token, b.TokenEnv = trim(b.Token), trim(b.TokenEnv)
	sources := slices.DeleteFunc([]string{b.Token, b.TokenEnv, b.TokenFile}, func(s string) bool { return s == "" })
	readsDefault := onlyBot || strings.EqualFold(b.Name, defaultBotName)
	switch {
	case len(sources) > 1:
		return table.Errorf("the bot %q has more than one of token, token_env and token_file; keep one", b.Name)
	case strings.HasPrefix(b.Token, "$"), strings.HasPrefix(b.Token, "%"):
		at := table.Key("token")
		return at.Errorf(`%s takes no variables; to read one, write token_env = "MY_BOT_TOKEN" in its place`, at.Name())
	case b.Token != "":
		b.setToken(b.Token, "the key token")
	case b.TokenFile != "":
		if err := l.resolvePath(&b.TokenFile, table.Key("token_file")); err != nil {
			return err
		}
		l.readTokenFile(b, table.Key("token_file"), readsDefault)
	case b.TokenEnv != "":
		if at := table.Key("token_env"); !variableName.MatchString(b.TokenEnv) {
			return at.Errorf(`%s must be the name of an environment variable, such as "MY_BOT_TOKEN"; the token itself goes in token`, at.Name())
		}
		b.takeToken(l.env.lookUp(b.TokenEnv))
	case readsDefault:
		b.takeToken(l.env.lookUp(tokenVariable))
		if errors.Is(b.tokenFault, ErrNoToken) {
			b.tokenFault = fmt.Errorf("%w, in a .env file, or in %s%s", b.tokenFault, l.tokenKey(), l.unreadFiles())
		}
	default:
		b.setToken("", "the key token of its [[bots]] table, or use token_env or token_file there")
	}
	return nil
}

func (l loader) tokenKey() string {
	if l.file == "" {
		return "the config.toml that `usher init` writes"
	}
	return "the key token of " + l.file
}

// unreadFiles names the files in which the missing token may be waiting.
func (l loader) unreadFiles() (sentences string) {
	exists := func(name string) bool {
		_, err := os.Stat(filepath.Join(l.dir, name))
		return err == nil
	}
	if exists(envFileName + ".txt") {
		sentences += ".\nThe file .env.txt is not read: rename it to .env"
	}
	if l.file == "" && exists(DefaultPath+".txt") {
		sentences += ".\nThe file config.toml.txt is not read: rename it to config.toml"
	}
	return sentences
}

func cleanToken(pasted string) string {
	return unquote(tokenScheme.ReplaceAllString(unquote(pasted), ""))
}

// readTokenFile lets the real environment come before a file of variables, for
// the bot to which DISCORD_TOKEN belongs.
func (l loader) readTokenFile(b *Bot, at tomlfile.Value, readsDefault bool) {
	text, isEnvFile, err := l.env.readSecret(b.TokenFile, tokenVariable)
	if isEnvFile && readsDefault {
		if found, err := l.env.real(tokenVariable); err != nil || found.value != "" {
			b.takeToken(found, err)
			return
		}
	}
	if err != nil {
		b.tokenFault = at.Errorf("cannot read the token_file of the bot %q, %s: %v", b.Name, b.TokenFile, err)
		return
	}
	b.setToken(text, "the token_file "+b.TokenFile)
}

func (b *Bot) takeToken(found setting, fault error) {
	if b.tokenFault = fault; fault == nil {
		b.setToken(found.value, found.source)
	}
}

func (b *Bot) setToken(pasted, source string) {
	b.Token, b.tokenSource = cleanToken(pasted), source
	switch {
	case b.Token == "":
		b.tokenFault = fmt.Errorf("the bot %q has %w.\nCopy one from %s\nand put it in %s", b.Name, ErrNoToken, tokenPage, source)
	case strings.ContainsFunc(b.Token, func(r rune) bool { return r <= ' ' || r > '~' }):
		b.tokenFault = fmt.Errorf("the token of the bot %q, in %s, has a space, a line break or a stray character inside it; copy it again from %s", b.Name, source, tokenPage)
	}
}

// Secrets returns the tokens and passwords in the settings.
func (c *Config) Secrets() []string {
	secrets := passwords(c.Storage.PostgresURL)
	for _, b := range c.Bots {
		secrets = append(append(secrets, b.Token), passwords(b.APIURL)...)
	}
	return slices.DeleteFunc(secrets, func(s string) bool { return s == "" })
}

// passwords finds them by pattern, as an address that does not parse is the one
// most likely to be quoted in an error.
func passwords(address string) []string {
	var found []string
	for _, match := range append(passwordOption.FindAllStringSubmatch(address, -1), urlPassword.FindStringSubmatch(address)) {
		for _, password := range match[min(1, len(match)):] {
			plain, _ := url.PathUnescape(password)
			found = append(found, password, plain)
		}
	}
	return found
}
