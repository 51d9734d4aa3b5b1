package editor_test

import (
	"html"
	"io"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"strings"
	"testing"
)

// client is a browser without JavaScript, for the tests that need no real one.
type client struct {
	t    testing.TB
	http *http.Client
	// home is the address below which the guild's pages lie.
	home string
}

type answer struct {
	t      testing.TB
	status int
	header http.Header
	html   string
}

// newClient returns a client that has not signed in, and the secret of its link.
func newClient(t testing.TB, link string) (*client, string) {
	jar, err := cookiejar.New(nil)
	must(t, err)
	home, secret, _ := strings.Cut(link, "enter#")
	c := &client{t, &http.Client{Jar: jar, Transport: &http.Transport{}}, home}
	t.Cleanup(c.http.CloseIdleConnections)
	return c, secret
}

func signIn(t testing.TB, link string) *client {
	t.Helper()
	c, secret := newClient(t, link)
	c.post("enter", "secret", secret).is(http.StatusOK)
	return c
}

func (r *rig) signIn(user string) *client {
	r.t.Helper()
	return signIn(r.t, r.link(user))
}

func (c *client) get(path string) answer { return c.do(c.request(http.MethodGet, path)) }

// post sends a form, given as names and values in turn.
func (c *client) post(path string, fields ...string) answer {
	return c.do(c.request(http.MethodPost, path, fields...))
}

func (c *client) request(method, path string, fields ...string) *http.Request {
	form := url.Values{}
	for i := 0; i < len(fields); i += 2 {
		form.Add(fields[i], fields[i+1])
	}
	request, err := http.NewRequest(method, c.home+path, strings.NewReader(form.Encode()))
	must(c.t, err)
	request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	return request
}

func (c *client) do(request *http.Request) answer {
	response, err := c.http.Do(request)
	must(c.t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	must(c.t, err)
	return answer{c.t, response.StatusCode, response.Header, string(body)}
}

// click drafts a value for a cell of the grid.
func (c *client) click(value, node, who string) answer {
	return c.post("grid", "do", "cell", "cell", value+"|"+node+"|"+who)
}

// applyAs sends the form of a preview, which may be an old one.
func (c *client) applyAs(path string, preview answer) answer {
	return c.post(path, "do", "apply", "revision", preview.field("revision"), "digest", preview.field("digest"))
}

func (c *client) apply() answer { return c.applyAs("draft", c.get("draft")) }

func (a answer) field(name string) string {
	if found := regexp.MustCompile(`name="` + name + `" value="([^"]*)"`).FindStringSubmatch(a.html); found != nil {
		return html.UnescapeString(found[1])
	}
	return ""
}

// cell returns the text of a cell of the grid.
func (a answer) cell(node, who string) string {
	found := regexp.MustCompile(`id="` + regexp.QuoteMeta(node+"|"+who) + `"[^>]*>(.*?)</td>`).FindStringSubmatch(a.html)
	if found == nil {
		return ""
	}
	return textOf(found[1])
}

func textOf(markup string) string {
	return strings.Join(strings.Fields(html.UnescapeString(regexp.MustCompile(`<[^>]*>`).ReplaceAllString(markup, ""))), " ")
}

func (a answer) text() string { return textOf(a.html) }

// is fails the test unless the answer has the status, and its text the parts.
func (a answer) is(status int, parts ...string) answer {
	a.t.Helper()
	if a.status != status {
		a.t.Fatalf("the status is %d, want %d:\n%s", a.status, status, a.text())
	}
	if len(parts) > 0 {
		want(a.t, a.text(), parts...)
	}
	return a
}

func (c *client) cookie() *http.Cookie {
	return c.http.Jar.Cookies(c.request(http.MethodGet, "").URL)[0]
}

// getWith sends a cookie that a browser would have dropped, or kept to itself.
func (c *client) getWith(cookie *http.Cookie, path string) answer {
	request := c.request(http.MethodGet, path)
	request.AddCookie(cookie)
	return c.do(request)
}
