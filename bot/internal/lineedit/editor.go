// Package lineedit reads lines from a terminal in raw mode. It knows that a Chinese
// character or an emoji takes two columns, and lets other output appear above the line
// that is being typed, which few editors do both.
package lineedit

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"sync"

	"github.com/rivo/uniseg"
)

const (
	longestLine = 4096
	historyKept = 100
	// leastRoom is the number of columns that a prompt must leave for the line.
	leastRoom = 10
	clearRow  = "\r\x1b[K"
)

// Options configure an [Editor].
type Options struct {
	// Width returns the terminal's number of columns.
	Width func() int
	// Paint styles the prompt.
	Paint func(prompt string) string
	// Complete returns what Tab makes of the text before the cursor. It may write to the editor.
	Complete func(head string) string
}

// Editor edits one line at a time. Write may be called from any goroutine.
type Editor struct {
	opts    Options
	in      *bufio.Reader
	history []string
	lastKey string

	mu      sync.Mutex
	out     io.Writer
	reading bool
	prompt  string // as painted
	room    int
	// head and tail are the text before and after the cursor.
	head, tail string
}

// New returns an editor for a terminal.
func New(in io.Reader, out io.Writer, opts Options) *Editor {
	return &Editor{opts: opts, in: bufio.NewReader(in), out: out}
}

// Write shows whole lines above the prompt.
func (e *Editor) Write(text []byte) (int, error) {
	e.mu.Lock()
	defer e.mu.Unlock()
	shown := string(bytes.ReplaceAll(text, []byte("\n"), []byte("\r\n")))
	if e.reading {
		shown = clearRow + shown + e.row()
	}
	if _, err := io.WriteString(e.out, shown); err != nil {
		return 0, err
	}
	return len(text), nil
}

// ReadLine returns the next line, or io.EOF after Ctrl-D on an empty one.
func (e *Editor) ReadLine(prompt string) (string, error) {
	l := line{recall: append(e.history[:len(e.history):len(e.history)], ""), at: len(e.history)}
	for first := true; ; first = false {
		// A paste is drawn once, at its end.
		if first || e.in.Buffered() == 0 {
			if err := e.draw(prompt, l); err != nil {
				return "", err
			}
		}
		key, err := readKey(e.in)
		afterReturn := e.lastKey == "\r"
		switch e.lastKey = key; {
		case err != nil:
			return "", e.end("", err)
		case key == ctrlD && l.head+l.tail == "":
			return "", e.end("", io.EOF)
		case key == "\r" || key == "\n" && !afterReturn:
			text := l.head + l.tail
			e.remember(text)
			return text, e.end(e.opts.Paint(prompt)+text+"\r\n", nil)
		case key == "\t":
			l.head = e.opts.Complete(l.head)
		case key == ctrlL:
			_, _ = e.Write([]byte("\x1b[2J\x1b[H")) // a failure shows again in draw
		default:
			l.press(key)
		}
	}
}

// remember leaves out blank lines and repeats.
func (e *Editor) remember(text string) {
	if n := len(e.history); strings.TrimSpace(text) != "" && (n == 0 || e.history[n-1] != text) {
		e.history = append(e.history[max(0, n+1-historyKept):], text)
	}
}

// end puts text in the place of the prompt.
func (e *Editor) end(text string, err error) error {
	e.mu.Lock()
	defer e.mu.Unlock()
	e.reading = false
	if _, failed := io.WriteString(e.out, clearRow+text); err == nil {
		return failed
	}
	return err
}

func (e *Editor) draw(prompt string, l line) error {
	// The last column stays empty, as terminals differ in when they wrap.
	columns := e.opts.Width() - 1
	prompt = lastColumns(prompt, max(columns-leastRoom, 0))
	painted := e.opts.Paint(prompt)
	e.mu.Lock()
	defer e.mu.Unlock()
	e.reading, e.prompt, e.room, e.head, e.tail = true, painted, columns-uniseg.StringWidth(prompt), l.head, l.tail
	_, err := io.WriteString(e.out, clearRow+e.row())
	return err
}

// row draws the part of the line around the cursor that fits in one row. It places the
// cursor by writing the head again, so that is right whatever widths the terminal uses.
func (e *Editor) row() string {
	head := lastColumns(e.head, e.room-min(uniseg.StringWidth(e.tail), e.room/4))
	tail := firstColumns(e.tail, e.room-uniseg.StringWidth(head))
	if tail == "" {
		return e.prompt + head
	}
	return e.prompt + head + tail + "\r" + e.prompt + head
}

func firstColumns(text string, columns int) string {
	for characters := uniseg.NewGraphemes(text); characters.Next(); {
		if columns -= characters.Width(); columns < 0 {
			from, _ := characters.Positions()
			return text[:from]
		}
	}
	return text
}

func lastColumns(text string, columns int) string {
	over, from := uniseg.StringWidth(text)-columns, 0
	for characters := uniseg.NewGraphemes(text); over > 0 && characters.Next(); over -= characters.Width() {
		_, from = characters.Positions()
	}
	return text[from:]
}
