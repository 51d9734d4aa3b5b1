package editor_test

import (
	"context"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/basics"
	"github.com/usher-bot/usher/storage"
)

const (
	ping = "basics.command.ping"
	say  = "basics.command.say"
)

// TestInChromium holds all the tests that need the browser, which starts once.
func TestInChromium(t *testing.T) {
	browser := chromium(t)
	for _, test := range []struct {
		name string
		run  func(context.Context, *testing.T)
	}{
		{"draft, preview, apply and undo", draftApplyUndo},
		{"the pretend server needs no config", pretendServer},
		{"a used link and an expired one", deadLinks},
		{"another server's pages", anotherServer},
		{"a demoted member", demotedMember},
		{"another site", anotherSite},
		{"a role named as markup", markupInNames},
		{"by keyboard alone", byKeyboard},
		{"the largest server", largestServer},
		{"every page", everyPage},
	} {
		t.Run(test.name, func(t *testing.T) { test.run(browser, t) })
	}
}

func homeOf(link string) string {
	home, _, _ := strings.Cut(link, "enter#")
	return home
}

func draftApplyUndo(browser context.Context, t *testing.T) {
	store, err := storage.OpenBadger(t.TempDir(), storage.Options{})
	must(t, err)
	t.Cleanup(func() { must(t, store.Close()) })
	r, b := newRig(t, rigOptions{store: store}), newTab(browser, t)
	b.signIn(r.link(dave))
	wantNo(t, evaluate[string](b, "location.href"), "#")

	// Three quick clicks on one cell come to nothing.
	other := chromedp.Click(chromedp.CSS(cellAt(ping, "role:"+mods)))
	b.do(other, other, other, chromedp.Click(chromedp.CSS(cellAt(ping, "role:"+regulars))), chromedp.Click(chromedp.CSS(cellAt(say, "role:"+helpers))))
	b.await(cellAt(say, "role:"+helpers), "in the draft")
	b.await("#draftbar", "2 changes in your draft")
	want(t, r.say(bob, "ping"), "Pong")

	b.press("#draftbar a")
	want(t, b.text(), "@Regulars would lose ping everywhere", "@Helpers would gain say everywhere")
	b.press("button[value=apply]")
	want(t, b.text(), "Saved as change 1.", "Change 1 by @dave")
	wantNo(t, b.text(), "in your draft", "Change 2")
	wantNo(t, r.say(bob, "ping"), "Pong")
	want(t, r.say(alice, "ping"), "Pong")

	b.press(`a[href="undo?entry=1"]`)
	want(t, b.text(), "@Regulars would gain ping everywhere")
	b.press("button[value=apply]")
	want(t, r.say(bob, "ping"), "Pong")
	if rules := r.rules(); len(rules) > 0 {
		t.Errorf("one undo left %v", rules)
	}

	home := evaluate[string](b, "location.href")
	b.press("header button")
	if status := b.open(home); status != http.StatusForbidden {
		t.Errorf("after signing out, the status is %d", status)
	}
}

func pretendServer(browser context.Context, t *testing.T) {
	s, b := bottest.New(t, basics.Plugin{}), newTab(browser, t)
	link := linkIn(s.As("dave").Slash("pm editor", nil).Text())
	want(t, link, "http://127.0.0.1:")
	b.signIn(link)
	want(t, b.text(), "Pretend Server", "@Regulars", "ping")
}

func deadLinks(browser context.Context, t *testing.T) {
	r, first, second := newRig(t, rigOptions{}), newTab(browser, t), newTab(browser, t)
	used := r.link(dave)
	second.open(used) // to look spends nothing
	r.clock.advance(10*time.Minute - time.Second)
	if status := first.signIn(used); status != http.StatusOK {
		t.Fatalf("a link that was only fetched gives %d", status)
	}
	second.press("button.primary")
	want(t, second.text(), "This link has been used, or has expired.")

	expired := r.link(dave)
	r.clock.advance(10 * time.Minute)
	second.open(homeOf(expired) + "grid") // or only the part after the # would change
	second.signIn(expired)
	want(t, second.text(), "This link has been used, or has expired.")
	second.open(homeOf(expired) + "grid")
	want(t, second.text(), "You are not signed in")
}

func anotherServer(browser context.Context, t *testing.T) {
	r, b := newRig(t, rigOptions{}), newTab(browser, t)
	link := r.link(dave)
	b.signIn(strings.Replace(link, guild, otherGuild, 1))
	want(t, b.text(), "This link has been used, or has expired.")
	b.signIn(link)
	for _, page := range allPages() {
		if status := b.open(strings.Replace(homeOf(link), guild, otherGuild, 1) + page); status != http.StatusForbidden {
			t.Errorf("%s gives %d", page, status)
		}
		wantNo(t, b.text(), "Elsewhere")
	}
}

func demotedMember(browser context.Context, t *testing.T) {
	r, b := newRig(t, rigOptions{}), newTab(browser, t)
	r.setUp("pm allow system.command.pm.* @Mods")
	b.signIn(r.link(carol))
	b.do(chromedp.Click(chromedp.CSS(cellAt(ping, "role:"+regulars))))
	b.await("#draftbar", "1 change")
	b.press("#draftbar a")
	r.platform.demote(carol)
	b.press("button[value=apply]")
	want(t, b.text(), "You may no longer read this server's rules")
	want(t, r.say(bob, "ping"), "Pong")
}

// The other site differs only in its port, so the browser does send it the cookie.
func anotherSite(browser context.Context, t *testing.T) {
	r, b := newRig(t, rigOptions{}), newTab(browser, t)
	link := r.link(dave)
	home := homeOf(link)
	b.signIn(link)
	site := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		fmt.Fprintf(w, `<!doctype html><form method="post" action="%splugins"><input name="do" value="disable">
			<input name="thing" value="basics"><input name="bot" value="main"><button>Win a prize</button></form>`, home)
	}))
	defer site.Close()
	b.open(site.URL)
	if status := b.press("button"); status != http.StatusForbidden {
		t.Errorf("the other site's form gives %d", status)
	}
	want(t, r.say(bob, "ping"), "Pong")

	b.open(home + "plugins")
	b.press("#plugin-basics [role=switch]")
	wantNo(t, r.say(bob, "ping"), "Pong")
}

func markupInNames(browser context.Context, t *testing.T) {
	const name = "<img src=x onerror=alert(1)>"
	p := newPlatform()
	g := p.guilds[guild]
	g.Name, g.Roles[2].Name, g.Channels[2].Name = name, name, name
	p.members[dave] = framework.Member{ID: dave, Name: name, Roles: []string{admins}}
	r, b := newRig(t, rigOptions{platform: p}), newTab(browser, t)
	role := "role:" + helpers
	r.setUp("pm allow system.command.pm.* "+role, "pm deny ping "+role+" <#"+games+">", `pm group create vips --display "`+name+`"`, "pm group add vips "+role,
		"plugin set greeter text "+name)
	link := r.link(dave)
	b.signIn(link)
	b.do(chromedp.Click(chromedp.CSS(cellAt(say, role))))
	b.await("#draftbar", "1 change")
	for _, page := range append(allPages(), "why?node=ping&place="+games+"&who="+role) {
		b.open(homeOf(link) + page)
		want(t, b.text(), name)
		if n := evaluate[int](b, `document.querySelectorAll("[onerror], img[src=x]").length`); n > 0 {
			t.Errorf("%s has %d elements that a name made", page, n)
		}
	}
	want(t, b.text(), "for a member with only @"+name+" in #"+name)
	b.mu.Lock()
	defer b.mu.Unlock()
	if len(b.alerts) > 0 {
		t.Errorf("a name ran as a script: %q", b.alerts)
	}
}

func byKeyboard(browser context.Context, t *testing.T) {
	r, b := newRig(t, rigOptions{}), newTab(browser, t)
	link := r.link(dave)
	b.open(link)
	tabTo := func(selector string) {
		t.Helper()
		for range 30 {
			if evaluate[bool](b, fmt.Sprintf("document.activeElement.matches(%q)", selector)) {
				return
			}
			b.do(chromedp.KeyEvent(kb.Tab))
		}
		t.Fatalf("the Tab key does not reach %s", selector)
	}
	tabTo("button")
	b.load(chromedp.KeyEvent(kb.Enter))
	b.open(homeOf(link) + "grid?q=basics.command.ping")
	tabTo("td button")
	b.do(chromedp.KeyEvent(kb.ArrowRight + kb.ArrowRight + kb.ArrowRight + " "))
	b.await(cellAt(ping, "role:"+regulars), "in the draft")
	b.do(chromedp.KeyEvent(kb.Tab)) // the grid is one stop
	b.load(chromedp.KeyEvent(kb.Enter))
	tabTo("button[value=apply]")
	b.load(chromedp.KeyEvent(kb.Enter))
	wantNo(t, r.say(bob, "ping"), "Pong")

	b.open(homeOf(link) + "rules")
	tabTo("summary")
	b.do(chromedp.KeyEvent(kb.Enter + kb.Tab + "b" + kb.Tab + kb.Tab + "alice"))
	b.load(chromedp.KeyEvent(kb.Enter))
	b.press("#draftbar a")
	want(t, b.text(), "New rule: block @alice everywhere")
}

func largestServer(browser context.Context, t *testing.T) {
	r, b := largestRig(t), newTab(browser, t)
	b.signIn(r.link(dave))
	b.fill("input[name=who]", "role 249")
	b.fill("input[name=q]", "c29")
	b.press("form[role=search] button")
	cell := cellAt("bulk.command.c299", "role:"+bulkRole(249))
	b.do(chromedp.Click(chromedp.CSS(cell)))
	b.await(cell, "in the draft")
	b.press("#draftbar a")
	want(t, b.text(), "@role 249 would gain c299 everywhere")
}
