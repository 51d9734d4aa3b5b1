package tests

import (
	"io"
	"net"
	"net/http"
	"net/http/cookiejar"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

const webTable = "[web]\nlisten = '127.0.0.1:0'\n"

// visitor is a browser without JavaScript. The tests with Chromium are beside the editor.
type visitor struct {
	*site
	client *http.Client
	// home is the address below which the guild's pages lie.
	home, secret string
}

// visit reads the link in a text. A cookie holds for all the ports of a host.
func (s *site) visit(text string) *visitor {
	s.t.Helper()
	link := regexp.MustCompile(`(http://127\.0\.0\.1:\S+/)enter#(\w+)`).FindStringSubmatch(text)
	if link == nil {
		s.t.Fatalf("no link in %q", text)
	}
	jar, _ := cookiejar.New(nil)
	client := &http.Client{Jar: jar, Transport: &http.Transport{DisableKeepAlives: true}}
	return &visitor{s, client, link[1], link[2]}
}

// open gets a page, or posts a form to it, and checks the status.
func (v *visitor) open(status int, page string, form url.Values) string {
	v.t.Helper()
	request, _ := http.NewRequestWithContext(soon(v.t), http.MethodGet, v.home+page, strings.NewReader(form.Encode()))
	if form != nil {
		request.Method = http.MethodPost
		request.Header.Set("Content-Type", "application/x-www-form-urlencoded")
	}
	response, err := v.client.Do(request)
	if err != nil {
		v.t.Fatal(err)
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode != status {
		v.t.Fatalf("%s gives %d (%v), want %d:\n%s", page, response.StatusCode, err, status, body)
	}
	return string(body)
}

func (v *visitor) signIn() *visitor {
	v.t.Helper()
	v.open(http.StatusOK, "enter", nil)
	v.open(http.StatusOK, "enter", url.Values{"secret": {v.secret}})
	home, _ := url.Parse(v.home)
	v.secrets = append(v.secrets, v.client.Jar.Cookies(home)[0].Value)
	return v
}

func (v *visitor) draftNoPing() {
	v.t.Helper()
	v.open(http.StatusOK, "grid", url.Values{"do": {"cell"}, "cell": {"deny|" + pingNode + "|*"}})
}

func (v *visitor) applyDraft() {
	v.t.Helper()
	form := url.Values{"do": {"apply"}}
	for _, field := range regexp.MustCompile(`name="(revision|digest)" value="([^"]*)"`).FindAllStringSubmatch(v.open(http.StatusOK, "draft", nil), -1) {
		form.Set(field[1], field[2])
	}
	wantContains(v.t, v.open(http.StatusOK, "draft", form), "Saved as change")
}

// editorHost waits until the process serves the editor.
func (p *process) editorHost() string {
	return regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(p.logged("serving the web editor"))
}

func (v *visitor) moveTo(host string) {
	home, _ := url.Parse(v.home)
	home.Host = host
	v.home = home.String()
}

func TestThePretendServerOpensTheEditorWithNoConfig(t *testing.T) {
	t.Parallel()
	s := newSite(t)
	console := s.launch("console")
	v := s.visit(console.ask("pm editor")).signIn()
	v.draftNoPing()
	v.applyDraft()
	console.enter(":as alice\n")
	wantContains(t, console.ask("!ping"), "You need "+pingNode)
}

func TestTheEditorsLinkIsPrivateAndInNoLog(t *testing.T) {
	w := newWorld(t)
	w.configure(config{tables: webTable})
	p := w.startWithSlash()
	admin := w.as(w.admin)
	dm := admin.in(w.dm(w.admin))
	admin.ask("!pm editor").wantExactly("I have sent you the link by DM.")
	typed, slashed := w.visit(dm.next().Text()), w.visit(admin.slash("pm editor", nil).wantPrivate().Text())
	w.secrets = append(w.secrets, typed.secret, slashed.secret)
	typed.signIn().open(http.StatusForbidden, "enter", url.Values{"secret": {typed.secret}})
	slashed.signIn().draftNoPing()

	p.stop()
	slashed.moveTo(w.restart().editorHost())
	w.as(w.alice).ask("!ping").want("Pong")
	slashed.applyDraft()
	w.as(w.alice).ask("!ping").wantRefusal(pingNode)
}

func TestTheEditorFollowsDiscordsRolesAndChannels(t *testing.T) {
	w := newWorld(t)
	w.configure(config{tables: webTable})
	mods := w.guild.AddRole("Mods", 0)
	carol := w.addMember("carol", mods)
	hidden := w.addChannel("plotting", fake.Text, nil)
	hidden.Overwrite(mods.ID, 0, fake.ViewChannel)
	w.startWithSlash()
	w.as(w.admin).ask("!pm allow system.command.pm.* @Mods").want("rule 1")
	w.as(w.admin).ask("!pm deny roll #plotting").want("rule 2")
	v := w.visit(w.as(carol).slash("pm editor", nil).Text()).signIn()
	if page := v.open(http.StatusOK, "rules", nil); !containsAll(page, "#general", "a private channel") || strings.Contains(page, "plotting") {
		t.Errorf("carol sees:\n%s", page)
	}
	w.guild.SetRoles(carol)
	wantContains(t, v.open(http.StatusForbidden, "draft", url.Values{"do": {"discard"}}), "You may no longer")
}

func TestTheEditorIsOffUnlessSet(t *testing.T) {
	w := newWorld(t)
	w.startWithSlash()
	w.as(w.admin).slash("pm editor", nil).want("The web editor is off.")
}

// The bot shortens the descriptions of a command that is too large for Discord.
func TestSlashPMHasRoomForTheEditor(t *testing.T) {
	w := newWorld(t)
	w.startWithSlash()
	commands := w.bot.Commands()
	pm := commands[slices.IndexFunc(commands, func(c fake.Command) bool { return c.Name == "pm" })]
	var check func([]fake.Option)
	check = func(options []fake.Option) {
		for _, option := range options {
			if strings.HasSuffix(option.Description, "…") {
				t.Errorf("%s is cut short: %s", option.Name, option.Description)
			}
			check(option.Options)
		}
	}
	check(pm.Options)
	wantEqual(t, "the last subcommand", pm.Options[len(pm.Options)-1].Name, "help")
}

func TestATakenEditorPortStopsTheBotButNotThePretendServer(t *testing.T) {
	w := newWorld(t)
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	w.configure(config{tables: "[web]\nlisten = '" + taken.Addr().String() + "'\nurl = 'https://bot.example.com'\n"})
	w.launch("run").wantFailure("choose another address for web.listen")
	w.visit(w.launch("console").ask("pm editor")).signIn()
}

// The process of the other shard answers as the manual says, and a new one takes over.
func testEditorSessionsAreShared(_ *testing.T, w *world) {
	w.bot.Configure(func(s *fake.Settings) { s.MaxConcurrency = 2 })
	launch := func(shard string) (*process, string) {
		w.write(shard+".toml", w.configText(config{bot: "shard_count = 2\nshard_ids = [" + shard + "]", tables: webTable}))
		p := w.launch("run", "--config", shard+".toml")
		host := p.editorHost()
		w.await(fake.Ready)
		return p, host
	}
	first, _ := launch("0")
	_, other := launch("1")
	dm := w.as(w.admin).in(w.dm(w.admin))
	w.as(w.admin).ask("!pm editor")
	v := w.visit(dm.next().Text()).signIn()
	v.draftNoPing()
	v.moveTo(other)
	v.open(http.StatusServiceUnavailable, "draft", url.Values{"do": {"discard"}})

	first.stop()
	w.bot.ForgetIdentifies()
	_, successor := launch("0")
	v.moveTo(successor)
	w.as(w.alice).ask("!ping").want("Pong")
	v.applyDraft()
	w.as(w.alice).ask("!ping").wantRefusal(pingNode)
}
