package slash

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

func command(name string, params ...framework.Param) *framework.Command {
	return &framework.Command{Name: name, Path: name, Description: "d", Params: params}
}

func untranslated(_, _ string) map[string]string { return nil }

func numbered[T any](n int, build func(name string) T) []T {
	items := make([]T, n)
	for i := range items {
		items[i] = build(fmt.Sprint("n", i))
	}
	return items
}

func encoded(value any) string {
	data, _ := json.Marshal(value)
	return strings.ReplaceAll(string(data), `"`, "")
}

func TestOptions(t *testing.T) {
	for _, c := range []struct {
		param framework.Param
		kind  int
		rest  string
	}{
		{framework.Param{Type: framework.ParamInteger, Min: new(-1e300), Max: new(0.0)}, 4, ",max_value:0"},
		{framework.Param{Type: framework.ParamNumber, Min: new(0.5), Required: true}, 10, ",required:true,min_value:0.5"},
		{framework.Param{Min: new(2.0), Max: new(9000.0)}, 3, ",min_length:2,max_length:6000"},
		{framework.Param{Type: framework.ParamDuration, Min: new(float64(time.Second))}, 3, ""},
		{framework.Param{Choices: []string{"x"}, Completes: true}, 3, ",choices:[{name:x,value:x}]"},
		{framework.Param{Choices: numbered(26, strings.Clone)}, 3, ""},
		{framework.Param{Choices: []string{"x"}, List: true}, 3, ""},
		{framework.Param{Completes: true}, 3, ",autocomplete:true"},
		{framework.Param{Type: framework.ParamBoolean}, 5, ""},
		{framework.Param{Type: framework.ParamUser, Completes: true}, 6, ""},
		{framework.Param{Type: framework.ParamUser, List: true}, 3, ""},
		{framework.Param{Type: framework.ParamChannel}, 7, ""},
		{framework.Param{Type: framework.ParamRole}, 8, ""},
		{framework.Param{Type: framework.ParamAttachment, List: true}, 11, ""},
	} {
		c.param.Name = "a"
		if got, want := encoded((&definer{translations: untranslated}).option("", c.param)), fmt.Sprintf("{type:%d,name:a,description:a%s}", c.kind, c.rest); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNestingAndPlaces(t *testing.T) {
	group := command("group")
	group.Subcommands = []*framework.Command{command("list")}
	top := command("Top", framework.Param{Name: "b"}, framework.Param{Name: "a", Required: true})
	top.Where, top.SlashSelf, top.Subcommands = framework.GuildOnly, "run", []*framework.Command{group}
	definitions, warnings := Define([]*framework.Command{top, command("top")}, untranslated)
	want := "[{type:1,name:top,description:d,options:[" +
		"{type:1,name:run,description:d,options:[{type:3,name:a,description:a,required:true},{type:3,name:b,description:b}]}," +
		"{type:2,name:group,description:d,options:[{type:1,name:list,description:d}]}],contexts:[0],integration_types:[0]}]"
	if got := encoded(definitions); got != want || len(warnings) > 0 {
		t.Errorf("got  %s, %q\nwant %s", got, warnings, want)
	}
}

func TestNames(t *testing.T) {
	for name, valid := range map[string]bool{
		"ping": true, "权限": true, "नमस्ते": true, "it's": true, strings.Repeat("é", 32): true,
		"c++": false, "🎲": false, "a.b": false, strings.Repeat("a", 33): false,
	} {
		definitions, warnings := Define([]*framework.Command{command(name)}, untranslated)
		if (len(definitions) == 1) != valid || (len(warnings) == 1 && strings.HasPrefix(warnings[0], name+" stays prefix-only")) == valid {
			t.Errorf("%s: got %v, %q", name, definitions, warnings)
		}
	}
}

func TestLimits(t *testing.T) {
	flags := numbered(40, func(name string) framework.Param { return framework.Param{Name: name, Help: strings.Repeat("h", 200)} })
	large := command("large")
	large.Subcommands = numbered(26, func(name string) *framework.Command { return command(name, flags[:10]...) })
	commands := slices.Concat(
		[]*framework.Command{large, command("flags", flags...), command("odd", framework.Param{Name: "userName"})},
		numbered(300, func(name string) *framework.Command { return command(name) }))

	definitions, warnings := Define(commands, untranslated)
	got := fmt.Sprint(len(definitions), len(definitions[0].Options), len(definitions[1].Options), len([]rune(definitions[1].Options[0].Description)))
	if got != "100 25 25 100" || definitions[0].size() > maxCommandSize || len(warnings) != 4 {
		t.Errorf("got %s, size %d, warnings %q", got, definitions[0].size(), warnings)
	}
}

func TestRegistrationWritesOnlyOnChange(t *testing.T) {
	const ping = `{"id":"1","version":"2","type":1,"name":"ping","description":"d","nsfw":false,"contexts":[1,0],"integration_types":[0],"options":[]}`
	const entryPoint = `{"type":4,"name":"launch","handler":2}`
	const written = `{"type":1,"name":"ping","description":"d","contexts":[0,1],"integration_types":[0]}`
	one, _ := Define([]*framework.Command{command("ping")}, untranslated)
	for _, c := range []struct {
		registered string
		wanted     []Definition
		put        string
	}{
		{ping, one, ""},
		{entryPoint + "," + ping, one, ""},
		{"", nil, ""},
		{ping, nil, "[]"},
		{strings.Replace(ping, `"d"`, `"old"`, 1), one, "[" + written + "]"},
		{entryPoint, one, "[" + entryPoint + "," + written + "]"},
	} {
		var put []byte
		server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if r.Method == http.MethodPut {
				put, _ = io.ReadAll(r.Body)
			}
			fmt.Fprint(w, "[", c.registered, "]")
		}))
		api, _ := rest.New(rest.Config{APIURL: server.URL})
		result, err := Registry{API: api, ApplicationID: "1"}.Sync(t.Context(), c.wanted)
		server.Close()
		if err != nil || string(put) != c.put || result.Wrote != (c.put != "") {
			t.Errorf("over %s: put %s, %v, %v; want %s", c.registered, put, result, err, c.put)
		}
	}
}
