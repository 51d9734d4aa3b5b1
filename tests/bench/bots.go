package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
)

// contender is a bot that is measured.
type contender struct {
	name, binary string
	// peer is true for a bot that is not Usher.
	peer bool
	// plugins is the config's list of them, or empty for the defaults.
	plugins string
	// stored says that it starts with the world's rules and points.
	stored          bool
	filters, levels bool
}

func (b *bench) everyPlugin() contender {
	return contender{
		name: "Usher, every plugin", binary: b.usherBinary(), stored: true, filters: true, levels: true,
		plugins: `"basics", "tags", "remind", "welcome", "filter", "mod", "roles", "levels"`,
	}
}

func (b *bench) filterAlone() contender {
	return contender{
		name: "Usher, the defaults and `filter`", binary: b.usherBinary(), stored: true, filters: true,
		plugins: `"basics", "tags", "remind", "filter"`,
	}
}

func (b *bench) idle() contender { return contender{name: "Usher, idle", binary: b.usherBinary()} }

func (b *bench) peer(name string) contender {
	return contender{name: "Bare " + name, binary: filepath.Join(b.dir, name), peer: true}
}

// command returns the bot's process, for a world whose store is in the folder seeded.
func (b *bench) command(bot contender, w *world, seeded string) (*exec.Cmd, error) {
	if bot.peer {
		return exec.Command(bot.binary, w.discord.URL), nil
	}
	if !bot.stored {
		seeded = ""
	}
	var config string
	if bot.plugins != "" {
		config = "plugins = [" + bot.plugins + "]\n"
	}
	cmd, err := b.usherCommand(w, seeded, config)
	if err == nil {
		cmd.Path = bot.binary
	}
	return cmd, err
}

// usherCommand returns Usher in a new folder that holds a copy of the Badger store
// seeded, if that is given.
func (b *bench) usherCommand(w *world, seeded, moreConfig string) (*exec.Cmd, error) {
	dir, err := os.MkdirTemp(b.dir, "usher-")
	if err != nil {
		return nil, err
	}
	if seeded != "" {
		if err := os.CopyFS(filepath.Join(dir, "data", "store"), os.DirFS(seeded)); err != nil {
			return nil, err
		}
	}
	config := fmt.Sprintf("[[bots]]\nname = 'main'\napi_url = %q\nrequests_per_second = 0\n%s", w.discord.URL, moreConfig)
	cmd := exec.Command(b.usherBinary(), "run")
	cmd.Dir = dir
	return cmd, os.WriteFile(filepath.Join(dir, "config.toml"), []byte(config), 0o600)
}
