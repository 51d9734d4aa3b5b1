// Package namesake finds, for the roles and places of one guild, those of the
// same name in another. Where there is any doubt, it finds none.
package namesake

import (
	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// Match is what became of one label.
type Match struct {
	record.Label
	// To is the ID of its namesake, or "" if it has none or is Ambiguous.
	To        string
	Ambiguous bool
}

// Find returns a match for each of theirs, in order. A namesake is of the same
// kind, and the name must be the only one on both sides: among what lies in a
// place of the same name, or else in the whole guild. So no two get one namesake.
func Find(theirs, ours []record.Label) []Match {
	there, here := byName(theirs), byName(ours)
	matches := make([]Match, len(theirs))
	for i, label := range theirs {
		m := Match{Label: label}
		for _, k := range keys(label) {
			if len(there[k]) == 1 && len(here[k]) == 1 {
				m.To, m.Ambiguous = here[k][0], false
				break
			}
			m.Ambiguous = len(here[k]) > 0
		}
		matches[i] = m
	}
	return matches
}

type key struct {
	kind, name, in string
	anywhere       bool
}

func keys(l record.Label) [2]key {
	name := plaintext.Fold(l.Name)
	return [2]key{{l.Kind, name, plaintext.Fold(l.In), false}, {l.Kind, name, "", true}}
}

func byName(labels []record.Label) map[key][]string {
	ids := map[key][]string{}
	for _, label := range labels {
		for _, k := range keys(label) {
			ids[k] = append(ids[k], label.ID)
		}
	}
	return ids
}
