package console_test

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
	"golang.org/x/text/width"

	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/framework"
)

// session is a console on a pseudo-terminal.
type session struct {
	t             *testing.T
	console       *console.Console
	keyboard, tty *os.File
	unread        string
	ended         chan error
}

func openSession(t *testing.T) *session {
	t.Helper()
	t.Setenv("TERM", "xterm")
	t.Setenv("NO_COLOR", "1")
	fd, err := unix.Open("/dev/ptmx", unix.O_RDWR|unix.O_NOCTTY|unix.O_NONBLOCK, 0)
	if err != nil {
		t.Skipf("no pseudo-terminals here: %v", err)
	}
	number, err := unix.IoctlGetUint32(fd, unix.TIOCGPTN)
	err = errors.Join(err, unix.IoctlSetPointerInt(fd, unix.TIOCSPTLCK, 0))
	tty, openErr := os.OpenFile(fmt.Sprint("/dev/pts/", number), os.O_RDWR|unix.O_NOCTTY, 0)
	if err := errors.Join(err, openErr); err != nil {
		t.Fatal(err)
	}
	s := &session{t: t, console: console.New(tty, tty), keyboard: os.NewFile(uintptr(fd), "ptmx"), tty: tty, ended: make(chan error, 1)}
	router := pretendRouter(t, s.console)
	t.Cleanup(func() { s.keyboard.Close(); tty.Close() })
	go func() { s.ended <- s.console.Run(t.Context(), router) }()
	s.expect("Welcome")
	s.expect("operator in #general> ")
	return s
}

// expect reads the screen up to the end of text.
func (s *session) expect(text string) {
	s.t.Helper()
	for !strings.Contains(s.unread, text) {
		s.read(text)
	}
	_, s.unread, _ = strings.Cut(s.unread, text)
}

func (s *session) read(awaited string) {
	s.t.Helper()
	_ = s.keyboard.SetReadDeadline(time.Now().Add(20 * time.Second))
	chunk := make([]byte, 4096)
	n, err := s.keyboard.Read(chunk)
	if s.unread += string(chunk[:n]); err != nil {
		s.t.Fatalf("the screen lacks %q: %q, %v", awaited, s.unread, err)
	}
}

func (s *session) press(keys, expected string) {
	s.t.Helper()
	if _, err := io.WriteString(s.keyboard, keys); err != nil {
		s.t.Fatal(err)
	}
	s.expect(expected)
}

func TestPromptAndHistory(t *testing.T) {
	s := openSession(t)
	s.press(":as alice\r:in dm\r", "alice in dm> ")
	s.press("ping\r\r", "Pong!\r\n")
	s.press("\x1b[A\r", "Pong!\r\n")
	s.press("\x04", "\r\x1b[K")
	if err := <-s.ended; err != nil {
		t.Errorf("Ctrl-D gave %v", err)
	}
}

func TestCompletion(t *testing.T) {
	s := openSession(t)
	const clearLine = "\x15"
	for keys, want := range map[string]string{
		"ec\t":                            "echo ",
		"!EC\t":                           "!echo ",
		"pm gr\tcr\t":                     "pm group create ",
		"pm add basics.command.pi\t":      "pm add basics.command.ping ",
		"pm add x.y #ga\t@Mo\tal\t--d\t":  "pm add x.y #games @Mods allow --dry-run ",
		"pm list node mirror.command.h\t": "pm list node mirror.command.hang ",
		"say #g\t":                        "#games  #general",
		":gi\tal\tRe\t":                   ":give alice Regulars ",
		":ri\tma\tQ\t":                    ":rightclick main Quote this ",
		":rep\tbo\tqu\t":                  ":reply bob quote ",
		":j\terin p\t":                    ":join erin pending ",
		":in #ch\t":                       ":in #chess ",
	} {
		s.press(clearLine+keys, want)
	}
}

func TestLateLinesAppearAboveThePrompt(t *testing.T) {
	s := openSession(t)
	s.press("echo ha", "echo ha")
	fmt.Fprintln(s.console.Logs(s.tty), "a log line")
	s.expect("\x1b[Ka log line\r\noperator in #general> echo ha")
	if _, err := s.console.Respond(t.Context(), framework.Reply{Text: "a reminder"}); err != nil {
		t.Fatal(err)
	}
	s.expect("\x1b[Ka reminder\r\noperator in #general> echo ha")
	s.press("lf\r", "\r\nhalf\r\n")
}

func TestCtrlCWorksWhileACommandRunsAndRestoresTheTerminal(t *testing.T) {
	s := openSession(t)
	s.press("hang\r", "hanging")
	s.press("\x03", "\r\x1b[K")
	if err := <-s.ended; !errors.Is(err, console.ErrQuit) {
		t.Errorf("Ctrl-C gave %v", err)
	}
	if modes, err := unix.IoctlGetTermios(int(s.tty.Fd()), unix.TCGETS); err != nil || modes.Lflag&unix.ECHO == 0 {
		t.Errorf("the terminal does not echo: %v", err)
	}
}

func TestHintsForAPersonAtThePrompt(t *testing.T) {
	s := openSession(t)
	s.press("exit\r", "try :exit\r\n")
	s.press("As alice\r", "try :as alice\r\n")
	s.press(":give alice Mods\r", "alice now has Mods.")
	s.press(":attach doc.go\r", "doc.go goes with your next line.")
	s.press("mirror\r", "type :press Once more")
}

func TestFormsAndMenusAtThePrompt(t *testing.T) {
	s := openSession(t)
	s.press("menu\r", "type :choose")
	s.press(":choose mi\t\r", `["Milk"]`)
	s.press("order\r", "(tea, soup)\r\n")
	s.press("so\t\r", "Count> ")
	s.press("\r\r#ga\t\r\r", `1 soup "" true 0`)
	s.press("greet\r", "Your next line is the answer.")
}

// row returns the cursor's row as a terminal shows it after the output, with a bar at the
// cursor. It has widths of its own, so as not to share a mistake with the editor.
func row(output string) string {
	var cells []string
	column := 0
	for _, r := range strings.ReplaceAll(output, "\x1b[K", "\x00") {
		switch r {
		case '\r':
			column = 0
		case '\n':
			cells = nil
		case 0:
			cells = cells[:column]
		default:
			written := []string{string(r)}
			if width.LookupRune(r).Kind() == width.EastAsianWide {
				written = append(written, "")
			}
			cells = slices.Replace(cells, column, min(column+len(written), len(cells)), written...)
			column += len(written)
		}
	}
	return strings.Join(slices.Insert(cells, column, "|"), "")
}

func TestTheCursorInWideText(t *testing.T) {
	s := openSession(t)
	if err := unix.IoctlSetWinsize(int(s.tty.Fd()), unix.TIOCSWINSZ, &unix.Winsize{Row: 24, Col: 44}); err != nil {
		t.Fatal(err)
	}
	const left = "\x1b[D"
	for _, step := range []struct{ keys, want string }{
		{"echo 你好世界", "echo 你好世界|"},
		{left + left, "echo 你好|世界"},
		{"\x7f🍵", "echo 你🍵|世界"},
		// 21 columns are left beside the prompt, so the line scrolls.
		{"\x05一二三四五六七八九十", "一二三四五六七八九十|"},
		{"\x01", "|echo 你🍵世界一二三四"},
	} {
		s.press(step.keys, "")
		for row(s.unread) != "operator in #general> "+step.want {
			s.read(step.want)
		}
	}
	s.press("\r", "\r\n你🍵世界一二三四五六七八九十\r\n")
}
