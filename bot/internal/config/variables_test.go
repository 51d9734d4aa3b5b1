package config

import (
	"errors"
	"fmt"
	"strings"
	"testing"
)

type texts = map[string]string

// loadAmong reads a config in a new folder, with other files around it.
func loadAmong(t *testing.T, text string, env, files texts) (*Config, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for path, content := range files {
		write(t, path, content)
	}
	c, err := load(t, text, env)
	if err == nil {
		err = c.RequireTokens()
	}
	return c, err
}

func TestWhereATokenComesFrom(t *testing.T) {
	const fromEnvFile = "bots = [{token_file = '.env'}]"
	for name, c := range map[string]struct {
		config     string
		env, files texts
	}{
		"a secret's file":       {"", texts{"DISCORD_TOKEN_FILE": "run/token"}, texts{"run/token": "right\r\n", "etc/.env": "DISCORD_TOKEN=wrong"}},
		"a file of variables":   {"", texts{"DISCORD_TOKEN_FILE": "run/env"}, texts{"run/env": "A=b\nDISCORD_TOKEN=right"}},
		"the value before it":   {"", texts{"DISCORD_TOKEN": "right", "DISCORD_TOKEN_FILE": "absent"}, nil},
		"token_env's file":      {"bots = [{token_env = 'T'}]", texts{"T_FILE": "t"}, texts{"t": "right"}},
		"token_env in .env":     {"bots = [{token_env = 'T'}]", nil, texts{"etc/.env": "T=right"}},
		".env by the config":    {"", nil, texts{"etc/.env": "DISCORD_TOKEN=right", ".env": "DISCORD_TOKEN=wrong"}},
		"a path in .env":        {"", nil, texts{"etc/.env": "DISCORD_TOKEN_FILE=t", "etc/t": "right", "t": "wrong"}},
		"the real one first":    {"", texts{"DISCORD_TOKEN": "right"}, texts{"etc/.env": "DISCORD_TOKEN='broken"}},
		"the config first":      {"bots = [{token = 'right'}]", texts{"DISCORD_TOKEN_FILE": "absent"}, texts{"etc/.env": "DISCORD_TOKEN=wrong"}},
		"a folder named .env":   {"", texts{"DISCORD_TOKEN": "right"}, texts{"etc/.env/bin/python": ""}},
		"token_file is .env":    {fromEnvFile, nil, texts{"etc/.env": "DISCORD_TOKEN=right\n"}},
		"and the real is first": {fromEnvFile, texts{"DISCORD_TOKEN": "right"}, texts{"etc/.env": "DISCORD_TOKEN=wrong"}},
		"a bare token in .env":  {fromEnvFile, texts{"DISCORD_TOKEN": "wrong"}, texts{"etc/.env": "right"}},
		"another bot's file":    {"bots = [{name = 'b', token_file = 'b.env'}, {}]", texts{"DISCORD_TOKEN": "mains"}, texts{"etc/b.env": "DISCORD_TOKEN=right"}},
	} {
		if got, err := loadAmong(t, c.config, c.env, c.files); err != nil || got.Bots[0].Token != "right" {
			t.Errorf("%s: got %+v, %v", name, got, err)
		}
	}
}

func TestEnvFilesAsPeopleSaveThem(t *testing.T) {
	const url = "postgres://u:pa$SWORD#1@db/usher?a=b"
	for _, form := range []string{
		"DATABASE_URL=%s", "\ufeffDATABASE_URL = %s \r\n", "export DATABASE_URL='%s' # live\n", `DATABASE_URL="%s"`,
		"DATABASE_URL: %s", "DATABASE_URL=“%s”", "# DATABASE_URL=old\rDATABASE_URL=older\rDATABASE_URL=%s\r",
		"# caf\xe9\nOTHER-PROGRAM='open\nOLD_DATABASE_URL=x\nNOTE=DATABASE_URL\nDATABASE_URL\nDATABASE_URL=%s",
		"BASE=%s\nDATABASE_URL=${BASE}",
	} {
		got, err := loadAmong(t, "", texts{"DISCORD_TOKEN": "t"}, texts{"etc/.env": fmt.Sprintf(form, url)})
		if err != nil || got.Storage.PostgresURL != url {
			t.Errorf("%q: got %+v, %v", form, got, err)
		}
	}
}

func TestFaultsOfVariablesAreNamedWithoutTheirValues(t *testing.T) {
	for _, c := range []struct {
		want, config string
		env, files   texts
	}{
		{"DISCORD_TOKEN_FILE environment variable names", "", texts{"DISCORD_TOKEN_FILE": secret}, nil},
		{"DATABASE_URL_FILE environment variable names", "", texts{"DATABASE_URL_FILE": "absent"}, nil},
		{"it is empty", "", texts{"DATABASE_URL_FILE": "url"}, texts{"url": "\n"}},
		{"larger than 1 MiB", "", texts{"DATABASE_URL_FILE": "url"}, texts{"url": strings.Repeat("x", maxFileSize+1)}},
		{".env is not a PostgreSQL address", "", nil, texts{"etc/.env": "DATABASE_URL=mysql://u:hunter2@h"}},
		{"line 2: write it as DISCORD_TOKEN=value", "", nil, texts{"etc/.env": "\nDISCORD_TOKEN='hunter2"}},
		{"line 1: write it as DISCORD_TOKEN=value", "", nil, texts{"etc/.env": "set DISCORD_TOKEN=hunter2"}},
		{"line 1: write it as DATABASE_URL=value", "", nil, texts{"etc/.env": "DATABASE_URL＝postgres://u:hunter2@h"}},
		{"line 1 is not UTF-8", "", nil, texts{"etc/.env": "DATABASE_URL=postgres://u:hunter2\xe9@h"}},
		{"uses ${PW}, which is not set", "", nil, texts{"etc/.env": "DATABASE_URL=postgres://u:${PW}@h"}},
		{"more than 32", "", nil, texts{"etc/.env": "A=a\nDATABASE_URL=" + strings.Repeat("${A}", 33)}},
		{"sets variables, but not DISCORD_TOKEN", "bots = [{token_file = '.env'}]", nil, texts{"etc/.env": "TOKEN=hunter2"}},
	} {
		_, err := loadAmong(t, c.config, c.env, c.files)
		if got := fmt.Sprint(err); !strings.Contains(got, c.want) || strings.Contains(got, "hunter2") || errors.Is(err, ErrNoToken) {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}

func TestSettingsWithNoEffectAreNoted(t *testing.T) {
	c, err := loadAmong(t, "backup.keep = 3", texts{"DISCORD_TOKEN": "t", "DISCORD_TOKEN_FILE": "t"}, texts{"etc/.env": strings.Repeat("#", maxFileSize+1)})
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"backup.keep has no effect", "DISCORD_TOKEN_FILE environment variable has no effect", ".env is not read"} {
		if got := fmt.Sprint(c.Warnings()); strings.Count(got, want) != 1 {
			t.Errorf("got %s, want %s once", got, want)
		}
	}
}

func FuzzEnvFile(f *testing.F) {
	f.Add("A=b\nexport DISCORD_TOKEN=\"${A}\\n\" # c")
	f.Add("DISCORD_TOKEN='")
	f.Fuzz(func(t *testing.T, before string) {
		file := newEnvFile(".env", []byte(before+"\nDISCORD_TOKEN=last"))
		got, err := file.get("DISCORD_TOKEN", func(string) string { return "" })
		if err == nil && got != "last" && got != "" { // "" where the start made it UTF-16
			t.Errorf("got %q", got)
		}
	})
}
