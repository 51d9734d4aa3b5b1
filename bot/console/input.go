package console

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"strings"

	"golang.org/x/term"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/usher-bot/usher/bot/internal/lineedit"
)

const (
	longestLine = 16 << 20
	usualWidth  = 80
	ctrlC       = 3
	// readsAhead is how many reads may wait while a command runs.
	readsAhead = 64
)

var errLongLine = errors.New("that line is longer than 16 MiB, so it did not run")

// open returns the source of lines, and a function that undoes its changes to
// the terminal.
func (c *Console) open(ctx context.Context, interrupt func()) (readLine func() (string, error), restore func()) {
	in, inOK := terminal(c.in)
	out, outOK := terminal(c.screen.out)
	if inOK && outOK && os.Getenv("TERM") != "dumb" {
		if before, err := term.MakeRaw(in); err == nil {
			return c.edit(ctx, out, interrupt), func() {
				c.screen.use(nil)
				// Nothing can be done about a terminal that has gone.
				_, _ = io.WriteString(c.screen.out, "\r\x1b[K")
				_ = term.Restore(in, before)
			}
		}
	}
	// A script saved on Windows may begin with a byte order mark, or be UTF-16.
	lines := bufio.NewReader(transform.NewReader(startPump(ctx, c.in, func() {}), unicode.BOMOverride(transform.Nop)))
	return func() (string, error) { return readPlainLine(lines) }, func() {}
}

// edit greets the operator and returns a source of lines with a prompt.
func (c *Console) edit(ctx context.Context, out int, interrupt func()) func() (string, error) {
	editor := lineedit.New(startPump(ctx, c.in, interrupt), c.screen.out, lineedit.Options{
		Width: func() int {
			width, _, _ := term.GetSize(out) // a terminal that does not tell has the usual
			return cmp.Or(max(width, 0), usualWidth)
		},
		Paint:    func(prompt string) string { return c.screen.paint(bold, prompt) },
		Complete: func(head string) string { return c.complete(ctx, head) },
	})
	c.screen.use(editor)
	c.greet()
	return func() (string, error) { return editor.ReadLine(harmless(c.prompt()) + " ") }
}

func readPlainLine(r *bufio.Reader) (string, error) {
	var line []byte
	err := bufio.ErrBufferFull
	for errors.Is(err, bufio.ErrBufferFull) {
		var part []byte
		if part, err = r.ReadSlice('\n'); len(line) <= longestLine {
			line = append(line, part...)
		}
	}
	switch {
	case err != nil && (len(line) == 0 || !errors.Is(err, io.EOF)):
		return "", err
	case len(line) > longestLine:
		return "", errLongLine
	}
	return strings.TrimSuffix(strings.TrimSuffix(string(line), "\n"), "\r"), nil
}

// pump reads ahead in the background. That lets a read end with its context,
// and lets Ctrl-C be seen while a command runs, as a raw terminal sends no signal.
type pump struct {
	ctx    context.Context
	chunks chan []byte
	err    error // set before chunks is closed
	unread []byte
}

func startPump(ctx context.Context, in io.Reader, interrupt func()) *pump {
	p := &pump{ctx: ctx, chunks: make(chan []byte, readsAhead)}
	go func() {
		defer close(p.chunks)
		for p.err == nil {
			chunk := make([]byte, 4096)
			n, err := in.Read(chunk)
			if bytes.IndexByte(chunk[:n], ctrlC) >= 0 {
				interrupt()
			}
			select {
			case p.chunks <- chunk[:n]:
				p.err = err
			case <-ctx.Done():
				p.err = ctx.Err()
			}
		}
	}()
	return p
}

func (p *pump) Read(into []byte) (int, error) {
	for len(p.unread) == 0 {
		select {
		case <-p.ctx.Done():
			return 0, p.ctx.Err()
		case chunk, open := <-p.chunks:
			if !open {
				return 0, p.err
			}
			p.unread = chunk
		}
	}
	n := copy(into, p.unread)
	p.unread = p.unread[n:]
	return n, nil
}
