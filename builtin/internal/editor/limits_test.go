package editor_test

import (
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"
)

func TestEveryAnswerHasTheDefences(t *testing.T) {
	c := newRig(t, rigOptions{}).signIn(dave)
	for _, path := range append(allPages(), "enter", "nothing", "../../static/editor.js") {
		header := c.get(path).header
		want(t, header.Get("Content-Security-Policy"), "default-src 'none'", "script-src 'self';", "frame-ancestors 'none'")
		want(t, header.Get("X-Frame-Options")+header.Get("X-Content-Type-Options")+header.Get("Cache-Control"), "DENY", "nosniff", "no-store")
	}
}

func TestOversizeRequestsAreRefused(t *testing.T) {
	c := newRig(t, rigOptions{}).signIn(dave)
	c.post("rules", "do", "rule", "node", strings.Repeat("a", 64<<10)).is(http.StatusBadRequest, "larger than 64 KiB")
	c.get("rules?q="+strings.Repeat("a", 4001)).is(http.StatusUnprocessableEntity, "4000 characters at most")
	c.get("rules?q=" + strings.Repeat("a", 4000)).is(http.StatusOK)
}

func TestAMembersRate(t *testing.T) {
	r := newRig(t, rigOptions{})
	r.setUp("pm allow system.command.pm.list @Mods")
	c, other := r.signIn(dave), r.signIn(carol)
	for range 99 { // signing in took one
		c.get("log").is(http.StatusOK)
	}
	c.get("log").is(http.StatusTooManyRequests)
	other.get("log").is(http.StatusOK)
	r.clock.advance(time.Second)
	c.get("log").is(http.StatusOK)
}

func TestAGuesserUsesUpOnlyTheirOwnAllowance(t *testing.T) {
	r := newRig(t, rigOptions{})
	c, secret := newClient(t, r.link(dave))
	guess := func(claimed string) answer {
		request := c.request(http.MethodPost, "enter", "secret", "A")
		request.Header.Set("X-Forwarded-For", claimed+", 192.0.2.1") // the proxy adds the last
		return c.do(request)
	}
	for i := range 30 {
		guess("192.0.2." + strconv.Itoa(i)).is(http.StatusForbidden)
	}
	guess("192.0.2.99").is(http.StatusTooManyRequests)
	c.post("enter", "secret", secret).is(http.StatusOK)
}

func TestADraftHasALimit(t *testing.T) {
	r := largestRig(t)
	c := r.signIn(dave)
	add := func(nodes string, role int) answer {
		return c.post("rules", "do", "rule", "value", "deny", "node", nodes, "who", "role:"+bulkRole(role), "place", general)
	}
	var names []string
	for i := range 50 {
		names = append(names, "c"+strconv.Itoa(i))
	}
	r.say(dave, "pm reset")
	for role := range 4 {
		add("{"+strings.Join(names, ",")+"}", role).is(http.StatusOK)
	}
	add("c1", 4).is(http.StatusUnprocessableEntity, "A draft holds 200 changes at most", "200 changes in your draft")
	c.apply().is(http.StatusOK, "Saved as change")
	if n := len(r.rules()); n != 200 {
		t.Errorf("%d rules were saved", n)
	}
}

func TestASixthLinkEndsOnlyTheOldest(t *testing.T) {
	r := newRig(t, rigOptions{})
	var links []string
	for range 6 {
		r.clock.advance(time.Minute)
		links = append(links, r.link(dave))
	}
	c, secret := newClient(t, links[0])
	c.post("enter", "secret", secret).is(http.StatusForbidden)
	signIn(t, links[1])
}

func TestAPreviewCountsWhatItLeavesOut(t *testing.T) {
	r := largestRig(t)
	preview := r.signIn(dave).get("undo?entry=1").is(http.StatusOK, "Gains and losses not shown")
	if n := strings.Count(preview.html, `<li class="effect">`); n != 200 {
		t.Errorf("it has %d lines", n)
	}
}
