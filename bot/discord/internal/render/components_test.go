package render

import (
	"strings"
	"testing"
	"time"

	"github.com/goccy/go-json"

	"github.com/usher-bot/usher/framework"
)

func encoded(value any) string {
	data, _ := json.MarshalWithOption(value, json.DisableHTMLEscape())
	return strings.ReplaceAll(string(data), `"`, "")
}

func TestSelectMenusAndEmoji(t *testing.T) {
	got, err := rows(framework.Reply{
		Buttons: []framework.Button{{Emoji: "<a:wave:5>", ID: "b"}},
		Selects: []framework.Select{
			{ID: "t", Max: 1, Options: []framework.SelectOption{{Label: strings.Repeat("x", 101), Value: "v", Emoji: "⭐"}}},
			{ID: "r", Kind: framework.SelectRoles, Min: 1, Max: 3, Placeholder: " Pick "},
		},
	})
	want := "[{type:1,components:[{type:3,custom_id:usher:t,options:[{label:" + strings.Repeat("x", 99) + "…,value:v,emoji:{name:⭐}}]," +
		"required:false,min_values:0,max_values:1}]}," +
		"{type:1,components:[{type:6,custom_id:usher:r,placeholder:Pick,required:true,min_values:1,max_values:3}]}," +
		"{type:1,components:[{type:2,style:2,emoji:{id:5,name:wave,animated:true},custom_id:usher:b}]}]"
	if err != nil || encoded(got) != want {
		t.Errorf("got  %s, %v\nwant %s", encoded(got), err, want)
	}
	for _, reply := range []framework.Reply{
		{Buttons: []framework.Button{{Emoji: ":star:"}}}, {Selects: make([]framework.Select, 5), Buttons: make([]framework.Button, 1)},
	} {
		if _, err := rows(reply); err == nil {
			t.Errorf("%+v gave no error", reply)
		}
	}
}

func FuzzParseEmoji(f *testing.F) {
	for text, valid := range map[string]bool{
		"👍🏽": true, "👩‍👧": true, "#️⃣": true, "ℹ️": true, "🇨🇳": true, "<:a:1>": true, "<a:b:1>": true,
		"": false, "1": false, "..": false, "好": false, "👍 ": false, ":smile:": false, "<b:c:1>": false, "<:a:b>": false, ":a:1": false, //nolint:gocritic // the space is the case
	} {
		if _, ok := ParseEmoji(text); ok != valid {
			f.Errorf("%q is valid: %t", text, ok)
		}
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if e, ok := ParseEmoji(text); ok && e.String() != text {
			t.Errorf("%q was read as %q", text, e)
		}
	})
}

func TestEachFieldGetsItsInput(t *testing.T) {
	long := strings.Repeat("x", 101)
	for _, c := range []struct {
		param  framework.Param
		values []string
		want   string
	}{
		{framework.Param{Min: new(2.0), Max: new(9000.0)}, nil, "{type:4,style:1,min_length:2,max_length:4000}"},
		{framework.Param{Min: new(2.0)}, []string{"a"}, "{type:4,style:1,value:a}"},
		{framework.Param{Type: framework.ParamInteger, Min: new(5.0)}, nil, "{type:4,style:1}"},
		{framework.Param{List: true}, []string{"a b", "c"}, `{type:4,style:1,value:\a b\ c}`},
		{framework.Param{Choices: []string{long}}, nil, "{type:4,style:1}"},
		{
			framework.Param{Choices: []string{"a", "b"}, List: true, Required: true}, []string{"b"},
			"{type:3,options:[{label:a,value:a},{label:b,value:b,default:true}],min_values:1,max_values:2}",
		},
		{
			framework.Param{Type: framework.ParamBoolean}, []string{"on"},
			"{type:3,options:[{label:Yes,value:on,default:true},{label:No,value:off}],min_values:0,max_values:1}",
		},
		{framework.Param{Type: framework.ParamUser}, []string{"bob", "<@1>", "<@2>"}, "{type:5,default_values:[{id:1,type:user}],min_values:0,max_values:1}"},
		{framework.Param{Type: framework.ParamRole, List: true}, []string{"<@&1>", "<@&1>"}, "{type:6,default_values:[{id:1,type:role}],min_values:0,max_values:25}"},
		{framework.Param{Type: framework.ParamChannel}, []string{"<#1>"}, "{type:8,default_values:[{id:1,type:channel}],min_values:0,max_values:1}"},
		{framework.Param{Type: framework.ParamAttachment, List: true}, nil, "{type:19,min_values:0,max_values:10}"},
	} {
		if got := encoded(input(framework.FormField{Param: c.param, Values: c.values}, nil)); got != c.want {
			t.Errorf("got  %s\nwant %s", got, c.want)
		}
	}
}

func TestAModalKeepsToTheLimits(t *testing.T) {
	long := strings.Repeat("😀", 3000)
	modal := NewModal(&framework.Form{Title: long, Fields: []framework.FormField{{Param: framework.Param{Help: long}, Label: long, Values: []string{long}}}}, nil)
	l := modal.Labels[0]
	if Length(modal.Title) > 45 || Length(l.Label) > 45 || Length(l.Description) > 100 || Length(l.Component.Value) != 4000 || *l.Component.Required {
		t.Errorf("got %s", encoded(modal))
	}
}

func TestAnEmbedsAuthorThumbnailAndTime(t *testing.T) {
	reply := framework.Reply{Embeds: []framework.Embed{{Author: "Ada", ThumbnailURL: "https://a.invalid/t", Time: time.Unix(60, 0)}}}
	for allowed, want := range map[bool]string{
		true:  "embeds:[{timestamp:1970-01-01T00:01:00Z,thumbnail:{url:https://a.invalid/t},author:{name:Ada}}]",
		false: `content:Ada\nhttps://a.invalid/t\n<t:60:f>`,
	} {
		if got, err := Messages(reply, Allowed{Embeds: allowed}); err != nil || !strings.Contains(encoded(got), want) {
			t.Errorf("got %s, %v; want %s", encoded(got), err, want)
		}
	}
	for _, e := range []framework.Embed{{Author: strings.Repeat("x", 257)}, {Title: "t", ThumbnailURL: "t.png"}, {Author: "a", AuthorIconURL: "a.png"}} {
		if _, fits := embedSize(e); fits {
			t.Errorf("%+v fits", e)
		}
	}
}
