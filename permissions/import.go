package permissions

import (
	"cmp"
	"maps"
	"strings"
)

// Import adds what a file from [Manager.Export] holds, edited or not, and
// updates the groups, memberships and rules that are there already. What has
// ended is left out. A faulty file changes nothing, and its [Error] has the line.
func Import(data []byte) Change { return importing(data, false) }

// ImportReplacing is [Import], but also removes all that the file lacks. The
// rules that stay keep their IDs.
func ImportReplacing(data []byte) Change { return importing(data, true) }

func importing(data []byte, replace bool) Change {
	// Reading is the slow part, so it is done outside the transaction.
	f, readErr := readFile(data)
	return newChange(func(d *draft) *Error {
		if readErr != nil {
			return readErr
		}
		im := importer{draft: d, oldIDs: maps.Clone(d.ids), lines: map[any]int{}}
		if replace {
			d.reset(records{})
		}
		if err := takeAll(f.groups, im.takeGroup); err != nil {
			return err
		}
		if err := takeAll(f.members, im.takeMember); err != nil {
			return err
		}
		return takeAll(f.rules, im.takeRule)
	})
}

func takeAll[T any](items []located[T], take func(located[T]) *Error) *Error {
	for _, item := range items {
		if err := take(item); err != nil {
			err.Line = cmp.Or(err.Line, item.table.Line())
			return err
		}
	}
	return nil
}

// importer puts the items of one file in a draft.
type importer struct {
	*draft
	oldIDs map[ruleKey]int
	// lines holds where each group name, memberKey and ruleKey was given.
	lines map[any]int
}

// once refuses a second item with the same key, as one of the two would be lost.
func (im importer) once(key any, line int, what string) *Error {
	if first, given := im.lines[key]; given {
		return fail(ErrInvalid, "line %d already has %s: keep one of the two", first, what)
	}
	im.lines[key] = line
	return nil
}

// checkIDs refuses a name in the place of an ID, where IDs are numbers. The rule
// would be saved, and match nothing.
func (im importer) checkIDs(place string, who Subject) *Error {
	isName := func(id string) bool { return strings.Trim(id, "0123456789") != "" }
	if im.layout.Owner == "" || isName(im.layout.Owner) || isName(im.scope.Guild) {
		return nil
	}
	if isName(place) && !im.layout.knows(place) {
		return fail(ErrInvalid, "%s is a name: write the channel's ID, which is a number", typed(place)).about("place")
	}
	_, isRole := im.layout.ranks[who.ID]
	if who.Kind != SubjectGroup && isName(who.ID) && !isRole {
		return fail(ErrInvalid, "%s is a name: write the ID, which is a number", typed(who.ID)).about("who")
	}
	return nil
}

func (im importer) takeGroup(item located[Group]) *Error {
	g, err := parseGroup(item.value)
	if err != nil {
		return item.pinpoint(err)
	}
	return cmp.Or(im.once(g.Name, item.table.Line(), "that group"), im.putGroup(g))
}

func (im importer) takeMember(item located[Member]) *Error {
	m, err := parseMember(im.scope, item.value)
	if err != nil || m.until <= im.now {
		return item.pinpoint(err)
	}
	if err := im.checkIDs("", m.subject); err != nil {
		return item.pinpoint(err)
	}
	if err := im.once(m.memberKey, item.table.Line(), "that member of that group"); err != nil {
		return err
	}
	if _, err := im.group(m.group); err != nil {
		return item.pinpoint(err.about("group"))
	}
	return im.putMember(m)
}

func (im importer) takeRule(item located[Rule]) *Error {
	r, err := parseRule(im.scope, item.value)
	if err != nil || r.until <= im.now {
		return item.pinpoint(err)
	}
	if err := im.checkIDs(r.place, r.subject); err != nil {
		return item.pinpoint(err)
	}
	if err := im.once(r.key(), item.table.Line(), "a rule with that node, place and subject"); err != nil {
		return err
	}
	return item.pinpoint(im.putRule(im.number(r, im.oldIDs)))
}
