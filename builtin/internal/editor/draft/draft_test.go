package draft_test

import (
	"encoding/json"
	"testing"
	"time"

	"github.com/usher-bot/usher/builtin/internal/editor/draft"
	"github.com/usher-bot/usher/permissions"
)

// distinct returns steps of which no two are about the same thing.
func distinct() draft.Draft {
	bob := permissions.Subject{Kind: permissions.SubjectUser, ID: "930000000000000002"}
	return draft.Draft{
		{Kind: draft.AddRule, Rule: permissions.Rule{Node: "a.b"}},
		{Kind: draft.AddRule, Rule: permissions.Rule{Node: "a.b", Place: "1"}},
		{Kind: draft.AddRule, Rule: permissions.Rule{Node: "a.b", Subject: bob}},
		{Kind: draft.AddRule, Rule: permissions.Rule{Node: "a.b", When: map[string]string{"bot": "main"}}},
		{Kind: draft.AddRule, Rule: permissions.Rule{Node: "a.b", Until: time.Unix(2e9, 0).UTC()}},
		{Kind: draft.AddRule, Rule: permissions.Rule{Node: "*"}},
		{Kind: draft.AddRule, Rule: permissions.Rule{Node: "*", Block: true}},
		{Kind: draft.RemoveRule, Rule: permissions.Rule{ID: 1, Node: "a.b"}},
		{Kind: draft.CreateGroup, Group: permissions.Group{Name: "g"}},
		{Kind: draft.AddMember, Member: permissions.Member{Group: "g", Subject: bob}},
	}
}

func TestAStepReplacesOnlyTheOneAboutTheSameThing(t *testing.T) {
	var d draft.Draft
	for _, step := range distinct() {
		d = d.With(step)
	}
	if d.Digest() != distinct().Digest() {
		t.Fatalf("steps were lost: %v", d)
	}
	for i, step := range distinct() {
		step.Rule.Allow = true
		if changed := d.With(step); len(changed) != len(d) || !changed[i].Rule.Allow || d[i].Rule.Allow {
			t.Errorf("step %d gives %v", i, changed)
		}
	}
}

// A draft is read from the store for each request, and its digest must outlast that.
func FuzzStoredDraft(f *testing.F) {
	seed, _ := json.Marshal(distinct())
	f.Add(seed)
	f.Add([]byte(`[{"kind":"from a later release"}]`))
	f.Fuzz(func(t *testing.T, stored []byte) {
		var first, second draft.Draft
		if json.Unmarshal(stored, &first) != nil {
			return
		}
		first.Change()
		again, err := json.Marshal(first)
		if err != nil || json.Unmarshal(again, &second) != nil || first.Digest() != second.Digest() {
			t.Errorf("%s comes back as %s: %v", stored, again, err)
		}
	})
}
