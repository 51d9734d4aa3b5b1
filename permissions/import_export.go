package permissions

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/usher-bot/usher/permissions/internal/exportfile"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// Export returns the groups, memberships and rules of scope as a TOML file that
// [Import] reads. It leaves out the IDs of rules, and has a fixed order, so
// scopes that hold the same give the same bytes.
func (m *Manager) Export(ctx context.Context, scope Scope) ([]byte, error) {
	return m.ExportNamed(ctx, scope, nil)
}

// ExportNamed is [Manager.Export], with the names that layout has for the roles and
// places in the file. An import in another guild finds its own by those names.
func (m *Manager) ExportNamed(ctx context.Context, scope Scope, layout *Layout) ([]byte, error) {
	rs, err := m.records(ctx, scope)
	if err != nil {
		return nil, err
	}
	return exportfile.Write(rs, newAtlas(layout).labelsOf(rs)...), nil
}

// Import adds what a file from [Manager.Export] holds, edited or not, and
// updates the groups, memberships and rules that are there already. What has
// ended is left out. A faulty file changes nothing, and its [Error] has the line.
//
// A role or place that the file names, and that ApplyOptions.Layout lacks, is
// matched by its name: see [NameMatch].
func Import(data []byte) Change { return importing(data, false) }

// ImportReplacing is [Import], but also removes all that the file lacks. The
// rules that stay keep their IDs.
func ImportReplacing(data []byte) Change { return importing(data, true) }

func importing(data []byte, replace bool) Change {
	data = slices.Clone(data[:min(len(data), MaxImportSize+1)])
	read := sync.OnceValues(func() (exportfile.File, *Error) { return readFile(data) })
	change := newChange(func(d *draft) *Error {
		f, readErr := read()
		if readErr != nil {
			return readErr
		}
		im := importer{draft: d, oldIDs: maps.Clone(d.ids), lines: map[any]int{}, namesakes: d.matchNames(f.Labels)}
		d.imported = true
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
	change.files = []func(){func() { _, _ = read() }} // the edit reports a fault
	return change
}

func readFile(data []byte) (exportfile.File, *Error) {
	if len(data) > MaxImportSize {
		return exportfile.File{}, fail(ErrLimit, "the file is over the limit of %d MiB", MaxImportSize>>20)
	}
	f, fault := exportfile.Read(data)
	if fault == nil {
		return f, nil
	}
	err := &Error{Line: fault.Line, kind: ErrInvalid, format: fault.Format, args: fault.Values}
	if fault.OverLimit {
		err.kind = ErrLimit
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
	lines     map[any]int
	namesakes namesakes
}

// once refuses a second item with the same key, as one of the two would be lost.
func (im importer) once(key any, line int, msgid string) *Error {
	if first, given := im.lines[key]; given {
		return fail(ErrInvalid, msgid, first)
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
	if who.Kind != record.SubjectGroup && isName(who.ID) && !im.layout.knowsRole(who.ID) {
		return fail(ErrInvalid, "%s is a name: write the ID, which is a number", typed(who.ID)).about("who")
	}
	return nil
}

func (im importer) takeGroup(item exportfile.Item[record.Group]) *Error {
	g, err := parseGroup(Group(item.Value))
	if err != nil {
		return pinpoint(item, err)
	}
	return cmp.Or(im.once(g.Name, item.Line(), "line %d already has that group: keep one of the two"), im.putGroup(g))
}

func (im importer) takeMember(item exportfile.Item[exportfile.Member]) *Error {
	given := item.Value
	m, err := parseMember(im.scope, Member{Group: given.Group, Subject: publicSubject(given.Subject), Until: given.Until})
	if err != nil || m.Until <= im.now {
		return pinpoint(item, err)
	}
	if err := im.namesakes.moveRole(&m.Subject, false); err != nil {
		return pinpoint(item, err)
	}
	if err := im.checkIDs("", m.Subject); err != nil {
		return pinpoint(item, err)
	}
	if err := im.once(m.MemberKey, item.Line(), "line %d already has that member of that group: keep one of the two"); err != nil {
		return err
	}
	if _, err := im.group(m.Group); err != nil {
		return pinpoint(item, err.about("group"))
	}
	return pinpoint(item, im.putMember(m))
}

func (im importer) takeRule(item exportfile.Item[exportfile.Rule]) *Error {
	given := item.Value
	r, err := parseRule(im.scope, Rule{
		Node: given.Node, Place: given.Place, Subject: publicSubject(given.Subject), Allow: given.Allow, Block: given.Block,
		Until: given.Until, When: given.When, Meta: given.Meta,
	})
	if err != nil || r.Until <= im.now {
		return pinpoint(item, err)
	}
	if err := cmp.Or(im.namesakes.movePlace(&r.Place, r.Allow), im.namesakes.moveRole(&r.Subject, r.Allow)); err != nil {
		return pinpoint(item, err)
	}
	if err := im.checkIDs(r.Place, r.Subject); err != nil {
		return pinpoint(item, err)
	}
	if err := im.once(r.Key(), item.Line(), "line %d already has a rule with that node, place and subject: keep one of the two"); err != nil {
		return err
	}
	return pinpoint(item, im.putRule(im.number(r, im.oldIDs)))
}
