package editor_test

import (
	"net/http"
	"testing"
	"time"
)

func TestAStalePreviewAppliesNothingAndKeepsTheDraft(t *testing.T) {
	r := newRig(t, rigOptions{})
	c := r.signIn(dave)
	c.click("deny", ping, "*")
	preview := c.get("draft")
	r.setUp("pm allow say @Mods")
	fresh := c.applyAs("draft", preview).is(http.StatusConflict, "The rules have changed since your preview", "New rule")
	want(t, r.say(bob, "ping"), "Pong")

	c.click("allow", say, "*") // as in another tab
	c.applyAs("draft", fresh).is(http.StatusConflict, "Your draft has changed")
	c.post("draft", "do", "apply", "digest", c.get("draft").field("digest")).is(http.StatusConflict)
	want(t, r.say(bob, "ping"), "Pong")

	last := c.get("draft")
	c.applyAs("draft", last).is(http.StatusOK, "Saved as change 2.")
	c.applyAs("draft", last).is(http.StatusConflict)
	wantNo(t, r.say(bob, "ping"), "Pong")

	undo := c.get("undo?entry=2")
	r.setUp("pm deny echo")
	c.applyAs("undo?entry=2", undo).is(http.StatusConflict)
}

func TestTheGuardHoldsADelegate(t *testing.T) {
	r := newRig(t, rigOptions{})
	r.setUp("pm allow system.command.pm.* @Mods")
	c := r.signIn(carol)
	c.click("deny", ping, "role:"+regulars)
	revision := c.get("draft").field("revision")
	c.click("allow", say, "role:"+mods)
	preview := c.get("draft").is(http.StatusOK, "basics.command.say")
	wantNo(t, preview.html, `value="apply"`)
	c.post("draft", "do", "apply", "revision", revision, "digest", preview.field("digest")).is(http.StatusUnprocessableEntity)
	if rules := r.rules(); len(rules) != 1 {
		t.Errorf("the rules are %v", rules)
	}

	c.click("inherit", say, "role:"+mods)
	c.apply().is(http.StatusOK, "Saved as change 2.")
	want(t, r.say(dave, "pm log"), "**Change 2** by <@"+carol+">")
}

func TestAPreviewWarns(t *testing.T) {
	r := newRig(t, rigOptions{})
	c := r.signIn(dave)
	c.click("allow", "system.command.pm.modify", "*")
	want(t, c.get("draft").html, `class="note warn"`)
}

func TestTheRuleForm(t *testing.T) {
	r := newRig(t, rigOptions{})
	c := r.signIn(dave)
	form := func(more ...string) []string {
		return append(more, "do", "rule", "value", "allow", "node", "say", "who", "@Mods", "place", games, "when", "bot=main", "meta", "limit=5")
	}
	for _, bad := range [][]string{{"for", "soonish"}, {"who", "nobody"}, {"when", "half"}, {"node", "a b"}} {
		want(t, c.post("rules", form(bad...)...).is(http.StatusUnprocessableEntity).html, bad[1], "limit=5")
	}
	c.post("rules", form("for", "2h")...).is(http.StatusOK, "1 change in your draft")
	c.apply().is(http.StatusOK)

	r.clock.advance(time.Hour)
	c.post("rules?edit=1", form("who", "@Helpers", "keep", "on")...).is(http.StatusOK)
	c.apply().is(http.StatusOK)
	want(t, r.say(dave, "pm list"), "<@&"+helpers+">", "<#"+games+">", "bot=main", "limit=5", "ends in 1")

	c.post("rules", "do", "remove", "thing", "1").is(http.StatusOK)
	c.post("draft", "do", "drop", "step", c.get("draft").field("step")).is(http.StatusOK, "Your draft is empty.")
	c.post("rules", "do", "remove", "thing", "1").is(http.StatusOK)
	c.apply().is(http.StatusOK)
	c.get("rules").is(http.StatusOK, "There are no rules yet")
}

func TestAGroupItsMembersAndItsRulesAreOneChange(t *testing.T) {
	r := newRig(t, rigOptions{})
	c := r.signIn(dave)
	draft := func(name string) {
		c.post("groups", "do", "create", "name", name, "priority", "5").is(http.StatusOK)
		c.post("groups", "do", "add", "thing", name, "who", "bob", "for", "1d").is(http.StatusOK)
		c.post("rules", "do", "rule", "value", "deny", "node", "ping", "who", "group:"+name).is(http.StatusOK)
	}
	draft("mistake")
	c.post("groups", "do", "delete", "thing", "mistake").is(http.StatusOK)
	c.get("draft").is(http.StatusOK, "Your draft is empty.")

	draft("quiet")
	c.post("groups", "do", "edit", "thing", "quiet", "display", "The quiet", "priority", "7").is(http.StatusOK)
	c.apply().is(http.StatusOK, "Saved as change 1.")
	wantNo(t, r.say(bob, "ping"), "Pong")
	c.get("groups?group=quiet").is(http.StatusOK, "The quiet", "priority 7", "@bob, ends in 1")

	r.platform.change(func() { delete(r.platform.members, bob) })
	c.post("groups", "do", "leave", "thing", "quiet", "who", "user:"+bob).is(http.StatusOK)
	c.apply().is(http.StatusOK)
	c.get("groups?group=quiet").is(http.StatusOK, "It has no members yet.")
	c.post("groups", "do", "delete", "thing", "quiet").is(http.StatusOK)
	wantNo(t, c.apply().is(http.StatusOK).text(), "in your draft")
	if rules := r.rules(); len(rules) > 0 {
		t.Errorf("the group left %v", rules)
	}
}
