package permissions

import (
	"cmp"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/namesake"
	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// NameMatch is what an import made of a role or place of another guild. One that it
// cannot match keeps its ID, so that its rules apply to nobody or nowhere.
type NameMatch struct {
	Name string
	// Role is false for a place.
	Role bool
	// From is the ID in the file, and To the ID in this guild, or "" for none.
	From, To string
	// Ambiguous is set if the name fits several. Only allows can name such a one:
	// the import is refused if a deny, a block or a membership does.
	Ambiguous bool
}

// labels returns the names of the guild's roles and places.
func (a *atlas) labels() (labels []record.Label) {
	for _, role := range a.Roles {
		labels = append(labels, record.Label{Kind: record.RoleLabel, ID: role.ID, Name: plaintext.Visible(role.Name)})
	}
	for _, place := range a.places {
		kind, in := record.CategoryLabel, ""
		if place.Thread != "" {
			kind, in = record.ThreadLabel, place.Channel
		} else if place.Channel != "" {
			kind, in = record.ChannelLabel, place.Category
		}
		labels = append(labels, record.Label{Kind: kind, ID: place.id(), Name: plaintext.Visible(a.PlaceNames[place.id()]), In: plaintext.Visible(a.PlaceNames[in])})
	}
	slices.SortFunc(labels, func(a, b record.Label) int { return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.ID, b.ID)) })
	return slices.DeleteFunc(labels, func(l record.Label) bool { return l.Name == "" })
}

// labelsOf returns the labels of what the records speak of.
func (a *atlas) labelsOf(rs record.Set) []record.Label {
	used := map[labelKey]bool{}
	for _, r := range rs.Rules {
		used[labelKey{id: r.Place}] = true
		if r.Subject.Kind == record.SubjectRole {
			used[labelKey{r.Subject.ID, true}] = true
		}
	}
	for _, m := range rs.Members {
		if m.Subject.Kind == record.SubjectRole {
			used[labelKey{m.Subject.ID, true}] = true
		}
	}
	return slices.DeleteFunc(a.labels(), func(l record.Label) bool { return !used[keyOf(l)] })
}

type labelKey struct {
	id   string
	role bool
}

func keyOf(l record.Label) labelKey { return labelKey{l.ID, l.Kind == record.RoleLabel} }

// namesakes holds the matches for the IDs of a file that the guild lacks.
type namesakes map[labelKey]NameMatch

func (d *draft) matchNames(theirs []record.Label) namesakes {
	if !d.layout.given || d.scope.Guild == "" {
		return nil
	}
	found := namesakes{}
	for _, m := range namesake.Find(theirs, d.layout.labels()) {
		key := keyOf(m.Label)
		if key.role && !d.layout.knowsRole(m.ID) || !key.role && !d.layout.knows(m.ID) {
			found[key] = NameMatch{plaintext.Clip(plaintext.Visible(m.Name), maxDisplayRunes), key.role, m.ID, m.To, m.Ambiguous}
			d.matches = append(d.matches, found[key])
		}
	}
	return found
}

func (n namesakes) movePlace(id *string, mayMiss bool) *Error {
	return n[labelKey{id: *id}].move(id, mayMiss).about("place")
}

func (n namesakes) moveRole(who *record.Subject, mayMiss bool) *Error {
	if who.Kind != record.SubjectRole {
		return nil
	}
	return n[labelKey{who.ID, true}].move(&who.ID, mayMiss).about("who")
}

// move refuses to let what may hold someone back miss a role or place that is here.
func (m NameMatch) move(id *string, mayMiss bool) *Error {
	if m.Ambiguous && !mayMiss {
		return fail(ErrInvalid, "the name %s fits more than one role or place, and leaving this out could allow too much: write the ID that it has in this server", typed(m.Name))
	}
	*id = cmp.Or(m.To, *id)
	return nil
}
