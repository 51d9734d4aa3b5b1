package extract

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
)

// templates adds the texts that the HTML templates in and below a folder give to a
// function T, as in {{T "Sign out"}}.
func (x *extractor) templates(folder string) error {
	calls := regexp.MustCompile(`(?:\{\{-?\s*|\()T ("(?:[^"\\]|\\.)*")`)
	return walk(folder, ".html", func(path string) error {
		source, err := os.ReadFile(path)
		x.file = file{path: filepath.ToSlash(path)}
		for _, call := range calls.FindAllSubmatch(source, -1) {
			text, _ := strconv.Unquote(string(call[1])) // the template's own parser reports a bad one
			x.add(Message{ID: text})
		}
		return err
	})
}
