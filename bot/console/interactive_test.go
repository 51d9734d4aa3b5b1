package console_test

import (
	"errors"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

// desk has one of each kind of interaction.
type desk struct{}

func (desk) Manifest() framework.Manifest {
	return framework.Manifest{Name: "desk", Grants: framework.ForEveryone("desk.*")}
}

type order struct {
	Dish  string                 `label:"Dish" choices:"tea,soup"`
	Count int                    `label:"Count" min:"1" default:"1"`
	Note  string                 `label:"Note" arg:"note,rest,optional"`
	Where *framework.Channel     `label:"Where"`
	Files []framework.Attachment `label:"Files" arg:"files,optional"`
}

func (desk) Setup(h *framework.Host) error {
	command := func(name string, run func(*framework.Context) error) {
		h.Command(framework.Typed(framework.Metadata{Name: name, Description: "Try it"}, func(c *framework.Context, _ struct{}) error { return run(c) }))
	}
	var pick framework.Action[int]
	command("menu", func(c *framework.Context) error {
		_, err := c.Respond(framework.Reply{Selects: []framework.Select{
			{Action: pick.With(0), Placeholder: "Drink", Max: 2, Options: []framework.SelectOption{{Label: "Tea", Emoji: "🍵"}, {Label: "Milk"}, {Label: "Gin, dry"}}},
			{Action: pick.With(0), Placeholder: "Room", Kind: framework.SelectChannels, Min: 1},
		}})
		return err
	})
	pick = framework.NewAction(h, "pick", "desk.command.menu", func(c *framework.Context, _ int) error { return c.Replyf("%q", c.Selected) })
	command("order", func(c *framework.Context) error {
		return framework.OpenForm(c, "Order", order{}, func(c *framework.Context, o order) error {
			return c.Replyf("%d %s %q %v %d", o.Count, o.Dish, o.Note, o.Where != nil, len(o.Files))
		})
	})
	command("greet", func(c *framework.Context) error {
		answer, err := c.Ask("Name?", 0)
		if err != nil {
			return err
		}
		sure, err := c.Confirm("Sure?", 0)
		return errors.Join(err, c.Replyf("%s %v", answer.Text, sure))
	})
	h.Command(framework.MessageCommand(framework.Metadata{Name: "quote", Label: "Quote this", Description: "Quote it"},
		func(c *framework.Context, m framework.Message) error {
			return errors.Join(c.Reply(m.Text), c.React(m.ChannelID, m.ID, "👀"))
		}))
	h.Command(framework.UserCommand(framework.Metadata{Name: "hush", Description: "Time them out"},
		func(c *framework.Context, m framework.Member) error { return c.TimeOut(m.ID, time.Hour, "noise") }))
	tell := func(s *framework.Scope, text string) error {
		_, err := s.Send(pretend.GeneralID, framework.Reply{Text: text})
		return err
	}
	framework.On(h, func(s *framework.Scope, e framework.MemberJoined) error {
		return tell(s, s.T("joined %s %v", e.Member.Name, e.Pending))
	})
	framework.On(h, func(s *framework.Scope, e framework.MemberChanged) error { return tell(s, "changed "+e.Member.Name) })
	framework.On(h, func(s *framework.Scope, e framework.MemberLeft) error { return tell(s, "left "+e.Member.Name) })
	framework.On(h, func(s *framework.Scope, e framework.Reaction) error {
		return tell(s, s.T("%s %v", e.Emoji, !e.Removed))
	})
	return nil
}

const (
	menus     = "[Drink: 🍵 Tea | Milk | Gin, dry]\n[Room: #channel]\n"
	emptyForm = "[form Order]\n| Dish:\n| Count: 1\n| Note:\n| Where:\n| Files:\n"
)

// wantSession wants the output to be the parts, with any text between them.
func wantSession(t *testing.T, input, got string, parts ...string) {
	t.Helper()
	for i := range parts {
		parts[i] = regexp.QuoteMeta(parts[i])
	}
	if want := "^" + strings.Join(parts, ".*") + "$"; !regexp.MustCompile(want).MatchString(got) {
		t.Errorf("%q gave\n%s\nwant\n%s", input, got, want)
	}
}

func TestInteractionsInBothModes(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("a.txt", []byte("a"), 0o600); err != nil {
		t.Fatal(err)
	}
	for input, want := range map[string][]string{
		"menu\n:choose tea，Milk\n:choose gin, dry\n:choose\n:choose room: #games": {menus + "[\"Tea\" \"Milk\"]\n[\"Gin, dry\"]\n[]\n[\"402\"]\n"},
		"menu\n:choose rum\n:choose Room:":                                        {menus + "The menu [Drink", "does not offer \"rum\".\n", "takes 1 to 1 choices.\n"},
		":choose tea":                                                             {"There is no select menu here.\n"},
		"order\ntea\n\n:) a\\\n\\\nb\ngames\na.txt\\\na.txt":                      {emptyForm + "1 tea \":) a\\n\\nb\" true 2\n"},
		"order\ntea\n2\n\n\nmissing\na.txt":                                       {emptyForm + "Cannot attach the file", "\n2 tea \"\" false 1\n"},
		"order\ntea\n:cancel\nping":                                               {emptyForm + "Pong!\n"},
		"order\nsoup\n0\nhot\n#games\na.txt\n:press Edit the form\n\n3\n:keep\n:clear\n\n": {
			emptyForm + "**Count** must", "\n[Edit the form]\n[form Order]\n| Dish: soup\n| Count: 0\n| Note: hot\n| Where: #games\n| Files:\n3 soup \"hot\" false 1\n",
		},
		"greet\n!ping\nping\nno":            {"Name?\nPong!\nSure?\n[Yes] [No]\nping false\n"},
		"greet\nAda\n:press Yes\n:press No": {"Name?\nSure?\n[Yes] [No]\nSure?\n`Yes`\nAda true\nNo button here is labelled \"No\".\n"},
	} {
		wantSession(t, input, pipe(t, input), slices.Clone(want)...)

		var out strings.Builder
		c := console.New(strings.NewReader(":in 401\n"+input), &out)
		remote := framework.BotOptions{Name: "main", Adapter: pretend.New(pretend.Watcher{}).AddBot("main")}
		if err := c.Run(t.Context(), newRouter(t, c, remote)); err != nil {
			t.Fatal(err)
		}
		wantSession(t, "as the operator of real bots, "+input, out.String(), want...)
	}
}

func TestMembersAndTheirMessages(t *testing.T) {
	for input, want := range map[string][]string{
		"echo hi\n:reply main quote":                   {"hi\nhi\n(main reacted with 👀)\n👀 true\n"},
		"ping\n:rightclick operator quote THIS":        {"Pong!\nping\n(main reacted with 👀)\n👀 true\n"},
		"ping\n:react operator ⭐\n:unreact operator ⭐": {"Pong!\n⭐ true\n⭐ false\n"},
		"ping\n:react main star":                       {"Pong!\n\"star\" is no emoji", "\n"},
		":reply bob hi":                                {"@bob has written nothing here.\n"},
		":rightclick bob Ban":                          {"The right-click menu has no \"Ban\"; it has ", "Quote this", "\n"},
		":rightclick bob hush\n:as bob\nping":          {"(main timed out @bob for 1h: noise)\nchanged bob\n@bob is timed out for another ", "\n"},
		":join 小明 pending\n:as 小明\nping\n:accept 小明\nping\n:leave 小明\nping": {
			"joined 小明 true\n@小明 has not yet accepted the server's rules.\nchanged 小明\nPong!\nleft 小明\n@小明 is not in this server.\n",
		},
		":join bob\n:join <x>\n:join erin now\n:accept bob\n:leave operator": {
			"@bob is a member already", "\nA name begins", "\nUsage: ", "\n@bob is not pending", "\nThe owner cannot leave the server.\n",
		},
		":as bob\nmenu\n:as dave\npm add desk.command.menu * bob deny\n:as bob\n:choose tea": {menus, "\nYou need desk.command.menu to use this menu.\n"},
	} {
		wantSession(t, input, pipe(t, input), want...)
	}
}
