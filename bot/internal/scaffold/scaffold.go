// Package scaffold writes a new plugin, and adds it to a bot's list of plugins.
package scaffold

import (
	"bytes"
	"embed"
	"errors"
	"fmt"
	"go/doc"
	"go/token"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/template"
)

//go:embed *.tmpl
var templates embed.FS

var (
	goodName = regexp.MustCompile(`^[a-z][a-z0-9]{0,31}$`)
	// The go command, Windows or main.go gives each of these a meaning.
	reservedName = regexp.MustCompile(`^(main|init|internal|vendor|testdata|documentation|con|prn|aux|nul|com\d|lpt\d|bot|framework)$`)
	moduleLine   = regexp.MustCompile(`(?m)^\s*module\s+"?([^\s"]+)`)
)

// Result says what Create did.
type Result struct {
	Dir      string // the plugin's folder
	ListFile string // the file whose list now has the plugin, or "" when none was found
}

// Create writes the plugin into plugins/NAME beside the nearest main.go, from the
// absolute path dir upwards, that has a list of plugins; or else below dir. It
// refuses a name in taken, and after an error nothing has changed.
func Create(dir, name string, taken []string) (Result, error) {
	if err := checkName(name, taken); err != nil {
		return Result{}, err
	}
	list, importPath := findList(dir)
	if list == nil {
		result := Result{Dir: filepath.Join(dir, "plugins", name)}
		return result, writePlugin(result.Dir, name)
	}
	result := Result{Dir: filepath.Join(filepath.Dir(list.path), "plugins", name), ListFile: list.path}
	edited, err := list.with(name, path.Join(importPath, "plugins", name))
	if err != nil {
		return Result{}, err
	}
	if err := writePlugin(result.Dir, name); err != nil {
		return Result{}, err
	}
	if err := replaceFile(list.path, edited); err != nil {
		return Result{}, errors.Join(fmt.Errorf("add %s to the list of plugins: %w", name, err), os.RemoveAll(result.Dir))
	}
	return result, nil
}

func checkName(name string, taken []string) error {
	switch {
	case !goodName.MatchString(name):
		advice := regexp.MustCompile(`^[^a-z]+|[^a-z0-9]`).ReplaceAllString(strings.ToLower(name), "")
		if !goodName.MatchString(advice) || checkName(advice, taken) != nil {
			advice = "greeter"
		}
		return fmt.Errorf("%q cannot name a plugin, which is also a Go package; use up to 32 lower-case letters and digits, starting with a letter, such as %s", name, advice)
	case token.IsKeyword(name), doc.IsPredeclared(name), reservedName.MatchString(name):
		return fmt.Errorf("%s is a reserved name; choose another", name)
	case slices.Contains(taken, name):
		return fmt.Errorf("there is already a plugin or a built-in command named %s; choose another name", name)
	}
	return nil
}

// findList returns the nearest list of plugins within the module that holds dir,
// and the import path of its folder.
func findList(dir string) (list *pluginList, importPath string) {
	for {
		if list == nil {
			list = readList(filepath.Join(dir, "main.go"))
		}
		if goMod, err := os.ReadFile(filepath.Join(dir, "go.mod")); err == nil {
			match := moduleLine.FindSubmatch(goMod)
			if match == nil {
				return nil, ""
			}
			return list, path.Join(string(match[1]), importPath)
		}
		if list != nil {
			importPath = path.Join(filepath.Base(dir), importPath)
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			return nil, ""
		}
		dir = parent
	}
}

func writePlugin(dir, name string) error {
	if err := os.MkdirAll(filepath.Dir(dir), 0o755); err != nil {
		return err
	}
	if err := os.Mkdir(dir, 0o755); errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("%s already exists, and is left as it is; choose another name", dir)
	} else if err != nil {
		return err
	}
	err := errors.Join(
		render("plugin.go.tmpl", filepath.Join(dir, name+".go"), name),
		render("plugin_test.go.tmpl", filepath.Join(dir, name+"_test.go"), name),
	)
	if err != nil {
		return errors.Join(err, os.RemoveAll(dir))
	}
	return nil
}

func render(source, target, name string) error {
	var text bytes.Buffer
	if err := template.Must(template.ParseFS(templates, source)).Execute(&text, name); err != nil {
		return err
	}
	return os.WriteFile(target, text.Bytes(), 0o644)
}

// replaceFile leaves either the old contents or the new, never a part.
func replaceFile(file string, contents []byte) error {
	info, err := os.Stat(file)
	if err != nil {
		return err
	}
	temp, err := os.CreateTemp(filepath.Dir(file), ".usher-new-*")
	if err != nil {
		return err
	}
	defer os.Remove(temp.Name())
	_, err = temp.Write(contents)
	if err := errors.Join(err, temp.Close(), os.Chmod(temp.Name(), info.Mode())); err != nil {
		return err
	}
	return os.Rename(temp.Name(), file)
}
