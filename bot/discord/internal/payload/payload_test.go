package payload

import (
	"testing"
	"time"

	"github.com/goccy/go-json"
	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/usher-bot/usher/framework"
)

func named(file Attachment) framework.Attachment { return framework.Attachment{Name: file.Name} }

func use(t *testing.T, data string) framework.Interaction {
	t.Helper()
	var in Interaction
	if err := json.Unmarshal([]byte(data), &in); err != nil {
		t.Fatal(err)
	}
	return in.Use(framework.Message{}, named)
}

func TestEachKindOfModalValue(t *testing.T) {
	got := use(t, `{"type":5,"guild_id":"1","data":{"custom_id":"usher:F","components":[
		{"type":18,"component":{"type":4,"custom_id":"text","value":"a\n\u00e9"}},
		{"type":18,"component":{"type":4,"custom_id":"blank","value":null}},
		{"type":18,"component":{"type":3,"custom_id":"pick","values":["x","y"]}},
		{"type":18,"component":{"type":5,"custom_id":"who","values":["61","62"]}},
		{"type":18,"component":{"type":6,"custom_id":"role","values":["12"]}},
		{"type":18,"component":{"type":8,"custom_id":"where","values":["21"]}},
		{"type":18,"component":{"type":19,"custom_id":"file","values":["3","4"]}}],
		"resolved":{"users":{"61":{"id":"61"},"62":{"id":"62"}},"members":{"61":{"nick":"Bob"}},"attachments":{"3":{"filename":"a.txt"}}}}}`)
	want := framework.Interaction{
		ID: "F",
		Fields: map[string][]string{
			"text": {"a\né"}, "blank": {}, "pick": {"x", "y"}, "who": {"<@61>", "<@62>"}, "role": {"<@&12>"}, "where": {"<#21>"}, "file": {},
		},
		Files:   map[string][]framework.Attachment{"file": {{Name: "a.txt"}}},
		Members: map[string]framework.Member{"61": {ID: "61", Name: "Bob"}},
	}
	if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(framework.Attachment{}, "Read")); diff != "" {
		t.Error(diff)
	}
}

func TestAnEmptySelectionIsNoPress(t *testing.T) {
	for data, want := range map[string][]string{
		`{"component_type":2}`: nil, `{"component_type":3,"values":[]}`: {}, `{"component_type":6,"values":["12"]}`: {"12"},
	} {
		if got := use(t, `{"type":3,"data":`+data+`}`); !cmp.Equal(got.Selected, want) || got.Fields != nil {
			t.Errorf("%s gave %#v", data, got)
		}
	}
}

func TestCommonEvents(t *testing.T) {
	const member = `{"user":{"id":"61","username":"bob","bot":true},"roles":["12"],"pending":true,"joined_at":"2030-01-02T00:00:00.000000+00:00"}`
	bob := framework.Member{ID: "61", Name: "bob", Roles: []string{"12"}, Bot: true}
	for name, c := range map[string]struct {
		data string
		want any
	}{
		"GUILD_MEMBER_ADD":    {member, framework.MemberJoined{Member: bob, Pending: true, At: time.Date(2030, 1, 2, 0, 0, 0, 0, time.UTC)}},
		"GUILD_MEMBER_UPDATE": {`{"user":{"id":"61"},"joined_at":null}`, framework.MemberChanged{Member: framework.Member{ID: "61"}}},
		"GUILD_MEMBER_REMOVE": {`{"user":{"id":"61"}}`, framework.MemberLeft{Member: framework.Member{ID: "61"}}},
		"MESSAGE_REACTION_ADD": {
			`{"user_id":"61","channel_id":"21","message_id":"90","emoji":{"id":null,"name":"⭐"},"member":` + member + `}`,
			framework.Reaction{ChannelID: "21", MessageID: "90", Emoji: "⭐", Member: bob},
		},
		"MESSAGE_REACTION_REMOVE": {
			`{"user_id":"61","emoji":{"id":"5","name":"wave"}}`, framework.Reaction{Emoji: "<:wave:5>", Member: framework.Member{ID: "61"}, Removed: true},
		},
	} {
		got, err := Common(name, []byte(c.data))()
		if diff := cmp.Diff(c.want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
	if Common("TYPING_START", nil) != nil {
		t.Error("another event has a common form")
	}
}
