package discord

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/bot/discord/internal/gateway"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// In guild 1 the bot (7, with role 12) may do all that replies need in channel 21,
// and in 22 may neither embed, attach nor read the history. 23 is a forum, and 31
// a private thread.
const guildCreate = `{"id":"1","name":"Club","owner_id":"5",
"roles":[{"id":"1","permissions":"274878024704"},{"id":"12","permissions":"0","tags":{"bot_id":"7"}}],
"channels":[{"id":"21","type":0},{"id":"22","type":0,"permission_overwrites":[{"id":"12","type":0,"allow":"0","deny":"114688"}]},{"id":"23","type":15}],
"threads":[{"id":"31","type":12,"parent_id":"21"}],"members":[{"user":{"id":"7"},"roles":["12"]}],
"presences":[{"activities":[{"application_id":123}]}]}`

type plugin func(*framework.Host)

func (plugin) Manifest() framework.Manifest {
	return framework.Manifest{Name: "test", Grants: framework.ForEveryone("test.*")}
}

func (p plugin) Setup(h *framework.Host) error {
	p(h)
	return nil
}

func command[A any](name string, run func(*framework.Context, A) error) plugin {
	return func(h *framework.Host) {
		h.Command(framework.Typed(framework.Metadata{Name: name, Description: name}, run))
	}
}

func replying(reply framework.Reply) plugin {
	return command("go", func(c *framework.Context, _ struct{}) error {
		_, err := c.Respond(reply)
		return err
	})
}

// rig is the adapter and a real router in a synctest bubble, between frames that
// the test writes and an API that it scripts.
type rig struct {
	*receiver
	t   *testing.T
	ids int

	mu     sync.Mutex
	calls  []string
	logged bytes.Buffer
	// answers holds the status and body for the calls that hold all the words of a key.
	answers map[string]string
}

func newRouter(ctx context.Context, a *Adapter, p plugin) (*framework.Router, error) {
	store := storage.NewMemory()
	return framework.NewRouter(ctx, framework.Options{
		Store: store, Permissions: permissions.New(store, permissions.Options{}),
		Plugins: []framework.Plugin{p}, Bots: []framework.BotOptions{{Name: "main", Adapter: a}},
	})
}

func bubble(t *testing.T, p plugin, test func(*rig)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		r := &rig{t: t, ids: 100, answers: map[string]string{}}
		a, err := newAdapter(Options{Token: "secret", APIURL: "http://api.invalid", Log: zerolog.New(r)}, r)
		if err != nil {
			t.Fatal(err)
		}
		router, err := newRouter(t.Context(), a, p)
		if err != nil {
			t.Fatal(err)
		}
		router.Start()
		defer func() { equal(t, "closing", router.Close(t.Context()), nil) }()
		r.receiver = newReceiver(a, router.Inboxes()[0])
		r.feed("READY", `{"user":{"id":"7"}}`)
		r.feed("GUILD_CREATE", guildCreate)
		test(r)
	})
}

// RoundTrip notes each call as its method, path and body, without quotation marks.
func (r *rig) RoundTrip(req *http.Request) (*http.Response, error) {
	var body []byte
	if req.Body != nil {
		body, _ = io.ReadAll(req.Body)
	}
	body = bytes.ReplaceAll(body[:min(len(body), 3000)], []byte(`"`), nil)
	call := fmt.Sprintf("%s %s %s", req.Method, strings.TrimPrefix(req.URL.Path, "/api/v9/"), body)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.calls = append(r.calls, call)
	answer := `200 {"id":"900","resource":{"message":{"id":"901"}}}`
	for words, scripted := range r.answers {
		if matches(call, words) {
			answer = scripted
		}
	}
	w := httptest.NewRecorder()
	_, _ = fmt.Sscan(answer, &w.Code)
	w.Body.WriteString(answer[len("200 "):])
	return w.Result(), nil
}

// Write takes the adapter's log.
func (r *rig) Write(line []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.logged.Write(line)
}

func (r *rig) expectLog(words string) {
	r.t.Helper()
	r.mu.Lock()
	defer r.mu.Unlock()
	if !matches(r.logged.String(), words) {
		r.t.Errorf("log:\n%s\nwant: %s", &r.logged, words)
	}
}

// answer scripts the API while the bot may be calling it.
func (r *rig) answer(words, answer string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.answers[words] = answer
}

// matches reports whether text holds each word, but for those marked with a leading ~.
func matches(text, words string) bool {
	for word := range strings.FieldsSeq(words) {
		if word, absent := strings.CutPrefix(word, "~"); strings.Contains(text, word) == absent {
			return false
		}
	}
	return true
}

func (r *rig) feed(name, data string, args ...any) {
	r.t.Helper()
	var e gateway.Event
	frame := fmt.Appendf(nil, `{"op":0,"t":%q,"d":%s}`, name, fmt.Sprintf(data, args...))
	if err := e.Parse(frame); err != nil {
		r.t.Fatal(err)
	}
	r.handle(&e)
	clear(frame)
	synctest.Wait()
}

// message is a new message from user 60 in channel 21. Later fields replace earlier ones.
func (r *rig) message(text string, fields ...string) string {
	r.ids++
	base := fmt.Sprintf(`"id":"%d","guild_id":"1","channel_id":"21","author":{"id":"60"},"member":{"roles":[]},"timestamp":%q,"content":%q`,
		r.ids, time.Now().Format(time.RFC3339), text)
	return "{" + strings.Join(append([]string{base}, fields...), ",") + "}"
}

func (r *rig) say(text string, fields ...string) {
	r.feed("MESSAGE_CREATE", "%s", r.message(text, fields...))
}

// interact is an interaction of user 60 in channel 21. The fields replace others of their names.
func (r *rig) interact(kind int, data string, fields ...string) {
	r.ids++
	r.feed("INTERACTION_CREATE", `{"id":"%d","application_id":"8","token":"tok","type":%d,"guild_id":"1","channel_id":"21",
		"member":{"user":{"id":"60"},"roles":[]},"message":{"components":[{"type":17}]},"data":%s}`,
		r.ids, kind, strings.Join(append([]string{data}, fields...), ","))
}

// expect waits for the bot to settle, and matches the calls since the last time.
func (r *rig) expect(want ...string) []string {
	r.t.Helper()
	time.Sleep(10 * time.Second)
	synctest.Wait()
	r.mu.Lock()
	defer r.mu.Unlock()
	calls := r.calls
	r.calls = nil
	if !slices.EqualFunc(calls, want, matches) {
		r.t.Fatalf("calls:\n%s\nwant:\n%s", strings.Join(calls, "\n"), strings.Join(want, "\n"))
	}
	return calls
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}
