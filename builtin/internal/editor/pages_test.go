package editor_test

import (
	"net/http"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
)

func TestACellSaysWhenceItsAnswerComes(t *testing.T) {
	r := newRig(t, rigOptions{})
	r.setUp("pm deny ping", "pm allow ping @Regulars #games", "pm allow tags.* @Helpers", "pm deny echo Community", "pm block @Mods #chess")
	grid := r.signIn(dave).get("grid?place=" + chess).is(http.StatusOK)
	for _, c := range []struct{ node, who, want string }{
		{ping, "*", "✕ No ↳ whole server"},
		{ping, "role:" + helpers, "✕ No ↳ everyone"},
		{ping, "role:" + regulars, "✓ Yes ↳ #games"},
		{ping, "role:" + mods, "✕ No ↳ a block"},
		{ping, "role:" + admins, "✓ Yes admin"},
		{"tags.manage", "role:" + helpers, "✓ Yes ↳ tags.*"},
		{"basics.command.echo", "*", "✕ No ↳ Community"},
		{"basics.command.roll", "*", "✓ Yes default"},
		{say, "*", "✕ No no rule"},
	} {
		if got := grid.cell(c.node, c.who); got != c.want {
			t.Errorf("%s for %s is %q, want %q", c.node, c.who, got, c.want)
		}
	}
	want(t, r.signIn(dave).get("grid?place="+games).cell(ping, "role:"+regulars), "✓ Yes rule 2")
}

func TestWhyGivesTheWinnerAndTheLosers(t *testing.T) {
	r := newRig(t, rigOptions{})
	r.setUp("pm deny ping", "pm allow ping @Regulars #games")
	c := r.signIn(dave)
	c.get("why?who=bob&node=ping&place="+chess).is(http.StatusOK, "✓ Allowed", "rule 2", "Rules that lost", "rule 1", "lost because")
	c.get("why?who=nobody&node=ping").is(http.StatusOK, "For a member, give a mention or an ID.")
}

func TestRulesAreSearched(t *testing.T) {
	r := newRig(t, rigOptions{})
	r.setUp("pm deny ping @Mods #games", "pm allow say bob --for 2h", "pm block alice", "pm allow echo --when bot=main")
	c := r.signIn(dave)
	for query, number := range map[string]string{
		"q=mods+games": "1", "q=bob": "2", "kind=ending": "2", "kind=block": "3", "kind=conditional": "4", "q=bot%3Dmain": "4",
	} {
		page := c.get("rules?" + query).is(http.StatusOK).html
		for _, other := range []string{"1", "2", "3", "4"} {
			if row := `id="rule-` + other + `"`; other == number {
				want(t, page, row)
			} else {
				wantNo(t, page, row)
			}
		}
	}
}

func TestNoPageNamesAHiddenChannel(t *testing.T) {
	const hidden = "<#" + secret + ">"
	p := newPlatform()
	p.guilds[guild].Channels = append(p.guilds[guild].Channels, framework.Channel{ID: "7", Name: "obscured", Hidden: true})
	r := newRig(t, rigOptions{platform: p})
	r.setUp("pm allow ping @Regulars "+hidden, "pm allow system.command.pm.* @Mods", "pm allow system.command.plugin.* @Mods",
		"pm allow tags.manage "+hidden, "pm deny echo @Helpers "+hidden, "plugin set greeter channel "+hidden, "plugin set greeter quiet "+hidden)
	seenBy := func(user string) (all string) {
		c := r.signIn(user)
		c.click("deny", ping, "*").is(http.StatusOK) // whose preview has an exception for the channel
		c.post("rules", "do", "remove", "thing", "5").is(http.StatusOK)
		for _, page := range append(allPages(), "rules?edit=1", "grid?place="+secret, "why?node=ping&who=bob", "why?node=ping&who=bob&place="+secret) {
			text := c.get(page).html
			if user == dave && page != "groups" {
				want(t, text, "plotting")
			}
			all += text
		}
		return all + c.post("rules", "do", "rule", "value", "deny", "node", "roll", "who", "*", "place", secret).html + c.apply().html
	}
	wantNo(t, seenBy(carol), "plotting", "obscured")
	r.say(dave, "pm undo --by carol")
	wantNo(t, seenBy(dave), "obscured")

	c := r.signIn(carol)
	c.get("rules").is(http.StatusOK, "a private channel")
	c.get("rules?q=plotting").is(http.StatusOK, "No rule matches")
	c.get("grid?place="+secret).is(http.StatusUnprocessableEntity, "no channel of this server that you can view")
	c.post("plugins", "do", "set", "thing", "greeter.channel", "value", "#plotting").is(http.StatusUnprocessableEntity)
}

func TestAReaderChangesNothing(t *testing.T) {
	r := newRig(t, rigOptions{})
	r.setUp("pm allow system.command.pm.list @Mods")
	c := r.signIn(carol)
	for _, page := range []string{"grid", "rules", "groups", "log", "audit"} {
		wantNo(t, c.get(page).is(http.StatusOK).html, `name="cell"`, `<button class="primary"`, `value="remove"`, "undo?entry", "/why", "/plugins")
	}
	for page, node := range map[string]string{"why": "pm.check", "plugins": "plugin.list", "draft": "pm.modify", "undo?entry=1": "pm.modify"} {
		c.get(page).is(http.StatusForbidden, "You need system.command."+node)
	}
	for page, actions := range map[string][]string{
		"grid": {"cell"}, "rules": {"rule", "remove"}, "groups": {"create", "edit", "delete", "add", "leave"},
		"audit": {"remove", "leave"}, "draft": {"apply"}, "undo?entry=1": {"apply"},
	} {
		for _, do := range actions {
			c.post(page, "do", do, "thing", "1").is(http.StatusForbidden, "You need system.command.pm.modify")
		}
	}
}

func TestPluginsNeedTheNodesOfChat(t *testing.T) {
	r := newRig(t, rigOptions{})
	r.setUp("pm allow system.command.pm.* @Mods", "pm allow system.command.plugin.list @Mods", "plugin set greeter text Howdy")
	c := r.signIn(carol)
	wantNo(t, c.get("plugins").is(http.StatusOK, "greeter").html, "Howdy")
	r.setUp("pm allow system.command.plugin.settings @Mods")
	want(t, c.get("plugins").html, "Howdy")
	for _, step := range []struct{ do, thing, command, shows string }{
		{"disable", "basics", "plugin list", "`basics` is off"},
		{"enable", "basics", "plugin list", "`basics` is on"},
		{"set", "greeter.times", "plugin settings greeter", "`times` is `2`"},
		{"reset", "greeter.times", "plugin settings greeter", "`times` is `1`"},
	} {
		r.clock.advance(time.Minute)
		form := []string{"do", step.do, "thing", step.thing, "bot", "main", "value", "2"}
		c.post("plugins", form...).is(http.StatusForbidden, "You need system.command.plugin."+step.do)
		wantNo(t, r.say(dave, step.command), step.shows)
		r.setUp("pm allow system.command.plugin." + step.do + " @Mods")
		c.post("plugins", form...).is(http.StatusOK, "Saved.")
		want(t, r.say(dave, step.command), step.shows)
	}
}

func TestSettingsOfEachKind(t *testing.T) {
	r := newRig(t, rigOptions{})
	c := r.signIn(dave)
	set := func(key string, values ...string) answer {
		form := []string{"do", "set", "thing", "greeter." + key}
		for _, value := range values {
			form = append(form, "value", value)
		}
		return c.post("plugins", form...)
	}
	set("channel", "<#"+games+">").is(http.StatusOK)
	set("ping", "on").is(http.StatusOK)
	set("quiet", "<#"+general+">", "<#"+games+">").is(http.StatusOK)
	set("words", "good \"morning\"\r\n\r\na\\b").is(http.StatusOK)
	want(t, set("times", "77").is(http.StatusUnprocessableEntity).html, `value="77"`)
	want(t, r.say(dave, "plugin settings greeter"), "`channel` is <#"+games+">", "`ping` is `on`",
		"`quiet` is <#"+general+">, <#"+games+">", "`words` is `good \"morning\"`, `a\\b`", "`times` is `1`")
	set("quiet").is(http.StatusOK)
	want(t, r.say(dave, "plugin settings greeter"), "`quiet` is not set")
	for _, name := range []string{"system", "nothing"} {
		c.post("plugins", "do", "disable", "thing", name, "bot", "main").is(http.StatusUnprocessableEntity)
	}
}

func TestABrowserThatAsksForChineseGetsIt(t *testing.T) {
	c := newRig(t, rigOptions{}).signIn(dave)
	request := c.request(http.MethodGet, "grid")
	request.Header.Set("Accept-Language", "zh-CN,zh;q=0.9,en;q=0.8")
	want(t, c.do(request).is(http.StatusOK, "✓ 可以").html, `<html lang="zh-CN">`)
}
