package permissions

import (
	"cmp"
	"context"
	"maps"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/exportfile"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// Export returns the groups, memberships and rules of scope as a TOML file that
// [Import] reads. It leaves out the IDs of rules, and has a fixed order, so
// scopes that hold the same give the same bytes.
func (m *Manager) Export(ctx context.Context, scope Scope) ([]byte, error) {
	rs, err := m.records(ctx, scope)
	if err != nil {
		return nil, err
	}
	return exportfile.Write(rs), nil
}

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
			d.reset(record.Set{})
		}
		if err := takeAll(f.Groups, im.takeGroup); err != nil {
			return err
		}
		if err := takeAll(f.Members, im.takeMember); err != nil {
			return err
		}
		return takeAll(f.Rules, im.takeRule)
	})
}

func readFile(data []byte) (exportfile.File, *Error) {
	if len(data) > MaxImportSize {
		return exportfile.File{}, fail(ErrLimit, "the file is over the limit of %d MiB", MaxImportSize>>20)
	}
	f, fault := exportfile.Read(data)
	if fault == nil {
		return f, nil
	}
	err := &Error{Line: fault.Line, kind: ErrInvalid, format: fault.Format}
	if fault.OverLimit {
		err.kind = ErrLimit
	}
	for _, text := range fault.Quoted {
		err.args = append(err.args, typed(text))
	}
	return f, err
}

// pinpoint gives err the line of the key that it is about. Err may be nil.
func pinpoint[T any](item exportfile.Item[T], err *Error) *Error {
	if err != nil {
		err.Line = item.LineOf(err.field)
	}
	return err
}

func takeAll[T any](items []exportfile.Item[T], take func(exportfile.Item[T]) *Error) *Error {
	for _, item := range items {
		if err := take(item); err != nil {
			err.Line = cmp.Or(err.Line, item.Line())
			return err
		}
	}
	return nil
}

// importer puts the items of one file in a draft.
type importer struct {
	*draft
	oldIDs map[record.RuleKey]int
	// lines holds where each group name, MemberKey and RuleKey was given.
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
func (im importer) checkIDs(place string, who record.Subject) *Error {
	isName := func(id string) bool { return strings.Trim(id, "0123456789") != "" }
	if im.layout.Owner == "" || isName(im.layout.Owner) || isName(im.scope.Guild) {
		return nil
	}
	if isName(place) && !im.layout.knows(place) {
		return fail(ErrInvalid, "%s is a name: write the channel's ID, which is a number", typed(place)).about("place")
	}
	_, isRole := im.layout.ranks[who.ID]
	if who.Kind != record.SubjectGroup && isName(who.ID) && !isRole {
		return fail(ErrInvalid, "%s is a name: write the ID, which is a number", typed(who.ID)).about("who")
	}
	return nil
}

func (im importer) takeGroup(item exportfile.Item[record.Group]) *Error {
	g, err := parseGroup(Group(item.Value))
	if err != nil {
		return pinpoint(item, err)
	}
	return cmp.Or(im.once(g.Name, item.Line(), "that group"), im.putGroup(g))
}

func (im importer) takeMember(item exportfile.Item[exportfile.Member]) *Error {
	given := item.Value
	m, err := parseMember(im.scope, Member{Group: given.Group, Subject: publicSubject(given.Subject), Until: given.Until})
	if err != nil || m.Until <= im.now {
		return pinpoint(item, err)
	}
	if err := im.checkIDs("", m.Subject); err != nil {
		return pinpoint(item, err)
	}
	if err := im.once(m.MemberKey, item.Line(), "that member of that group"); err != nil {
		return err
	}
	if _, err := im.group(m.Group); err != nil {
		return pinpoint(item, err.about("group"))
	}
	return im.putMember(m)
}

func (im importer) takeRule(item exportfile.Item[exportfile.Rule]) *Error {
	given := item.Value
	r, err := parseRule(im.scope, Rule{
		Node: given.Node, Place: given.Place, Subject: publicSubject(given.Subject), Allow: given.Allow,
		Until: given.Until, When: given.When, Meta: given.Meta,
	})
	if err != nil || r.Until <= im.now {
		return pinpoint(item, err)
	}
	if err := im.checkIDs(r.Place, r.Subject); err != nil {
		return pinpoint(item, err)
	}
	if err := im.once(r.Key(), item.Line(), "a rule with that node, place and subject"); err != nil {
		return err
	}
	return pinpoint(item, im.putRule(im.number(r, im.oldIDs)))
}
