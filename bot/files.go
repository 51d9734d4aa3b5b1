package bot

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/usher-bot/usher/bot/internal/config"
	"github.com/usher-bot/usher/bot/internal/scaffold"
	"github.com/usher-bot/usher/internal/extract"
)

// writeConfig is the init command.
func (p *process) writeConfig(path string) error {
	flag := ""
	if path != "" {
		flag = " --config " + path
	}
	path = cmp.Or(path, config.DefaultPath)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already exists, and is left as it is; edit it, or name another file with --config", path)
	}
	if err != nil {
		return fmt.Errorf("cannot write the config: %w", err)
	}
	_, err = file.WriteString(config.Example)
	if err := errors.Join(err, file.Close()); err != nil {
		return errors.Join(fmt.Errorf("cannot write the config: %w", err), os.Remove(path))
	}
	fmt.Fprintf(p.stdout, "Wrote %s. Put your bot's token in it, then run `usher check%s`.\n", path, flag)
	return nil
}

// newPlugin is the new command.
func (p *process) newPlugin(name string) error {
	here, err := os.Getwd()
	if err != nil {
		return err
	}
	// The plugin's first command takes its name, and a built-in would hide it.
	taken := []string{"system", "help", "pm", "permission", "perm", "plugin", "prefix", "language", "backup"}
	for _, plugin := range p.Plugins {
		taken = append(taken, plugin.Manifest().Name)
	}
	made, err := scaffold.Create(here, name, taken)
	if err != nil {
		return err
	}
	dir := relative(here, made.Dir)
	fmt.Fprintf(p.stdout, "Wrote the plugin %s and its test in %s.\n", name, dir)
	if made.ListFile == "" {
		fmt.Fprintf(p.stdout, "There is no main.go with a list of plugins here. To use it, move that folder into\n"+
			"a checkout of Usher or a bot's own module, and add %s.Plugin{} to the list in main.go.\n", name)
		return nil
	}
	fmt.Fprintf(p.stdout, "Added it to the list in %s.\n\n  go test %s\n  go run %s console\n\nThen type !%s in the console.\n",
		relative(here, made.ListFile), dir, relative(here, filepath.Dir(made.ListFile)), name)
	return nil
}

// printTemplate is the extract command.
func (p *process) printTemplate(folders []string) error {
	messages, err := extract.Messages(folders...)
	if err == nil {
		_, err = io.WriteString(p.stdout, extract.Template(messages))
	}
	return err
}

// relative spells path as the go command wants it from the folder base.
func relative(base, path string) string {
	short, err := filepath.Rel(base, path)
	switch {
	case err != nil:
		return path
	case short[0] == '.':
		return filepath.ToSlash(short)
	}
	return "./" + filepath.ToSlash(short)
}
