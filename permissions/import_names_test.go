package permissions_test

import (
	"testing"

	perm "github.com/usher-bot/usher/permissions"
)

func TestAnImportMatchesByName(t *testing.T) {
	from := layout()
	from.Roles[0].Name, from.Roles[1].Name, from.Roles[2].Name = "Staff", "The \"Mods\"\n", "Twin"
	from.PlaceNames = map[string]string{"lobby": "Lobby", "general": "chat", "games": "games", "loose": "chat"}
	to := byOwner()
	to.Layout = &perm.Layout{
		Roles:      []perm.Role{{ID: "1", Name: `the "mods"`}, {ID: "2", Name: "Twin"}, {ID: "3", Name: "twin"}},
		Places:     []perm.Place{{Category: "4"}, {Channel: "5", Category: "4"}, {Channel: "6"}, {Category: "7"}},
		PlaceNames: map[string]string{"4": "Lobby", "5": "chat", "6": "chat", "7": "games"},
	}
	source := newWorld(t)
	source.do(add("x.a general role:mod deny"), add("x.b games role:high allow"), add("x.c loose role:low allow"), join("admin", "role:mod"))
	file := got(source.ExportNamed(t.Context(), home(), from))

	w, want := newWorld(t), newWorld(t)
	equal(t, "the matches", got(w.try(perm.Import(file), to)).Matches, []perm.NameMatch{
		{Name: "games", From: "games"}, // a category is no channel
		{Name: "chat", From: "general", To: "5"},
		{Name: "chat", From: "loose", To: "6"},
		{Name: "Staff", Role: true, From: "high"},
		{Name: "Twin", Role: true, From: "low", Ambiguous: true},
		{Name: `The "Mods"`, Role: true, From: "mod", To: "1"},
	})
	want.do(add("x.a 5 role:1 deny"), add("x.b games role:high allow"), add("x.c 6 role:low allow"), join("admin", "role:1"))
	equal(t, "the copy", w.export(home()), want.export(home()))

	// In its own guild an ID counts, whoever has the name now.
	renamed := byOwner()
	renamed.Layout.Roles[0].Name = from.Roles[1].Name
	again := got(source.try(perm.ImportReplacing(file), renamed))
	equal(t, "the changes and matches at home", len(again.Deltas)+len(again.Matches), 0)

	for _, change := range changes(add("x.d * role:low deny"), add("* * role:low block"), join("admin", "role:low")) {
		source.do(change)
		w.refuses(perm.Import(got(source.ExportNamed(t.Context(), home(), from))), to, perm.ErrInvalid, `"Twin" fits more than one`)
		source.do(perm.Undo(0))
	}
}
