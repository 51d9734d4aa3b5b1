package console_test

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/builtin"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/plugins/basics"
	"github.com/usher-bot/usher/plugins/filter"
	"github.com/usher-bot/usher/storage"
)

// mirror answers with the attached file, and a button.
type mirror struct{}

func (mirror) Manifest() framework.Manifest { return framework.Manifest{Name: "mirror"} }

func (mirror) Setup(h *framework.Host) error {
	type args struct {
		File framework.Attachment `arg:"file"`
	}
	again := framework.Button{Label: "Once more", Press: func(c *framework.Context) error { return c.Reply("pressed") }}
	h.Command(framework.Typed(framework.Metadata{Name: "mirror", Description: "Send a file back"}, func(c *framework.Context, a args) error {
		data, err := a.File.Read(c)
		if err == nil {
			_, err = c.Respond(framework.Reply{Files: []framework.File{{Name: a.File.Name, Data: data}}, Buttons: []framework.Button{again}})
		}
		return err
	}))
	h.Command(framework.Typed(framework.Metadata{Name: "hang", Description: "Wait"}, func(c *framework.Context, _ struct{}) error {
		err := c.Reply("hanging")
		<-c.Done()
		return err
	}))
	return nil
}

func newRouter(t *testing.T, c *console.Console, bots ...framework.BotOptions) *framework.Router {
	t.Helper()
	store := storage.NewMemory()
	router, err := framework.NewRouter(t.Context(), framework.Options{
		Store: store, Permissions: permissions.New(store, permissions.Options{}), Builtins: builtin.New(builtin.Options{}),
		Plugins: []framework.Plugin{basics.Plugin{}, filter.Plugin{}, mirror{}, desk{}}, Bots: bots, Console: c.Respond,
	})
	if err != nil {
		t.Fatal(err)
	}
	router.Start()
	t.Cleanup(func() {
		if err := router.Close(t.Context()); err != nil {
			t.Error(err)
		}
	})
	return router
}

func pretendRouter(t *testing.T, c *console.Console) *framework.Router {
	t.Helper()
	return newRouter(t, c, framework.BotOptions{Name: "main", Adapter: c.Pretend("main"), Plugins: []string{"basics", "filter", "mirror", "desk"}})
}

// pipe returns what the pretend server writes for some input.
func pipe(t *testing.T, input string) string {
	t.Helper()
	var out strings.Builder
	c := console.New(strings.NewReader(input), &out)
	if err := c.Run(t.Context(), pretendRouter(t, c)); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestPipedLines(t *testing.T) {
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("echo 界\r\n")
	if err != nil {
		t.Fatal(err)
	}
	long := strings.Repeat("x", 200_000)
	for name, test := range map[string]struct{ input, want string }{
		"nothing":            {"", ""},
		"replies alone":      {"ping\n\n  \n:as alice\n:in #games\n!echo b", "Pong!\nb\n"},
		"BOM and CRLF":       {"\ufeff:as alice\r\necho a\r\n", "a\n"},
		"UTF-16":             {utf16, "界\n"},
		"long line":          {"echo " + long + "\nping\n", long + "\nPong!\n"},
		"endless line":       {strings.Repeat(long, 100) + "\nping\n", "That line is longer than 16 MiB, so it did not run.\nPong!\n"},
		"text as typed":      {"echo C:\\new  *a*\t@nobody <@9>\n", "C:\\new  *a*\t@nobody <@9>\n"},
		"mentions":           {"echo <@201> @Mods <#402>\n", "@alice @Mods #games\n"},
		"control characters": {"echo a\x1b[2J\x07\u009b\rb\n", `a\x1b[2J\x07\x9b\x0db` + "\n"},
		"another channel":    {"say #games hi\n", "[#games] hi\nPosted in #games.\n"},
		"DMs":                {":as alice\n:in dm\n:as dave\nsay #games hi\n", "`say` needs a server. It does not work in DMs.\n"},
		"roles": {
			":as bob\n:give bob admins\nsay #general a\n:take @bob @Admins\nsay #general b\n",
			"a\nPosted in #general.\nYou need basics.command.say to use say.\n",
		},
	} {
		if got := pipe(t, test.input); got != test.want {
			t.Errorf("%s: got %.200q, want %.200q", name, got, test.want)
		}
	}
}

func TestOwnCommands(t *testing.T) {
	for input, want := range map[string]string{
		":help":              ":as [NAME]",
		":":                  ":as [NAME]",
		":as":                "carol     203  @Mods",
		":in":                "a thread in #games",
		":roles":             "@Admins    301  dave (Administrator)",
		":as eve":            `There is no member "eve"; try operator, alice, bob, carol, dave.`,
		":in nowhere":        "try #general, #games",
		":in Community":      "Community is a category",
		":give alice":        "Usage: :give NAME ROLE.",
		":give alice Cooks":  "try Admins, Mods, Regulars",
		":take bob everyone": "All members have @everyone",
		":rolls":             "the nearest is :roles",
		":press Next":        `No button here is labelled "Next".`,
		":attach .":          "it is not a file",
		":attach missing":    "Cannot attach the file",
		":save":              "No bot has sent a file yet.",

		"pm add filter.chat * bob deny\n:as bob\nping": "(main deleted the message)",
	} {
		if got := pipe(t, input); !strings.Contains(got, want) {
			t.Errorf("%q gave %q, which lacks %q", input, got, want)
		}
	}
}

func TestFilesAndButtons(t *testing.T) {
	dir := t.TempDir()
	t.Chdir(dir)
	t.Setenv("HOME", dir)
	t.Setenv("USERPROFILE", dir)
	if err := os.WriteFile("my notes.txt", []byte("hi\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	got := pipe(t, ":attach my notes.txt\nmirror\n:press once more\n:save '~/copy.txt'\n:save\nmirror\n")
	want := "[file my notes.txt, 3 bytes]\nhi\n[Once more]\npressed\nSaved " + filepath.Join(dir, "copy.txt") + ".\nCannot save the file"
	if !strings.HasPrefix(got, want) || strings.Count(got, "[file") != 1 {
		t.Errorf("got %q", got)
	}
	if data, err := os.ReadFile("copy.txt"); string(data) != "hi\n" {
		t.Errorf("saved %q, %v", data, err)
	}
}

func TestSeveralBots(t *testing.T) {
	var out strings.Builder
	c := console.New(strings.NewReader("ping\n@two echo a\n@two say #games b\nprefix\n"), &out)
	router := newRouter(t, c,
		framework.BotOptions{Name: "one", Adapter: c.Pretend("one"), Plugins: []string{"mirror"}},
		framework.BotOptions{Name: "two", Adapter: c.Pretend("two"), Plugins: []string{"basics"}})
	err := c.Run(t.Context(), router)
	const want = "[two] Pong!\n[two] a\n[two in #games] b\n[two] Posted in #games.\n[one] "
	if got := out.String(); err != nil || !strings.HasPrefix(got, want) || strings.Count(got, "[two]") != 3 {
		t.Errorf("got %q, %v", got, err)
	}
}

// The bot here is on a server that the console does not own, as a real one is.
func TestOperatorOfRealBots(t *testing.T) {
	var posts []string
	remote := pretend.New(pretend.Watcher{Posted: func(p pretend.Post) error {
		posts = append(posts, p.ChannelID+" "+p.Text)
		return nil
	}})
	var out strings.Builder
	c := console.New(strings.NewReader("ping\nsay 402 a\n:in\n:in 7\n:in 100\nsay games b\n:in 403\necho <#403>\n:as alice\n:in dm\nsay 402 c\n"), &out)
	if err := c.Run(t.Context(), newRouter(t, c, framework.BotOptions{Name: "main", Adapter: remote.AddBot("main")})); err != nil {
		t.Fatal(err)
	}
	const want = "Pong!\n`say` needs a server. It does not work in DMs.\n100  Pretend Server\n" +
		"No bot of this process sees a server or channel \"7\"; :in alone lists the servers.\n" +
		"Posted in #games.\n#announcements\n" +
		":as is for the pretend server of `usher console`; here you are the operator of real bots.\n" +
		"`say` needs a server. It does not work in DMs.\n"
	if got := out.String(); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	if len(posts) != 1 || posts[0] != "402 b" {
		t.Errorf("posted %q", posts)
	}
}

func TestHowRunEnds(t *testing.T) {
	silent, feed := io.Pipe()
	defer feed.Close()
	closed, out := io.Pipe()
	closed.Close()
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for name, test := range map[string]struct {
		ctx  context.Context
		in   io.Reader
		want error
	}{
		"quit":          {t.Context(), strings.NewReader(":quit\nping\n"), console.ErrQuit},
		"context":       {stopped, silent, nil},
		"broken input":  {t.Context(), io.MultiReader(strings.NewReader("echo half a li"), iotest.ErrReader(io.ErrNoProgress)), io.ErrNoProgress},
		"broken output": {t.Context(), io.MultiReader(strings.NewReader("ping\n"), silent), io.ErrClosedPipe},
	} {
		c := console.New(test.in, out)
		if err := c.Run(test.ctx, pretendRouter(t, c)); !errors.Is(err, test.want) {
			t.Errorf("%s: got %v, want %v", name, err, test.want)
		}
	}
}
