package editor_test

import (
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"regexp"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/usher-bot/usher/builtin"
	"github.com/usher-bot/usher/framework"
)

func TestWhoGetsNoLink(t *testing.T) {
	r := newRig(t, rigOptions{})
	r.setUp("pm allow system.command.pm.list @Mods", "pm allow system.command.pm.list @Regulars #general")
	for user, why := range map[string]string{
		alice: "You need system.command.pm.list", bob: "you hold it only in a part", erin: "I cannot send you a DM. Use `/pm editor`",
	} {
		answer := r.say(user, "pm editor")
		want(t, answer, why)
		wantNo(t, answer+r.platform.lastPost(dmOf(user)), "http")
	}
	want(t, newRig(t, rigOptions{web: new(builtin.Web)}).say(dave, "pm editor"), "The web editor is off.")
}

func TestALinkLetsInOneOfManyWhoRace(t *testing.T) {
	link := newRig(t, rigOptions{}).link(dave)
	var in atomic.Int32
	var racers sync.WaitGroup
	for range 10 {
		c, secret := newClient(t, link)
		racers.Go(func() {
			if c.post("enter", "secret", secret).status == http.StatusOK {
				in.Add(1)
			}
		})
	}
	if racers.Wait(); in.Load() != 1 {
		t.Errorf("%d got in", in.Load())
	}
}

func TestHowASessionEnds(t *testing.T) {
	for name, end := range map[string]func(*rig, *client){
		"eight hours pass": func(r *rig, c *client) {
			r.clock.advance(8*time.Hour - time.Second)
			c.get("log").is(http.StatusOK)
			r.clock.advance(time.Second)
		},
		"the member signs out": func(_ *rig, c *client) { c.post("leave").is(http.StatusOK, "Signed out") },
		"they end it in chat":  func(r *rig, _ *client) { r.say(carol, "pm editor --end") },
		"they open five more": func(r *rig, _ *client) {
			for range 5 {
				r.clock.advance(time.Minute)
				r.signIn(carol)
			}
		},
		"they are demoted": func(r *rig, _ *client) {
			r.platform.demote(carol)
			r.clock.advance(3 * time.Second)
		},
		"they leave": func(r *rig, _ *client) {
			r.platform.change(func() { delete(r.platform.members, carol) })
			r.clock.advance(3 * time.Second)
		},
		"they are blocked": func(r *rig, _ *client) { r.setUp("pm block carol") },
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, rigOptions{})
			r.setUp("pm allow system.command.pm.list @Mods")
			c, other := r.signIn(carol), r.signIn(dave)
			kept := c.cookie()
			end(r, c)
			c.getWith(kept, "log").is(http.StatusForbidden)
			if name != "eight hours pass" {
				other.get("log").is(http.StatusOK)
			}
		})
	}
}

func TestEndingInChatSpendsTheLinksToo(t *testing.T) {
	r := newRig(t, rigOptions{})
	c, secret := newClient(t, r.link(dave))
	r.say(dave, "pm editor --end")
	c.post("enter", "secret", secret).is(http.StatusForbidden)
}

func TestACookieOpensOneServer(t *testing.T) {
	r := newRig(t, rigOptions{})
	c := r.signIn(dave)
	cookie := c.cookie()
	c.home = strings.Replace(c.home, guild, otherGuild, 1)
	c.getWith(cookie, "grid").is(http.StatusForbidden, "You are not signed in to this server")
	c.home = strings.Replace(c.home, otherGuild, "404", 1)
	c.getWith(cookie, "grid").is(http.StatusServiceUnavailable)
}

func TestUnknownRolesOpenNothingAndEndNothing(t *testing.T) {
	r := newRig(t, rigOptions{})
	c := r.signIn(dave)
	r.platform.change(func() { r.platform.down = true })
	r.clock.advance(3 * time.Second)
	wantNo(t, c.get("grid").is(http.StatusInternalServerError).text(), "@Mods", "the platform is down")
	r.platform.change(func() { r.platform.down = false })
	c.get("grid").is(http.StatusOK)
}

func TestTheStoreHoldsNoSecret(t *testing.T) {
	r := newRig(t, rigOptions{})
	_, unspent := newClient(t, r.link(dave))
	cookie := r.signIn(dave).cookie()
	var backup strings.Builder
	must(t, r.store.Walk(t.Context(), "", func(_, key string, value []byte) error {
		backup.WriteString(key + string(value))
		return nil
	}))
	want(t, backup.String(), "editor/link/", "editor/session/")
	wantNo(t, backup.String()+r.log.String(), unspent, cookie.Value)
}

func TestAnOwnerOpensAnotherServerFromADM(t *testing.T) {
	r := newRig(t, rigOptions{})
	answer := r.send(framework.Message{ChannelID: dmOf(botOwner), Sender: framework.Member{ID: botOwner}, Text: "!pm editor --guild " + otherGuild})
	signIn(t, linkIn(answer)).get("grid").is(http.StatusOK, "Elsewhere")
}

func TestBehindAProxyWithAPath(t *testing.T) {
	for _, cut := range []string{"", "/editor"} {
		proxy := httptest.NewUnstartedServer(nil)
		r := newRig(t, rigOptions{web: &builtin.Web{Listen: "127.0.0.1:0", URL: "https://" + proxy.Listener.Addr().String() + "/editor"}})
		address := regexp.MustCompile(`"address":"([^"]+)"`).FindStringSubmatch(r.log.String())[1]
		proxy.Config.Handler = http.StripPrefix(cut, &httputil.ReverseProxy{Rewrite: func(p *httputil.ProxyRequest) {
			p.SetURL(&url.URL{Scheme: "http", Host: address})
			p.SetXForwarded()
		}})
		proxy.StartTLS()
		t.Cleanup(proxy.Close)

		c, secret := newClient(t, r.link(dave))
		c.http.Transport = proxy.Client().Transport
		c.http.CheckRedirect = func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
		request := c.request(http.MethodPost, "enter", "secret", secret)
		request.Header.Set("Origin", proxy.URL)
		entered := c.do(request).is(http.StatusSeeOther)
		want(t, entered.header.Get("Location"), "/editor/g/"+guild+"/grid")
		want(t, entered.header.Get("Set-Cookie"), "Path=/editor/g/"+guild+"/", "Max-Age=28800", "HttpOnly", "Secure", "SameSite=Strict")
		want(t, c.get("grid").is(http.StatusOK).html, `href="/editor/static/editor.css"`)
		c.home = proxy.URL + "/editor/static/"
		c.get("editor.css").is(http.StatusOK)
	}
}
