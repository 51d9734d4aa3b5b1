// Package config reads config.toml and the environment, fills in the defaults,
// and checks every value.
package config

import (
	"cmp"
	_ "embed" // for Example
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/usher-bot/usher/internal/tomlfile"
)

// DefaultPath is the file that is read, if it is there, when none is named.
const DefaultPath = "config.toml"

const maxFileSize = 1 << 20

// Example is a commented config with every key. It is a copy of
// config.toml.example, which is out of reach of an embed directive here.
//
//go:embed example.toml
var Example string

// Config holds checked settings. Its paths are absolute.
type Config struct {
	Prefix           string  `toml:"prefix"`
	Language         string  `toml:"language"`
	Catalogs         string  `toml:"catalogs"` // a folder, or ""
	Owners           []ID    `toml:"owners"`
	DataDir          string  `toml:"data_dir"`
	PriorityConflict string  `toml:"priority_conflict"`
	Log              Log     `toml:"log"`
	Storage          Storage `toml:"storage"`
	Backup           Backup  `toml:"backup"`
	HTTP             HTTP    `toml:"http"`
	Web              Web     `toml:"web"`

	Bots    []Bot             `toml:"-"` // at least one
	Plugins map[string]Plugin `toml:"-"` // by the plugin's own spelling of its name
	Path    string            `toml:"-"` // of the file as it was named, or "" without one

	envToken setting  // DISCORD_TOKEN, whether or not a bot reads it
	warnings []string // those found in loading
}

// Log is the [log] table.
type Log struct {
	Level  string `toml:"level"`
	Format string `toml:"format"`
}

// Storage is the [storage] table.
type Storage struct {
	PostgresURL string `toml:"postgres_url"`
}

// HTTP is the [http] table.
type HTTP struct {
	Listen string `toml:"listen"`
}

// Source is what a Config is made from.
type Source struct {
	Path    string // of a file that must exist; "" for DefaultPath, which need not
	Getenv  func(string) string
	Plugins []Available
}

// Load reads and checks the settings. A bot's missing token is not an error
// here, as few commands need one: see RequireTokens.
func Load(source Source) (*Config, error) {
	path := cmp.Or(source.Path, DefaultPath)
	data, err := readSmallFile(path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && source.Path == "":
		path = ""
	case errors.Is(err, fs.ErrNotExist):
		return nil, fmt.Errorf("there is no config file %s; check the path, or write one with `usher init --config %[1]s`", path)
	case err != nil:
		return nil, fmt.Errorf("cannot read the config file %s: %w", path, err)
	}
	dir, err := filepath.Abs(filepath.Dir(path))
	if err != nil {
		return nil, fmt.Errorf("find the config's folder: %w", err)
	}
	c := &Config{
		Prefix: "!", Language: "en", DataDir: "data", PriorityConflict: "shift",
		Log: Log{Level: "info", Format: "auto"}, Backup: Backup{Keep: 7}, Path: path,
	}
	env := readVariables(source.Getenv, dir)
	if err := (loader{Source: source, file: path, dir: dir, env: env}).load(c, data); err != nil {
		return nil, c.locate(err)
	}
	c.envToken, _ = env.lookUp(tokenVariable) // a fault matters only to a bot that reads it
	c.warnings = append(c.warnings, env.warnings...)
	return c, nil
}

// loader fills a Config from its Source.
type loader struct {
	Source
	file string // the one that was read, or ""
	dir  string // what relative paths start from
	env  *variables
}

func (l loader) load(c *Config, data []byte) error {
	file, err := tomlfile.Parse(data)
	if err != nil {
		return err
	}
	if err := misplacedKey(file); err != nil {
		return err
	}
	var tables struct {
		Bots    []tomlfile.Value          `toml:"bots"`
		Plugins map[string]tomlfile.Value `toml:"plugins"`
	}
	rest, err := file.Split(&tables)
	if err != nil {
		return err
	}
	if err := rest.Decode(c); err != nil {
		return err
	}
	if err := l.checkGeneral(c, file); err != nil {
		return err
	}
	if c.Bots, err = l.bots(tables.Bots); err != nil {
		return err
	}
	c.Plugins, err = l.pluginTables(file.Key("plugins"))
	return err
}

// locate puts the file's name in front of an error that gives a line of it.
func (c *Config) locate(err error) error {
	if _, inFile := errors.AsType[*tomlfile.Error](err); inFile && c.Path != "" {
		return fmt.Errorf("%s: %w", c.Path, err)
	}
	return err
}

// readSmallFile leaves the path out of its errors, for callers to word.
func readSmallFile(path string) (data []byte, err error) {
	file, err := os.Open(path)
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, maxFileSize+1))
	}
	if failed, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, failed.Err
	}
	if len(data) > maxFileSize {
		return nil, errors.New("it is larger than 1 MiB")
	}
	return data, err
}
