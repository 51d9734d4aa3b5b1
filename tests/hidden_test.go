package tests

import (
	"slices"
	"strings"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func TestAnObfuscatedChannelIsNotBelieved(t *testing.T) {
	w := newWorld(t)
	office := w.addChannel("office", fake.Category, nil)
	staff := w.addChannel("staff", fake.Text, office)
	staff.Overwrite(w.botRole.ID, 0, fake.ViewChannel)
	w.startWithSlash()
	admin, alice := w.as(w.admin), w.as(w.alice)

	rule := admin.askf("!pm add basics.command.ping %s * deny", staff.Mention()).wantWithout("hidden_").ruleNumber()
	admin.ask("!pm list").want("cannot see", staff.Mention()).wantWithout("hidden_").wantWithout("deleted")
	alice.in(staff).slash("ping", nil).wantRefusal("basics.command.ping")
	admin.askf("!pm remove single %d", rule).want("Removed")
	alice.in(staff).slash("ping", nil).want("Pong")

	admin.askf("!pm add basics.command.ping %s * deny", office.Mention()).want("rule")
	alice.in(staff).slash("ping", nil).wantRefusal("basics.command.ping")

	for _, typed := range []string{"", "_", "#", "hid"} {
		offered := admin.awaitAnswer(admin.call("pm add", fake.Args{"place": fake.Typing(typed)}), fake.Suggested).Choices
		if slices.ContainsFunc(offered, func(c fake.Choice) bool { return strings.Contains(c.Name, "hidden_") || c.Name == "#" }) {
			t.Errorf("for %q, completion offers %v", typed, offered)
		}
	}
	admin.ask("!pm add basics.command.ping #___hidden___ * deny").wantWithout("Added")

	admin.askf("!pm add basics.command.say * %s allow", w.alice.Mention()).want("rule")
	alice.askf("!say %s hello", staff.Mention()).want("View Channel").wantWithout("You cannot")
	staff.Overwrite(w.botRole.ID, 0, 0)
	alice.askf("!say %s hello", staff.Mention()).want("Posted")
	alice.in(staff).next().wantExactly("hello")
}

func TestOnlyAnUnknownChannelIsCalledDeleted(t *testing.T) {
	w := newWorld(t)
	secret, gone := w.general.AddPrivateThread("secret", w.admin, w.alice), w.addChannel("gone", fake.Text, nil)
	p := w.startWithSlash()
	admin := w.as(w.admin)
	admin.in(secret).slash("pm add", fake.Args{"node": "basics.command.ping", "place": secret.Mention(), "who": "*", "value": "deny"}).want("rule 1")
	p.stop() // and with that, forget what the interaction told of the thread

	w.start()
	admin.ask("!pm list").want("cannot see", secret.Mention()).wantWithout("deleted")
	w.wantRefused(50001)
	w.as(w.alice).in(secret).slash("ping", nil).wantRefusal("basics.command.ping")

	admin.askf("!pm add basics.command.ping %s * deny", gone.Mention()).want("rule 2")
	gone.Delete()
	admin.ask("!pm list").want("deleted")
}
