package config

import (
	"fmt"
	"strings"
	"testing"
)

func TestWarnings(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range []struct{ text, token, want string }{
		{"", secret, ""},
		{"", "", ""},
		{"", secret[:40], "in the DISCORD_TOKEN environment variable, looks cut short"},
		{"", "123456789012345678", "the Application ID"},
		{"", strings.Repeat("0f", 32), "the Public Key"},
		{"", strings.Repeat("aB3-", 8), "the Client Secret"},
		{"", "...", "does not look like one"},
		{"bots = [{token = '" + secret + "'}]", "Bot " + secret, ""},
		{"bots = [{token = '" + secret + "'}]", secret + "2", "a token that no bot uses"},
		{"web.listen = '127.0.0.1:8080'", "", ""},
		{"web = {listen = ':8080', url = 'https://example.com'}", "", ""},
		{"web.listen = ':8080'", "", "open to the network over plain HTTP"},
		{"web = {listen = ':8080', url = 'http://127.example.com'}", "", "web.url is plain HTTP"},
		{"web.url = 'https://example.com'", "", "web.url has no effect"},
		{"plugins.tags.priority = 1", "", ""},
		{"plugins.Filter.enabled = true", "", "no bot loads filter, so [plugins.filter] has no effect"},
	} {
		config, err := load(t, c.text, map[string]string{"DISCORD_TOKEN": c.token})
		if err != nil {
			t.Fatal(err)
		}
		got := strings.Join(append(config.Warnings(), config.TokenWarnings()...), "\n")
		if !strings.Contains(got, c.want) || (got == "") != (c.want == "") || strings.Contains(got, "hunter2") {
			t.Errorf("%s with the token %q: got %q, want %q", c.text, c.token, got, c.want)
		}
	}
}

func TestAMissingTokenNamesTheFilesThatAreNotRead(t *testing.T) {
	t.Chdir(t.TempDir())
	want := func(end string) {
		t.Helper()
		config, err := Load(source("", nil))
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(config.RequireTokens()); !strings.HasSuffix(got, end) {
			t.Errorf("got %s, want it to end with %s", got, end)
		}
	}
	want("that `usher init` writes")
	write(t, "config.toml.txt", "")
	want("rename it to config.toml")
	write(t, "config.toml", "")
	want("the key token of config.toml")
	write(t, ".env.txt", "")
	want("rename it to .env")
}

func TestEnabledIsOnlyAKeyOfPluginsThatHaveIt(t *testing.T) {
	t.Chdir(t.TempDir())
	config, err := load(t, "plugins.tags.enabled = false", nil)
	if err != nil {
		t.Fatal(err)
	}
	if err := config.DecodePlugin("tags", &struct{}{}); !strings.Contains(fmt.Sprint(err), howToLoad) {
		t.Errorf("got %v", err)
	}
	if err := config.DecodePlugin("tags", &struct{ Enabled bool }{}); err != nil {
		t.Error(err)
	}
}

func TestTheDatabaseIsNamedWithoutItsPassword(t *testing.T) {
	for address, want := range map[string]string{
		"postgres://u:p%40ss@db:5432/usher?password=x": "db:5432/usher",
		"postgres://u:p@ss/word@db/usher":              "",
		"postgres://u:123?word@db/usher":               "",
		"postgres://u:123#word@db/usher":               "",
		"postgres://u:word/usher":                      "",
	} {
		if got := (Storage{address}).Database(); got != want {
			t.Errorf("%s: got %q, want %q", address, got, want)
		}
	}
}
