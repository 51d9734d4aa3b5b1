package project

import (
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// fence is a block of code in a page.
type fence struct {
	language string
	// above is the line before it, and line the number of its first line of code.
	above string
	line  int
	code  []string
}

// readPage returns a page's fences, and the lines outside them.
func readPage(t *testing.T, page string) (fences []fence, prose []string) {
	t.Helper()
	lines := strings.Split(readFile(t, repoRoot, page), "\n")
	for i := 0; i < len(lines); i++ {
		language := strings.TrimLeft(lines[i], "`")
		marks := strings.TrimSuffix(lines[i], language)
		if len(marks) < 3 {
			prose = append(prose, lines[i])
			continue
		}
		length := slices.Index(lines[i+1:], marks)
		if length < 0 {
			t.Fatalf("%s:%d: the fence is never closed", page, i+1)
		}
		fences = append(fences, fence{language, lines[max(i-1, 0)], i + 2, lines[i+1 : i+1+length]})
		i += length + 1
	}
	return fences, prose
}

func TestGoExamplesAreExcerptsOfCompiledCode(t *testing.T) {
	source := regexp.MustCompile(`^<!-- from: (\S+\.go) -->$`)
	for _, page := range sourceFiles(t, ".md") {
		fences, _ := readPage(t, page)
		for _, f := range fences {
			if f.language != "go" {
				continue
			}
			from := source.FindStringSubmatch(f.above)
			if from == nil {
				t.Errorf("%s:%d: put <!-- from: FILE.go --> above the example", page, f.line)
			} else if !strings.Contains(squeeze(strings.Split(readFile(t, repoRoot, from[1]), "\n")), squeeze(f.code)) {
				t.Errorf("%s:%d: the example is not in %s; copy it from there again", page, f.line, from[1])
			}
		}
	}
}

// squeeze joins lines without their indentation and alignment.
func squeeze(lines []string) string {
	text := "\n"
	for _, line := range lines {
		text += strings.Join(strings.Fields(line), " ") + "\n"
	}
	return text
}

// The console fences of a page are one sitting: lines that begin with "> " are
// typed, and the rest are the answers, in which … stands for any text.
func TestTranscriptsAreWhatTheConsoleSays(t *testing.T) {
	type answer struct {
		line int
		text string
	}
	for _, page := range sourceFiles(t, ".md") {
		var typed []string
		var want []answer
		fences, _ := readPage(t, page)
		for _, f := range slices.DeleteFunc(fences, func(f fence) bool { return f.language != "console" }) {
			for i, line := range f.code {
				if input, ok := strings.CutPrefix(line, "> "); ok {
					typed = append(typed, input)
				} else {
					want = append(want, answer{f.line + i, line})
				}
			}
		}
		if len(typed) == 0 {
			continue
		}
		t.Run(page, func(t *testing.T) {
			t.Parallel()
			output := console(t, usherBinary, t.TempDir(), typed...)
			got := strings.Split(strings.TrimSuffix(output, "\n"), "\n")
			for i, w := range want[:min(len(want), len(got))] {
				pattern := "^" + strings.ReplaceAll(regexp.QuoteMeta(w.text), "…", ".*") + "$"
				if !regexp.MustCompile(pattern).MatchString(strings.TrimRight(got[i], " ")) {
					t.Fatalf("%s:%d shows\n%s\nbut from there the console says\n%s", page, w.line, w.text, strings.Join(got[i:], "\n"))
				}
			}
			if len(got) != len(want) {
				t.Errorf("%s shows %d lines of answers, but the console says %d:\n%s", page, len(want), len(got), output)
			}
		})
	}
}

func TestLinksLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	for _, page := range sourceFiles(t, ".md") {
		_, prose := readPage(t, page)
		for _, match := range link.FindAllStringSubmatch(strings.Join(prose, "\n"), -1) {
			target := page
			if match[1] != "" {
				target = path.Join(path.Dir(page), match[1])
			}
			if _, err := os.Stat(filepath.Join(repoRoot, target)); err != nil {
				t.Errorf("%s links to %s, which does not exist", page, target)
			} else if match[2] != "" && !slices.Contains(anchors(t, target), match[2]) {
				t.Errorf("%s links to #%s, which is no heading of %s", page, match[2], target)
			}
		}
	}
}

func anchors(t *testing.T, page string) []string {
	t.Helper()
	punctuation := regexp.MustCompile(`[^\pL\pN _-]`)
	var names []string
	_, prose := readPage(t, page)
	for _, line := range prose {
		if strings.HasPrefix(line, "#") {
			heading := strings.TrimSpace(punctuation.ReplaceAllString(line, ""))
			names = append(names, strings.ToLower(strings.ReplaceAll(heading, " ", "-")))
		}
	}
	return names
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	readme := readFile(t, repoRoot, "README.md")
	for _, page := range sourceFiles(t, ".md") {
		if strings.HasPrefix(page, "docs/") && !strings.Contains(readme, "]("+page+")") {
			t.Errorf("README.md has no link to %s", page)
		}
	}
}
