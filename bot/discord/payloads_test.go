package discord

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/usher-bot/usher/bot/discord/internal/gateway"
	"github.com/usher-bot/usher/bot/discord/internal/payload"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	os.Exit(m.Run())
}

// respell writes a JSON value with its keys in any order, and any string escaped.
func respell(t *rapid.T, value any) string {
	var parts []string
	switch value := value.(type) {
	case map[string]any:
		for _, key := range rapid.Permutation(slices.Sorted(maps.Keys(value))).Draw(t, "order") {
			parts = append(parts, respell(t, key)+":"+respell(t, value[key]))
		}
		return "{" + strings.Join(parts, ",") + "}"
	case []any:
		for _, item := range value {
			parts = append(parts, respell(t, item))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	case string:
		// Even encoding/json does not unescape a time.
		if !strings.HasSuffix(value, "+00:00") && rapid.Bool().Draw(t, "escaped") {
			for _, unit := range utf16.Encode([]rune(value)) {
				parts = append(parts, fmt.Sprintf(`\u%04x`, unit))
			}
			return `"` + strings.Join(parts, "") + `"`
		}
	}
	plain, _ := json.Marshal(value)
	return string(plain)
}

// agreesWithPlainDecode compares the adapter's reading of a payload, however it is
// spelt, with that of encoding/json.
func agreesWithPlainDecode[T any](t *testing.T, name, file string) {
	data, err := os.ReadFile(file)
	equal(t, "error", err, nil)
	var want T
	var glance struct {
		GuildID string `json:"guild_id"`
		Content string `json:"content"`
	}
	var tree any
	for _, into := range []any{&want, &glance, &tree} {
		decoder := json.NewDecoder(bytes.NewReader(data))
		decoder.UseNumber()
		equal(t, "error", decoder.Decode(into), nil)
	}
	byText := cmp.Comparer(func(a, b json.RawMessage) bool { return payload.Text(a) == payload.Text(b) })

	var e gateway.Event
	rapid.Check(t, func(t *rapid.T) {
		frame := []byte(respell(t, map[string]any{"op": 0, "s": 5, "t": name, "d": tree}))
		if err := e.Parse(frame); err != nil || e.Type != name || e.GuildID != glance.GuildID || e.Content != glance.Content {
			t.Fatalf("%s\ngave %q, %q, %q, %v", frame, e.Type, e.GuildID, e.Content, err)
		}
		got, err := gateway.Data[T](&e)
		clear(frame)
		if diff := cmp.Diff(want, got, byText); err != nil || diff != "" {
			t.Fatalf("%v\n%s", err, diff)
		}
	})
	_, err = eventKinds()[name].decode(data)
	equal(t, "error for a listener", err, nil)
}

func TestWholeMessagesAgreeWithThePlainDecode(t *testing.T) {
	agreesWithPlainDecode[payload.Message](t, "MESSAGE_CREATE", "testdata/message.json")
}

func TestWholeInteractionsAgreeWithThePlainDecode(t *testing.T) {
	agreesWithPlainDecode[payload.Interaction](t, "INTERACTION_CREATE", "testdata/interaction.json")
}
