package gateway

import (
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"
	"unicode/utf16"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.checks", "1000")
	os.Exit(m.Run())
}

const chatter = `{"t":"MESSAGE_CREATE","s":12345,"op":0,"d":{"type":0,"tts":false,"timestamp":"2026-01-01T12:00:00.000000+00:00",
"pinned":false,"nonce":"1234567890123456789","mentions":[],"mention_roles":[],"mention_everyone":false,"member":{"roles":
["123456789012345678","123456789012345679","123456789012345670"],"premium_since":null,"pending":false,"nick":null,"mute":false,
"joined_at":"2024-01-01T12:00:00.000000+00:00","flags":0,"deaf":false,"communication_disabled_until":null,"banner":null,"avatar":null},
"id":"1234567890123456789","flags":0,"embeds":[],"edited_timestamp":null,"content":"some ordinary chatter","components":[],
"channel_type":0,"channel_id":"1234567890123456789","author":{"username":"alice","public_flags":0,"id":"1234567890123456789",
"global_name":"Alice","discriminator":"0","avatar_decoration_data":null,"avatar":"0123456789abcdef0123456789abcdef"},
"attachments":[],"guild_id":"1234567890123456789"}}`

// speller writes JSON in any of the ways that mean the same.
type speller struct{ *rapid.T }

func (s speller) space() string {
	return rapid.SampledFrom([]string{"", "", " ", "\n\t", "\r\n  "}).Draw(s.T, "space")
}

func (s speller) quote(text string) string {
	if rapid.IntRange(0, 3).Draw(s.T, "escaping") > 0 {
		quoted, _ := json.Marshal(text)
		return string(quoted)
	}
	var escaped string
	for _, unit := range utf16.Encode([]rune(text)) {
		escaped += fmt.Sprintf(`\u%04x`, unit)
	}
	return `"` + escaped + `"`
}

func (s speller) text() string {
	tricky := rapid.SampledFrom([]string{`!ping`, `\`, `"`, `\"`, `","content":"!x`, `}`, `]{`, "\n", "😀", "！", " "})
	return s.quote(strings.Join(rapid.SliceOfN(rapid.OneOf(tricky, rapid.String()), 0, 5).Draw(s.T, "text"), ""))
}

func (s speller) object(pairs ...[2]string) string {
	var members []string
	for _, pair := range rapid.Permutation(pairs).Draw(s.T, "order") {
		if rapid.IntRange(0, 7).Draw(s.T, "present") < 7 {
			members = append(members, s.space()+s.quote(pair[0])+s.space()+":"+s.space()+pair[1]+s.space())
		}
	}
	return "{" + strings.Join(members, ",") + "}"
}

func (s speller) message(depth int) string {
	pairs := [][2]string{{"content", s.text()}, {"guild_id", s.text()}, {"t", s.text()}, {"s", "-1.5e3"}, {"op", "null"}, {"contents", s.text()}}
	pairs = append(pairs, [2]string{"author", s.object([2]string{"id", s.text()}, [2]string{"bot", "true"}, [2]string{"content", s.text()})})
	if depth > 0 {
		pairs = append(pairs, [2]string{"referenced_message", s.message(depth - 1)}, [2]string{"d", "[" + s.message(0) + ",[]]"})
	}
	return s.object(pairs...)
}

func sameAsPlainDecode(t rapid.TB, e *Event, frame []byte) {
	var want envelope[glance]
	if err := json.Unmarshal(frame, &want); err != nil {
		t.Fatalf("%s: %v", frame, err)
	}
	if err := e.Parse(frame); err != nil {
		t.Fatalf("%s: %v", frame, err)
	}
	if got := (envelope[glance]{e.op, e.seq, e.Type, glance{e.GuildID, e.Content, author{e.AuthorID, e.FromBot}}}); got != want {
		t.Fatalf("%s\ngot  %+v\nwant %+v", frame, got, want)
	}
	kept, err := Data[glance](e)
	clear(frame)
	if err != nil || kept != want.Data {
		t.Fatalf("Data gave %+v, %v; want %+v", kept, err, want.Data)
	}
}

func TestParseAgreesWithThePlainDecode(t *testing.T) {
	var reused Event
	rapid.Check(t, func(t *rapid.T) {
		s := speller{t}
		frame := s.space() + s.object(
			[2]string{"op", fmt.Sprint(rapid.IntRange(0, 11).Draw(t, "op"))},
			[2]string{"s", rapid.SampledFrom([]string{"null", "1", "9007199254740993"}).Draw(t, "s")},
			[2]string{"t", rapid.SampledFrom([]string{"null", s.quote("MESSAGE_CREATE")}).Draw(t, "t")},
			[2]string{"d", s.message(2)}, [2]string{"other", s.message(0)},
		) + s.space()
		sameAsPlainDecode(t, &reused, []byte(frame))
	})
}

func TestParseAgreesOnBrokenText(t *testing.T) {
	for _, content := range []string{`"\ud83d"`, `"\ude00\ud83dx"`, `"\/\b\f"`, "\"a\xffb\"", `null`, `"a","content":"b"`} {
		sameAsPlainDecode(t, new(Event), []byte(`{"d":{"content":`+content+`}}`))
	}
}

func TestParseTakesAnyDataButOnlyJSON(t *testing.T) {
	for _, data := range []string{`true`, `null`, `[1]`, `7`, `{"content":{}}`} {
		var e Event
		equal(t, data+": error", e.Parse([]byte(`{"d":`+data+`,"op":9,"s":3}`)), nil)
		equal(t, data+": op and sequence", [2]int64{int64(e.op), e.seq}, [2]int64{9, 3})
	}
	for end := range len(chatter) {
		if new(Event).Parse([]byte(chatter[:end])) == nil {
			t.Fatalf("took %q", chatter[:end])
		}
	}
}

func BenchmarkParse(b *testing.B) {
	var e Event
	frame := []byte(chatter)
	b.ReportAllocs()
	for b.Loop() {
		if err := e.Parse(frame); err != nil {
			b.Fatal(err)
		}
	}
}
