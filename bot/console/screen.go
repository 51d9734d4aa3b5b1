package console

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"unicode"

	"golang.org/x/term"
)

// screen is the console's output, which replies, notes and log lines share.
type screen struct {
	out io.Writer

	mu     sync.Mutex
	editor io.Writer // while there is a prompt
	colour bool
	failed error
}

func (s *screen) use(editor io.Writer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.editor, s.colour = editor, editor != nil && os.Getenv("NO_COLOR") == ""
}

// reply writes what a bot said, after a label if there is one.
func (s *screen) reply(label, text string) error {
	if label != "" {
		label = s.paint(cyan, "["+label+"]") + " "
	}
	if text = harmless(text); s.coloured() {
		text = styleMarkdown(text)
	}
	return s.print(label + text)
}

// hint is a note for a person at a prompt, which a script does without.
func (s *screen) hint(text string) {
	s.mu.Lock()
	prompting := s.editor != nil
	s.mu.Unlock()
	if prompting {
		s.note(text)
	}
}

// note writes what the console itself has to say. A failure shows in fault.
func (s *screen) note(text string) { _ = s.print(s.paint(dim, text)) }

func (s *screen) print(line string) error {
	err := s.write(s.out, []byte(line+"\n"))
	s.mu.Lock()
	defer s.mu.Unlock()
	s.failed = cmp.Or(s.failed, err)
	return err
}

// write writes above the prompt if there is one, and otherwise to w.
func (s *screen) write(w io.Writer, text []byte) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.editor != nil {
		w = s.editor
	}
	_, err := w.Write(text)
	return err
}

// fault returns the first error in writing.
func (s *screen) fault() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.failed
}

func (s *screen) coloured() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.colour
}

func (s *screen) paint(style style, text string) string {
	if !s.coloured() {
		return harmless(text)
	}
	return style.apply(harmless(text))
}

// harmless spells out the control characters in text, but for tabs and line
// breaks, so that what a member wrote cannot drive the terminal.
func harmless(text string) string {
	var out strings.Builder
	for _, r := range strings.ReplaceAll(text, "\r\n", "\n") {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			fmt.Fprintf(&out, `\x%02x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// sentence words an error for the screen.
func sentence(err error) string {
	text := err.Error()
	return strings.ToUpper(text[:1]) + strings.TrimSuffix(text[1:], ".") + "."
}

type logWriter struct {
	screen *screen
	plain  io.Writer
}

func (w logWriter) Write(line []byte) (int, error) {
	if err := w.screen.write(w.plain, line); err != nil {
		return 0, err
	}
	return len(line), nil
}

// terminal returns the file descriptor of a stream that is a terminal.
func terminal(stream any) (fd int, ok bool) {
	file, ok := stream.(*os.File)
	if !ok {
		return 0, false
	}
	fd = int(file.Fd())
	return fd, term.IsTerminal(fd)
}
