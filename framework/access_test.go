package framework_test

import (
	"testing"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

func apply(t *testing.T, s *bottest.Server, rule permissions.Rule) {
	t.Helper()
	scope := permissions.Scope{Platform: "console", Guild: s.ID("guild")}
	if _, err := s.Permissions().Apply(t.Context(), scope, permissions.AddRule(rule), permissions.ApplyOptions{By: permissions.Request{Owner: true}}); err != nil {
		t.Fatal(err)
	}
}

func TestABlockSilencesWhatIsTypedAndAnswersInteractionsInPrivate(t *testing.T) {
	heard := map[string]bool{}
	s := bottest.New(t, open("p", func(h *framework.Host) {
		h.Command(does(named("menu"), func(c *framework.Context) error {
			_, err := c.Respond(framework.Reply{Buttons: []framework.Button{{Label: "Go", Press: func(c *framework.Context) error { return c.Reply("went") }}}})
			return err
		}))
		h.Command(does(named("relay"), func(c *framework.Context) error {
			_, err := c.Post("401", framework.Reply{Text: "relayed"})
			return err
		}))
		h.Listen(framework.Listener{Handle: func(c *framework.Context) error {
			heard["screening"] = c.Check("p.command.menu").Allowed
			return nil
		}})
		h.Listen(framework.Listener{Node: "p.command.menu", Handle: func(*framework.Context) error { heard["by node"] = true; return nil }})
	}))
	alice := s.As("alice")
	alice.Say("!menu")
	apply(t, s, permissions.Rule{Node: "*", Place: s.ID("#general"), Block: true})
	clear(heard)
	for _, typed := range []string{"!menu", "!help", "!pm", "@main", "@main nope", "@main menuu"} {
		alice.Say(typed).Want("")
	}
	if !heard["screening"] || heard["by node"] {
		t.Errorf("a listener must judge without the block, and one with a node not hear: %v", heard)
	}
	for _, result := range []bottest.Result{alice.Slash("menu", nil), alice.Press("Go")} {
		if result.Want("You cannot use me here, as that has been blocked."); !result.Replies[0].Private {
			t.Error("the answer is public")
		}
	}
	alice.In("#games").Say("!relay").Want("You cannot use me in #general, as that has been blocked.")
	s.As("dave").Say("!relay").Want("relayed")
}

func TestHoldersOfAPermissionHaveANodeUntilARuleSaysOtherwise(t *testing.T) {
	grants := append(framework.ForHolders(framework.PermissionBanMembers, "p.command.ban"), framework.ForHolders(0, "p.command.all")...)
	s := bottest.New(t, plugin{framework.Manifest{Name: "p", Grants: grants}, func(h *framework.Host) {
		h.Command(says(adminTier("ban"), "banned"))
		h.Command(says(named("all"), "all"))
	}})
	carol := s.As("carol")
	carol.Say("!ban").Want("banned")
	carol.Say("!all").WantContains("You need")
	carol.In("dm").Say("ban").WantContains("You need")
	s.As("alice").Say("!ban").WantContains("You need")
	apply(t, s, permissions.Rule{Node: "p.command.ban", Subject: permissions.Subject{Kind: permissions.SubjectRole, ID: s.ID("Mods")}})
	carol.Say("!ban").WantContains("You need")
}

func TestADMReachesNoServersMessages(t *testing.T) {
	s := bottest.New(t, with("p", framework.Typed(named("quote"), func(c *framework.Context, a struct{ Channel, ID string }) error {
		m, err := c.FetchMessage(a.Channel, a.ID)
		if err != nil {
			return err
		}
		return c.Reply(m.Text)
	})))
	s.As("bob").Say("secret")
	quote := "!quote " + s.ID("#general") + " " + s.Messages("#general")[0].ID
	s.As("alice").Say(quote).Want("secret")
	s.As("alice").In("dm").Say(quote).Want("That works in a server only.")
}
