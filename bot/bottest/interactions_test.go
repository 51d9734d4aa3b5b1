package bottest_test

import (
	"errors"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
)

const tryNode = "probe.command.try"

// bothWays runs a test on a new server for each way to call the command try.
func bothWays(t *testing.T, plugin framework.Plugin, test func(t *testing.T, s *bottest.Server, try func(bottest.Chat) bottest.Result)) {
	t.Helper()
	for name, try := range map[string]func(bottest.Chat) bottest.Result{
		"prefix": func(c bottest.Chat) bottest.Result { return c.Say("!try") },
		"slash":  func(c bottest.Chat) bottest.Result { return c.Slash("try", nil) },
	} {
		t.Run(name, func(t *testing.T) { test(t, bottest.New(t, plugin), try) })
	}
}

func plain(run func(*framework.Context) error) probe {
	return command(func(c *framework.Context, _ struct{}) error { return run(c) })
}

func picker(h *framework.Host) {
	var pick framework.Action[int]
	plain(func(c *framework.Context) error {
		_, err := c.Respond(framework.Reply{
			Buttons: []framework.Button{{Label: "Go", Emoji: "🚀", Action: pick.With(0)}},
			Selects: []framework.Select{
				{Action: pick.With(1), Placeholder: "Drink", Max: 2, Options: []framework.SelectOption{{Label: "Tea", Value: "t"}, {Label: "Milk"}}},
				{Action: pick.With(2), Placeholder: "Who", Kind: framework.SelectUsers},
				{Action: pick.With(3), Kind: framework.SelectRoles},
				{Action: pick.With(4), Kind: framework.SelectChannels},
			},
		})
		return err
	})(h)
	pick = framework.NewAction(h, "pick", tryNode, func(c *framework.Context, n int) error { return c.Replyf("%d %v", n, c.Selected) })
}

func TestComponentsOutlastARestart(t *testing.T) {
	bothWays(t, probe(picker), func(_ *testing.T, s *bottest.Server, try func(bottest.Chat) bottest.Result) {
		alice := s.As("alice")
		try(alice).Want("[Drink: Tea | Milk]\n[Who: @member]\n[Choose: @role]\n[Choose: #channel]\n[🚀 Go]")
		s.Restart(1000 * time.Hour)
		alice.Press("🚀").Want("0 []")
		alice.Choose("drink", "Tea", "milk").Want("1 [t Milk]")
		alice.Choose("Who").Want("2 []")
		alice.Choose("Who", "bob").Want("2 [202]")
		alice.Choose("", "@Mods").Want("3 [302]")
		alice.Choose("", "#games").Want("4 [402]")
		s.As("bob").Choose("", "Tea").WantContains("for someone else")
		s.As("dave").Say("!plugin off probe")
		alice.Press("Go").WantContains("off here")
	})
}

type application struct {
	Age    int                    `label:"Age" min:"13"`
	Why    string                 `label:"Why" arg:"why,rest"`
	Roles  []framework.Role       `label:"Roles"`
	Agreed bool                   `label:"Agreed" default:"off"`
	Files  []framework.Attachment `label:"Files"`
}

func apply(c *framework.Context) error {
	return framework.OpenForm(c, "Apply", application{Age: 18}, func(c *framework.Context, a application) error {
		return c.Replyf("%d %s %s %v %d", a.Age, a.Why, a.Roles[1].Name, a.Agreed, len(a.Files))
	})
}

// opened presses the button that stands in for a form, if there is one.
func opened(who bottest.Chat, result bottest.Result) bottest.Result {
	if result.Form == nil {
		return who.Press("Open the form")
	}
	return result
}

func TestARefusedValueKeepsTheRestOfAForm(t *testing.T) {
	bothWays(t, plain(apply), func(t *testing.T, s *bottest.Server, try func(bottest.Chat) bottest.Result) {
		alice, file := s.As("alice"), framework.File{Name: "a.txt", Data: []byte("a")}
		shown := opened(alice, try(alice))
		shown.Want("[form Apply]\n| Age: 18\n| Why:\n| Roles:\n| Agreed: off\n| Files:")
		if why := shown.Form.Fields[1]; why.Name != "why" || !why.Paragraph {
			t.Errorf("the second field is %+v", why)
		}
		alice.Submit(map[string]string{"age": "9", "why": "a\nb", "roles": "Mods, @Regulars", "agreed": "on"}, file, file).WantContains("at least 13")
		alice.Press("Edit the form").WantContains("Age: 9", "Roles: @Mods, @Regulars")
		alice.Submit(map[string]string{"age": "19"}).Want("19 a\nb Regulars true 2")
	})
}

func TestOnlyTheFirstAnswerToAnInteractionOpensAForm(t *testing.T) {
	alice := bottest.New(t, plain(apply)).As("alice")
	alice.Say("!try").Want("Apply\n[Open the form]")
	alice.Slash("try", nil).WantContains("[form Apply]")

	alice = bottest.New(t, plain(func(c *framework.Context) error { return errors.Join(c.Reply("First"), apply(c)) })).As("alice")
	alice.Slash("try", nil).Want("First\nApply\n[Open the form]")
}

func greet(c *framework.Context) error {
	name, err := c.Ask("Name?", time.Minute)
	if err != nil {
		return err
	}
	sure, err := c.Confirm("Sure?", time.Minute)
	if err != nil {
		return err
	}
	return c.Replyf("%s %v", name.Text, sure)
}

func TestQuestions(t *testing.T) {
	bothWays(t, plain(greet), func(t *testing.T, s *bottest.Server, try func(bottest.Chat) bottest.Result) {
		alice := s.As("alice")
		if got := try(alice).Outcome; got != framework.OutcomeWaiting {
			t.Errorf("the question ended in %q", got)
		}
		s.As("bob").Say("Bob").Want("")
		alice.In("#games").Say("Elsewhere").Want("")
		alice.Say("Ada").Want("Sure?\n[Yes] [No]")
		s.As("bob").Press("No").WantContains("someone else")
		alice.Press("Yes").WantContains("Ada true")
		try(alice)
		s.Advance(time.Minute).WantContains("no answer")
	})
}

func rightClicks(h *framework.Host) {
	h.Command(framework.MessageCommand(framework.Metadata{Name: "try", Label: "Quote", Description: "Quote it"},
		func(c *framework.Context, m framework.Message) error { return c.Reply(m.Sender.Name + ": " + m.Text) }))
	h.Command(framework.UserCommand(framework.Metadata{Name: "who", Description: "Name them", Node: tryNode},
		func(c *framework.Context, m framework.Member) error { return c.Replyf("%s %v", m.Name, m.Roles) }))
}

func TestRightClickCommands(t *testing.T) {
	s := bottest.New(t, probe(rightClicks))
	alice, said := s.As("alice"), s.As("carol").Say("hello").MessageID
	quoted := alice.RightClick(said, "Quote")
	quoted.Want("carol: hello")
	alice.Reply(said, "!try").Want("carol: hello")
	alice.Reply(quoted.Replies[0].ID, "!try").Want("main: carol: hello")
	alice.RightClick("@carol", "who").Want("carol [302]")
	alice.Reply(said, "!who").Want("carol [302]")
}

func TestAMemberWhoHasLostTheNodeIsRefused(t *testing.T) {
	once := plain(func(c *framework.Context) error {
		_, err := c.Respond(framework.Reply{Buttons: []framework.Button{{Label: "Go", Press: greet}}})
		return err
	})
	type step = func(bottest.Chat, bottest.Result) bottest.Result
	press := func(label string) step {
		return func(c bottest.Chat, _ bottest.Result) bottest.Result { return c.Press(label) }
	}
	say := func(text string) step {
		return func(c bottest.Chat, _ bottest.Result) bottest.Result { return c.Say(text) }
	}
	for name, test := range map[string]struct {
		plugin        probe
		before, after step
	}{
		"button":         {once, nil, press("Go")},
		"lasting button": {picker, nil, press("Go")},
		"select menu":    {picker, nil, func(c bottest.Chat, _ bottest.Result) bottest.Result { return c.Choose("", "Tea") }},
		"form":           {plain(apply), opened, func(c bottest.Chat, _ bottest.Result) bottest.Result { return c.Submit(nil) }},
		"answer":         {plain(greet), nil, say("Ada")},
		"typed yes":      {plain(greet), say("Ada"), say("yes")},
		"pressed yes":    {plain(greet), say("Ada"), press("Yes")},
		"message's menu": {rightClicks, say("hi"), func(c bottest.Chat, r bottest.Result) bottest.Result { return c.RightClick(r.MessageID, "Quote") }},
		"reply":          {rightClicks, say("hi"), func(c bottest.Chat, r bottest.Result) bottest.Result { return c.Reply(r.MessageID, "!try") }},
		"user's menu":    {rightClicks, nil, func(c bottest.Chat, _ bottest.Result) bottest.Result { return c.RightClick("@bob", "who") }},
	} {
		t.Run(name, func(t *testing.T) {
			bothWays(t, test.plugin, func(t *testing.T, s *bottest.Server, try func(bottest.Chat) bottest.Result) {
				alice := s.As("alice")
				result := try(alice)
				if test.before != nil {
					result = test.before(alice, result)
				}
				s.As("dave").Say("!pm add " + tryNode + " * alice deny")
				result = test.after(alice, result)
				if result.WantContains("You need " + tryNode); result.Outcome != framework.OutcomeDenied || len(result.Replies) != 1 {
					t.Errorf("it ended in %q, with %q", result.Outcome, result.Text())
				}
			})
		})
	}
}

func TestLanguages(t *testing.T) {
	language := plain(func(c *framework.Context) error { return c.Reply(c.Duration(time.Hour)) })
	alice := bottest.New(t, language).As("alice").Locale("zh-CN")
	alice.Slash("try", nil).Want("1小时")
	alice.Say("!try").Want("1h")

	alice = bottest.NewWith(t, bottest.Options{Plugins: []framework.Plugin{language}, Config: `language = "zh-CN"`}).As("alice")
	alice.Say("!try").Want("1小时")
	alice.Locale("en-US").Slash("try", nil).Want("1h")
}

func TestSettingsJobsAndPostingForAMember(t *testing.T) {
	type settings struct {
		Where framework.Channel `setting:"where" help:"Where to post"`
	}
	bothWays(t, probe(func(h *framework.Host) {
		all := framework.NewSettings[settings](h, nil)
		later := framework.NewJob(h, "later", func(s *framework.Scope, who framework.Member) error {
			c, err := s.As(who, "")
			if err == nil {
				_, err = c.Post(all.Get(s).Where.ID, framework.Reply{Text: "from " + who.Name})
			}
			if errors.Is(err, framework.ErrMayNotPost) {
				_, err = s.SendDM(who.ID, framework.Reply{Text: "refused"})
			}
			return err
		})
		plain(func(c *framework.Context) error {
			return later.Schedule(&c.Scope, c.Message.ID, h.Now().Add(time.Hour), c.Message.Sender)
		})(h)
	}), func(_ *testing.T, s *bottest.Server, try func(bottest.Chat) bottest.Result) {
		s.As("dave").Slash("plugin set", map[string]string{"name": "probe", "key": "where", "value": "#announcements"}).WantContains("#announcements")
		try(s.As("alice"))
		try(s.As("dave"))
		s.Restart(time.Minute)
		due := s.Advance(time.Hour)
		due.WantIn("#announcements", "from dave")
		due.WantIn("@alice", "refused")
		due.WantIn("@dave")

		s.AllowRole("#announcements", "everyone", framework.PermissionSendMessages)
		try(s.As("alice"))
		s.Advance(time.Hour).WantIn("#announcements", "from alice")
	})
}
