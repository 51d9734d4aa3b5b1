package bot

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/basics"
	"github.com/usher-bot/usher/plugins/filter"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"usher": func() {
		Main(Options{Plugins: []framework.Plugin{basics.Plugin{}, filter.Plugin{}}})
	}, "showing-usher": func() {
		Main(Options{ShowAllPlugins: true, Plugins: []framework.Plugin{basics.Plugin{}, filter.Plugin{}}})
	}})
}

func TestCommandLine(t *testing.T) {
	api := httptest.NewServer(http.HandlerFunc(serveApplication))
	t.Cleanup(api.Close)
	example, err := filepath.Abs("../config.toml.example")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv("EXAMPLE", example)
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"local-config": func(ts *testscript.TestScript, _ bool, args []string) {
				text := fmt.Appendf(nil, "log.level = 'trace'\n[[bots]]\napi_url = %q\n", api.URL)
				ts.Check(os.WriteFile(ts.MkAbs(args[0]), text, 0o600))
			},
		},
	})
}

// serveApplication answers the REST calls of the check command. Like a careless
// proxy, it repeats the credentials that it refuses.
func serveApplication(w http.ResponseWriter, r *http.Request) {
	const messageContentLimited = 1 << 19
	credentials := r.Header.Get("Authorization")
	flags, known := map[string]int{"Bot good-token": messageContentLimited, "Bot no-intents-token": 0}[credentials]
	w.Header().Set("Content-Type", "application/json")
	switch {
	case !known:
		w.WriteHeader(http.StatusUnauthorized)
		fmt.Fprintf(w, `{"code": 0, "message": "401: Unauthorized: %s"}`, credentials)
	case strings.HasSuffix(r.URL.Path, "/users/@me"):
		fmt.Fprint(w, `{"id": "42", "username": "Doorman", "bot": true}`)
	case strings.HasSuffix(r.URL.Path, "/applications/@me"):
		fmt.Fprintf(w, `{"id": "42", "name": "Doorman", "flags": %d, "owner": {"id": "7"}, "bot": {"id": "42", "username": "Doorman"}}`, flags)
	case strings.HasSuffix(r.URL.Path, "/gateway/bot"):
		fmt.Fprintf(w, `{"url": "ws://%s", "shards": 1, "session_start_limit": {"total": 1000, "remaining": 1000, "max_concurrency": 1}}`, r.Host)
	default:
		http.NotFound(w, r)
	}
}
