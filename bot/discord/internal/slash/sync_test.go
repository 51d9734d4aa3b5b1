package slash

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

func menu(label string) *framework.Command {
	return &framework.Command{Name: "m", Path: "m", Label: label, RightClick: framework.RightClickMessage}
}

// commandList is an application's commands, by their keys, which are also their IDs.
type commandList struct {
	commands map[string]Definition
	writes   int
	// meanwhile is registered by hand just after the next read.
	meanwhile string
}

func (l *commandList) RoundTrip(r *http.Request) (*http.Response, error) {
	w := httptest.NewRecorder()
	var put []Definition
	var err error
	switch l.writes++; r.Method {
	case http.MethodGet:
		l.writes--
		all := []registered{}
		for key, d := range l.commands {
			all = append(all, registered{Definition: d, ID: key})
		}
		if err = json.NewEncoder(w).Encode(all); l.meanwhile != "" {
			put, l.meanwhile = []Definition{{Type: 3, Name: l.meanwhile}}, ""
		}
	case http.MethodPut:
		clear(l.commands)
		err = json.NewDecoder(r.Body).Decode(&put)
	case http.MethodPost:
		put = make([]Definition, 1)
		err = json.NewDecoder(r.Body).Decode(&put[0])
	case http.MethodDelete:
		delete(l.commands, path.Base(r.URL.Path))
	}
	for _, d := range put {
		l.commands[d.key()] = d
	}
	return w.Result(), err
}

func syncer(t *testing.T, list *commandList, shared bool) func(want string, writes int, commands ...*framework.Command) Result {
	api, _ := rest.New(rest.Config{APIURL: "http://api.invalid", Network: list})
	registry := Registry{API: api, ApplicationID: "1", Store: storage.NewMemory(), Shared: shared}
	return func(want string, writes int, commands ...*framework.Command) Result {
		t.Helper()
		list.writes = 0
		wanted, _ := Define(commands, func(_, text string) map[string]string { return map[string]string{"zh-CN": "译" + text} })
		result, err := registry.Sync(t.Context(), wanted)
		if got := strings.Join(slices.Sorted(maps.Keys(list.commands)), " "); err != nil || !strings.HasSuffix(got, want) || list.writes != writes {
			t.Fatalf("got %s in %d writes, %v; want %s in %d", got, list.writes, err, want, writes)
		}
		return result
	}
}

func TestAMenuThatIsRegisteredMeanwhileStays(t *testing.T) {
	sync := syncer(t, &commandList{commands: map[string]Definition{"1:old": {Type: 1, Name: "old"}}, meanwhile: "Hand"}, true)
	sync("1:ping 3:Hand 3:Quote", 3, command("ping"), menu("Quote"))
	sync("1:ping 3:Hand 3:Quote", 0, command("ping"), menu("Quote"))
	sync("1:ping 3:Hand", 1, command("ping"))
}

func TestOnlyUshersOwnMenusAreRemoved(t *testing.T) {
	list := &commandList{commands: map[string]Definition{"3:Hand": {Type: 3, Name: "Hand"}}}
	sync := syncer(t, list, false)
	sync("3:Hand 3:Quote", 1, menu("Quote"))
	sync("3:Hand 3:Quote", 0, menu("Quote"))
	sync("3:Cite 3:Hand", 1, menu("Cite"))
	list.commands["3:Quote"] = Definition{Type: 3, Name: "Quote"} // now by hand
	sync("3:Cite 3:Hand 3:Quote", 0, menu("Cite"))
	if result := sync("3:n9", 1, numbered(15, menu)...); fmt.Sprint(len(list.commands), result.LeftOut) != "15 [n13 n14]" {
		t.Errorf("got %d commands, and %v", len(list.commands), result)
	}
}

func TestMenus(t *testing.T) {
	menus := append([]*framework.Command{menu(" A  " + strings.Repeat("b", 40)), menu("n0")}, numbered(15, menu)...)
	definitions, warnings := Define(menus, untranslated)
	want := "{type:3,name:A " + strings.Repeat("b", 29) + "…,contexts:[0,1],integration_types:[0]}"
	if len(definitions) != maxMenus || len(warnings) != 2 || encoded(definitions[0]) != want {
		t.Errorf("got %s, %q", encoded(definitions), warnings)
	}
}

func TestLocalizationsAreForDiscordsLocales(t *testing.T) {
	texts := map[string]map[string]string{
		"d":                {"zh": " 甲\n乙 ", "es": "es", "es-419": "latam", "nb": "nb", "eo": "eo", "fr": "d", "de": " "},
		"h":                {"zh": "帮助", "de": "Hilfe"},
		"%s (default: %s)": {"zh": "%s（默认：%s）"},
	}
	definitions, _ := Define([]*framework.Command{command("a", framework.Param{Name: "b", Help: "h", Default: "6"})},
		func(_, text string) map[string]string { return texts[text] })
	const want = "map[es-419:latam es-ES:es no:nb zh-CN:甲 乙] map[de:Hilfe (default: 6) zh-CN:帮助（默认：6）]"
	if got := fmt.Sprint(definitions[0].Descriptions, definitions[0].Options[0].Descriptions); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestTheLongestLocalizationCountsTowardsTheSize(t *testing.T) {
	flags := numbered(10, func(name string) framework.Param { return framework.Param{Name: name, Help: "h"} })
	large := command("large")
	large.Subcommands = numbered(25, func(name string) *framework.Command { return command(name, flags...) })
	definitions, _ := Define([]*framework.Command{large}, func(_, _ string) map[string]string { return map[string]string{"de": strings.Repeat("x", 200)} })
	top := definitions[0]
	if got := fmt.Sprint(len([]rune(top.Descriptions["de"])), len([]rune(top.Options[0].Options[0].Descriptions["de"]))); got != "100 20" {
		t.Errorf("the lengths are %s", got)
	}
}
