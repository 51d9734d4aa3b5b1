package config

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
)

const secret = "MTIzNDU2Nzg5MDEyMzQ1Njc4.Gh7ijk.hunter2hunter2hunter2hunter2"

// load reads text as etc/usher.toml below the working folder.
func load(t *testing.T, text string, env map[string]string) (*Config, error) {
	t.Helper()
	write(t, "etc/usher.toml", text)
	return Load(source("etc/usher.toml", env))
}

func source(path string, env map[string]string) Source {
	return Source{
		Path:    path,
		Getenv:  func(name string) string { return env[name] },
		Plugins: []Available{{Name: "basics"}, {Name: "tags"}, {Name: "filter", OffByDefault: true}},
	}
}

func write(t *testing.T, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
}

func differences(want, got *Config) string {
	return cmp.Diff(want, got, cmpopts.IgnoreUnexported(Config{}, Bot{}, Plugin{}), cmpopts.EquateEmpty())
}

func TestExampleIsPublishedAndHasEveryKey(t *testing.T) {
	published, err := os.ReadFile("../../../config.toml.example")
	if err != nil || string(published) != Example {
		t.Errorf("config.toml.example must equal example.toml: %v", err)
	}
	manual, err := os.ReadFile("../../../docs/config.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, table := range []any{Config{}, Log{}, Storage{}, Backup{}, HTTP{}, Web{}, Bot{}, Plugin{}} {
		for field := range reflect.TypeOf(table).Fields() {
			key := field.Tag.Get("toml")
			if key == "" || key == "-" {
				continue
			}
			if !regexp.MustCompile(`(?m)^(# )?(` + key + ` =|\[` + key + `\])`).MatchString(Example) {
				t.Errorf("the example lacks %s", key)
			}
			if !regexp.MustCompile("[`.[]" + key + "[`.\\]]").Match(manual) {
				t.Errorf("docs/config.md lacks %s", key)
			}
		}
	}
}

func TestExampleHoldsTheDefaultsAndValidSuggestions(t *testing.T) {
	t.Chdir(t.TempDir())
	want, err := Load(source("", nil))
	if err != nil || want.Path != "" || !slices.Equal(want.Bots[0].Plugins, []string{"basics", "tags"}) {
		t.Fatalf("without a file: got %+v, %v", want, err)
	}
	want.Path = DefaultPath
	write(t, DefaultPath, Example)
	got, err := Load(source("", nil))
	if diff := differences(want, got); err != nil || diff != "" {
		t.Errorf("error %v, difference:\n%s", err, diff)
	}

	suggestions := regexp.MustCompile(`(?m)^# (\[plugins|(token_env|priority|rename|aliases) =)`).ReplaceAllString(Example, "$1")
	if got, err := load(t, suggestions, nil); err != nil || got.Plugins["basics"].Rename["echo"] != "repeat" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestEveryKeyIsRead(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	write(t, "etc/token.txt", "\xff\xfet\x00w\x00o\x00\r\x00\n\x00")
	got, err := load(t, `
Prefix = "?"
language = " zh_cn "
catalogs = "."
owners = [123456789012345678, " 42 ", "<@7>"]
data_dir = '..\var\usher'
priority_conflict = "Error"
log = { level = "WARNING", format = "json" }
http.listen = ":9090"
backup = { every = "1d", keep = 3 }
web = { listen = ":8080", url = "https://bot.example.com/editor/" }
[[bots]]
message_content = false
token_env = "FIRST"
plugins = ["Filter", "filter"]
api_url = "http://127.0.0.1:1/proxy/api/v10/"
requests_per_second = 0
shard_count = 4
shard_ids = [3, 0]
[[bots]]
name = "second"
token_file = "token.txt"
plugins = []
[plugins.Tags]
priority = 0
rename = { tag = "faq" }
aliases = { tag = ["t"] }
limit = 5
`, map[string]string{"FIRST": "one", "DATABASE_URL": "postgres://u:p%40ss@db/usher"})
	want := &Config{
		Prefix: "?", Language: "zh_cn", Catalogs: filepath.Join(dir, "etc"), Owners: []ID{"123456789012345678", "42", "7"}, DataDir: filepath.Join(dir, "var", "usher"),
		PriorityConflict: "error", Log: Log{"warn", "json"}, HTTP: HTTP{":9090"}, Path: "etc/usher.toml",
		Storage: Storage{"postgres://u:p%40ss@db/usher"}, Backup: Backup{"1d", 3}, Web: Web{":8080", "https://bot.example.com/editor"},
		Bots: []Bot{
			{Name: "main", Token: "one", TokenEnv: "FIRST", Plugins: []string{"filter"}, APIURL: "http://127.0.0.1:1/proxy", ShardCount: 4, ShardIDs: []int{3, 0}},
			{Name: "second", MessageContent: true, Token: "two", TokenFile: filepath.Join(dir, "etc", "token.txt"), APIURL: "https://discord.com", RequestsPerSecond: 50},
		},
		Plugins: map[string]Plugin{"tags": {Priority: new(0), Rename: map[string]string{"tag": "faq"}, Aliases: map[string][]string{"tag": {"t"}}}},
	}
	if diff := differences(want, got); err != nil || diff != "" {
		t.Fatalf("error %v, difference:\n%s", err, diff)
	}
	if secrets := got.Secrets(); !slices.Equal(secrets, []string{"p%40ss", "p@ss", "one", "two"}) {
		t.Errorf("the secrets are %q", secrets)
	}

	var own struct{ Limit int }
	if err := got.DecodePlugin("tags", &own); err != nil || own.Limit != 5 {
		t.Errorf("got %+v, %v", own, err)
	}
	const unknown = "etc/usher.toml: line 28: unknown key plugins.Tags.limit; the nearest known key is limits"
	if err := got.DecodePlugin("tags", &struct{ Limits int }{}); fmt.Sprint(err) != unknown {
		t.Errorf("got %v", err)
	}
}

func TestPastedTokens(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, form := range []string{"%s", " %s\t", "Bot %s", " bot\u00a0 %s ", `"Bot %s"`, `Bot "%s"`, "\u200b%s\ufeff", "“%s”"} {
		pasted := fmt.Sprintf(form, secret)
		fromEnv, _ := load(t, "", map[string]string{"DISCORD_TOKEN": pasted})
		fromFile, _ := load(t, "[[bots]]\ntoken = '"+pasted+"'", map[string]string{"DISCORD_TOKEN": "ignored"})
		for _, c := range []*Config{fromEnv, fromFile} {
			if err := c.RequireTokens(); err != nil || c.Bots[0].Token != secret {
				t.Errorf("%q: got %q, %v", form, c.Bots[0].Token, err)
			}
		}
	}
}

func TestTokenFaultsStopOnlyWhatNeedsAToken(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct {
		text, want string
		none       bool
	}{
		{"", "DISCORD_TOKEN", true},
		{"bots = [{token_env = 'UNSET'}]", "the UNSET environment variable", true},
		{"bots = [{token = 'a'}, {name = 'b'}]", `the bot "b" has no Discord token`, false},
		{"bots = [{token_file = 'absent'}]", "line 1: cannot read the token_file", false},
		{"bots = [{token = 'a b'}]", "has a space", false},
		{"bots = [{token = 'a'}, {name = 'b', token = 'Bot a'}]", `"main" and "b" have the same token`, false},
	} {
		config, err := load(t, c.text, nil)
		if err != nil {
			t.Fatalf("%s: %v", c.text, err)
		}
		if err := config.RequireTokens(); !strings.Contains(fmt.Sprint(err), c.want) || errors.Is(err, ErrNoToken) != c.none {
			t.Errorf("%s: got %v, want %s", c.text, err, c.want)
		}
	}
}

func TestFaultsNameTheKeyAndTheFix(t *testing.T) {
	t.Chdir(t.TempDir())
	for text, want := range map[string]string{
		"prefx = '!'":                   "unknown key prefx; the nearest known key is prefix",
		"[[bot]]":                       "unknown key bot; the nearest known key is bots",
		"token = '" + secret + "'":      "move it below a [[bots]] line",
		"plugins = ['tags']":            "move it below a [[bots]] line",
		"bots = [{}, {prefix = '?'}]":   "bots.prefix is in the wrong place; it holds for every bot, so move it to the top",
		"http.Token = 'a'":              "move it below a [[bots]] line",
		"listen = ':9090'":              "move it below a [http] line",
		"bots = [{token = '${TOKEN}'}]": "write token_env =",
		"prefix = ' '":                  `prefix cannot be " ". A prefix cannot be empty`,
		"owners = ['alice']":            `owners: "alice" is not a user ID`,
		"owners = [-1]":                 `owners: "-1" is not a user ID`,
		"owners = ['" + secret + "']":   "owners: that long text is not a user ID",
		"owners = [1.2e17]":             "owners must be text in quotes, not a decimal",
		`data_dir = "C:\bot\temp\new"`:  "data_dir holds a control character",
		"data_dir = ''":                 "data_dir is empty",
		"priority_conflict = 'x'":       `priority_conflict cannot be "x"; choose one of: shift, error`,
		"log.level = 'loud'":            `log.level cannot be "loud"`,
		"log.format = 'xml'":            `log.format cannot be "xml"`,
		"http.listen = '9090'":          `http.listen cannot be "9090"; give a host and a port`,
		"storage.postgres_url = 'host=h password=hunter2'": "storage.postgres_url is not a PostgreSQL address",
		"storage.postgres_url = 'mysql://u:hunter2@h'":     "storage.postgres_url is not a PostgreSQL address",
		"web.listen = '8080'":                              `web.listen cannot be "8080"; give a host and a port`,
		"web.listen = ':80'\nhttp.listen = ':80'":          "give the editor another port",
		"web.url = 'bot.example.com'":                      "web.url must be an http or https address",
		"web.url = 'https://u:hunter2@example.com'":        "web.url must be an http or https address",
		"web.url = 'https://example.com/a/../b?c'":         "web.url must be an http or https address",
		"bots = [{name = 'a b'}]":                          `bots.name cannot be "a b"`,
		"bots = [{}, {name = 'MAIN'}]":                     `two bots are named "MAIN"`,
		"bots = [{token = 'a', token_env = 'B'}]":          "more than one of token, token_env and token_file",
		"bots = [{token_env = '" + secret + "'}]":          "bots.token_env must be the name of an environment variable",
		"bots = [{api_url = 'discord.com'}]":               "bots.api_url must be an http or https address",
		"bots = [{requests_per_second = -1}]":              "bots.requests_per_second cannot be negative",
		"bots = [{shard_count = -1}]":                      "bots.shard_count must be from 1",
		"bots = [{shard_ids = [0]}]":                       "bots.shard_ids needs shard_count",
		"bots = [{shard_count = 2, shard_ids = [2]}]":      "the shards are 0 to 1",
		"bots = [{shard_count = 2, shard_ids = [1,1]}]":    "holds 1 twice",
		"bots = [{plugins = ['tag']}]":                     `unknown plugin "tag"; the nearest is tags`,
		"[plugins.basic]":                                  `unknown plugin "basic"; the nearest is basics`,
		"plugins.tags.priority = 'high'":                   "plugins.tags.priority must be a whole number",
		"backup.every = 'daily'":                           `backup.every cannot be "daily"; give a time`,
		"backup.every = '24'":                              `backup.every cannot be "24"`,
		"backup.every = '0s'":                              `or "" for no scheduled backups`,
		"backup.every = '400d'":                            "from 1s to 366d",
		"backup.keep = 0":                                  "backup.keep must be from 1",
		"storage.every = '1d'":                             "move it below a [backup] line",
		"message_content = false":                          "move it below a [[bots]] line",
		"plugins.tags = true":                              "plugins.tags must be a table",
	} {
		_, err := load(t, "\n"+text, nil)
		got := fmt.Sprint(err)
		if !strings.HasPrefix(got, "etc/usher.toml: line 2: ") || !strings.Contains(got, want) || strings.Contains(got, "hunter2") {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}

func TestFaultsOutsideTheFile(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "huge.toml", strings.Repeat("#", maxFileSize+1))
	for want, s := range map[string]Source{
		"there is no config file absent.toml": source("absent.toml", nil),
		"cannot read the config file .":       source(".", nil),
		"larger than 1 MiB":                   source("huge.toml", nil),
		"DATABASE_URL environment variable":   source("", map[string]string{"DATABASE_URL": "sqlite:///x"}),
	} {
		if _, err := Load(s); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
