package catalog

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

var keywordLine = regexp.MustCompile(`^(msgctxt|msgid_plural|msgid|msgstr(?:\[\d\])?)?\s*(".*")$`)

// screened is a file that the library can be trusted with: it passes over what it
// cannot read in silence, and takes fuzzy entries for finished ones.
type screened struct {
	text string
	// ids are the messages without a context, in order, and lines says where each is.
	ids   []string
	lines map[string]int
}

// entry is the one being read.
type entry struct {
	text        strings.Builder
	context, id string
	line        int
	last        string // the latest keyword
	fuzzy       bool
}

func (e *entry) complete() bool { return strings.HasPrefix(e.last, "msgstr") }

// screen checks the grammar of a file, and drops its comments and fuzzy entries.
func screen(text string) (screened, error) {
	s, e := screened{lines: map[string]int{}}, &entry{}
	var kept strings.Builder
	number := 0
	for line := range strings.Lines(text + "\n#") {
		number, line = number+1, strings.TrimSpace(line)
		comment := strings.HasPrefix(line, "#")
		if e.complete() && (comment || strings.HasPrefix(line, "msgid") || strings.HasPrefix(line, "msgctxt")) {
			if err := s.keep(e, &kept); err != nil {
				return s, err
			}
			e = &entry{}
		}
		switch {
		case comment:
			e.fuzzy = e.fuzzy || strings.HasPrefix(line, "#,") && strings.Contains(line, "fuzzy")
			// The flag of an obsolete entry is not the next one's.
			e.fuzzy = e.fuzzy && !strings.HasPrefix(line, "#~")
		case line != "":
			if err := e.read(line, number); err != nil {
				return s, fmt.Errorf("line %d: %w", number, err)
			}
		}
	}
	if e.last != "" {
		return s, fmt.Errorf("line %d: the entry has no msgstr; add one, or remove the entry", e.line)
	}
	s.text = kept.String()
	return s, nil
}

func (s *screened) keep(e *entry, kept *strings.Builder) error {
	if e.fuzzy && e.id != "" {
		return nil
	}
	if e.context == "" {
		if first, twice := s.lines[e.id]; twice {
			return fmt.Errorf("line %d: line %d has the same msgid; remove one", e.line, first)
		}
		s.ids, s.lines[e.id] = append(s.ids, e.id), e.line
	}
	kept.WriteString(e.text.String())
	return nil
}

func (e *entry) read(line string, number int) error {
	parts := keywordLine.FindStringSubmatch(line)
	if parts == nil {
		return errors.New(`expected msgid or msgstr, and text between straight "quotation marks"`)
	}
	keyword := parts[1]
	text, err := strconv.Unquote(parts[2])
	if err != nil {
		return errors.New(`the text cannot be read; write a quotation mark within it as \", and a backslash as \\`)
	}
	if !follows(keyword, e.last) {
		return errors.New("this is out of place; an entry is a msgid and then its msgstr, or for a plural a msgid_plural and then msgstr[0] and on")
	}
	if e.last == "" {
		e.line = number
	}
	if keyword != "" {
		e.last = keyword
	}
	switch e.last {
	case "msgctxt":
		e.context += text
	case "msgid":
		e.id += text
	}
	e.text.WriteString(line + "\n")
	return nil
}

func follows(keyword, last string) bool {
	switch keyword {
	case "":
		return last != ""
	case "msgctxt":
		return last == ""
	case "msgid":
		return last == "" || last == "msgctxt"
	case "msgid_plural", "msgstr":
		return last == "msgid"
	case "msgstr[0]":
		return last == "msgid_plural"
	}
	return last == fmt.Sprintf("msgstr[%c]", keyword[len("msgstr[")]-1)
}
