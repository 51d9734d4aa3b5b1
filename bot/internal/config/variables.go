package config

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/usher-bot/usher/internal/tomlfile"
)

const (
	envFileName = ".env"
	// fileSuffix makes the name of the variable that holds the path of a value.
	fileSuffix = "_FILE"
)

// variables are the real environment and, after it, the .env beside the config.
type variables struct {
	getenv   func(string) string
	file     envFile
	warnings []string
}

// setting is a value, with where it was found or looked for, in words.
type setting struct{ value, source string }

func readVariables(getenv func(string) string, dir string) *variables {
	v, path := &variables{getenv: getenv}, filepath.Join(dir, envFileName)
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) || err == nil && info.IsDir() {
		return v // Python's virtual environments are often a folder of that name
	}
	data, err := readSmallFile(path)
	if err != nil {
		// It may be root's alone, for a supervisor that has passed it on.
		v.warnings = append(v.warnings, fmt.Sprintf("%s is not read: %v", path, err))
	}
	v.file = newEnvFile(path, data)
	return v
}

// lookUp tries NAME and NAME_FILE in the real environment, and then in .env.
func (v *variables) lookUp(name string) (setting, error) {
	found, err := v.real(name)
	if err != nil || found.value != "" {
		return found, err
	}
	inFile, err := v.choose(name, "%s in "+strings.ReplaceAll(v.file.path, "%", "%%"), filepath.Dir(v.file.path),
		func(name string) (string, error) { return v.file.get(name, v.getenv) })
	if err != nil || inFile.value != "" {
		return inFile, err
	}
	return found, nil
}

func (v *variables) real(name string) (setting, error) {
	return v.choose(name, "the %s environment variable", "", func(name string) (string, error) { return v.getenv(name), nil })
}

// choose reads NAME or NAME_FILE from one place. A relative path starts from dir.
func (v *variables) choose(name, wording, dir string, get func(string) (string, error)) (setting, error) {
	value, valueErr := get(name)
	path, pathErr := get(name + fileSuffix)
	if err := errors.Join(valueErr, pathErr); err != nil {
		return setting{}, err
	}
	plain, pathSource := setting{unquote(value), fmt.Sprintf(wording, name)}, fmt.Sprintf(wording, name+fileSuffix)
	if path = unquote(path); path == "" {
		return plain, nil
	}
	if plain.value != "" {
		v.warnings = append(v.warnings, fmt.Sprintf("%s has no effect, as %s is set too", pathSource, name))
		return plain, nil
	}
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	// The path stays out of messages, as it may be the secret itself, put there by mistake.
	inFile := setting{source: "the file that " + pathSource + " names"}
	text, _, err := v.readSecret(path, name)
	if inFile.value = unquote(text); err == nil && inFile.value == "" {
		err = errors.New("it is empty")
	}
	if err != nil {
		return setting{}, fmt.Errorf("cannot read %s: %w; give the path of a file that holds the value", inFile.source, err)
	}
	return inFile, nil
}

// readSecret returns the text of a file or, if it is one of NAME=value lines,
// the value of name.
func (v *variables) readSecret(path, name string) (text string, isEnvFile bool, err error) {
	data, err := readSmallFile(path)
	if err != nil {
		return "", false, err
	}
	file := newEnvFile(path, data)
	if whole := strings.Join(file.lines, "\n"); !assignment.MatchString(whole) && !strings.Contains(whole, name) {
		text, err = tomlfile.Text(data)
		return text, false, err
	}
	if text, err = file.get(name, v.getenv); err == nil && text == "" {
		err = fmt.Errorf("it sets variables, but not %s", name)
	}
	return text, true, err
}
