package config

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"unicode"

	"github.com/joho/godotenv"

	"github.com/usher-bot/usher/internal/tomlfile"
)

// dollar stands in for $ during parsing. The library would take the end of a
// password such as pa$SWORD for a variable, and drop it without a word.
const dollar = "\uf8ff"

var (
	assignment = regexp.MustCompile(`(?m)^\s*(export\s+)?[A-Za-z_]\w*\s*=\s*[^=\s]`)
	reference  = regexp.MustCompile(`\$\{\w+\}`)
)

// envFile is a file of NAME=value lines. Other programs read it too, so a line
// is parsed only when its variable is asked for, and theirs cannot stop Usher.
type envFile struct {
	path  string
	lines []string
}

func newEnvFile(path string, data []byte) envFile {
	text, err := tomlfile.Text(data)
	if err != nil { // A legacy code page does no harm in a comment.
		text, _ = tomlfile.Text([]byte(strings.ToValidUTF8(string(data), string(unicode.ReplacementChar))))
	}
	return envFile{path, strings.Split(text, "\n")}
}

// get returns a variable's value, or "". Each ${OTHER} in it is filled in from
// the real environment or else from the file, once.
func (f envFile) get(name string, getenv func(string) string) (string, error) {
	value, err := f.literal(name)
	const maxReferences = 32
	if len(reference.FindAllString(value, maxReferences+1)) > maxReferences {
		return "", fmt.Errorf("%s: %s uses more than %d other variables; write its value out", f.path, name, maxReferences)
	}
	value = reference.ReplaceAllStringFunc(value, func(match string) string {
		other := strings.Trim(match, "${}")
		inFile, _ := f.literal(other)
		found := cmp.Or(getenv(other), inFile)
		if found == "" {
			err = fmt.Errorf("%s: %s uses %s, which is not set; set it, or write the value out", f.path, name, match)
		}
		return found
	})
	return value, err
}

// literal returns the value on the variable's last line. Its errors quote
// nothing, as the lines hold secrets.
func (f envFile) literal(name string) (value string, err error) {
	meant := regexp.MustCompile(`(?i)^[^#=]*?\b` + name + `\b`)
	for i, line := range f.lines {
		line = trim(line)
		// A bare name passes the real variable on, in Docker's files.
		if line == name || !meant.MatchString(line) {
			continue
		}
		parsed, badLine := godotenv.Unmarshal(strings.ReplaceAll(line, "$", dollar))
		found, ok := parsed[name]
		switch {
		case badLine != nil || !ok:
			return "", fmt.Errorf("%s: line %d: write it as %s=value, on one line, with a plain = and any quote closed", f.path, i+1, name)
		case strings.ContainsRune(found, unicode.ReplacementChar):
			return "", fmt.Errorf("%s: line %d is not UTF-8; save the file with that encoding", f.path, i+1)
		}
		value = strings.ReplaceAll(found, dollar, "$")
	}
	return value, nil
}
