package permissions

import (
	"cmp"
	"errors"
	"slices"

	"github.com/usher-bot/usher/internal/spelling"
	"github.com/usher-bot/usher/permissions/internal/record"
)

// Change is something that [Manager.Apply] can do to a scope. The functions
// that a Change holds are called inside its transaction, perhaps more than
// once, and must be quick.
type Change struct {
	edit func(*draft) error
	// files read what an import was given, which is too slow for a transaction.
	files []func()
	// parts is how many changes a batch is made of.
	parts int
}

func newChange(edit func(*draft) *Error) Change {
	return Change{edit: func(d *draft) error {
		if err := edit(d); err != nil {
			return err
		}
		return nil
	}}
}

// Batch makes up to 1,000 changes as one, each on what those before it left. All
// are made or none, with one preview, one judgement by the guard and one entry in
// the journal. None may be an undo.
func Batch(changes ...Change) Change {
	changes = slices.Clone(changes)
	var batch Change
	for _, change := range changes {
		batch.files, batch.parts = append(batch.files, change.files...), batch.parts+max(1, change.parts)
	}
	if batch.parts > maxBatch {
		return newChange(func(*draft) *Error {
			return fail(ErrLimit, "at most %d changes can be made as one: split them, or import a file", maxBatch)
		})
	}
	batch.edit = func(d *draft) error {
		for at, change := range changes {
			if change.edit == nil {
				return errors.New("apply a Batch with an empty Change: make one with AddRule or its like")
			}
			if err := change.edit(d); err != nil {
				if refusal, ok := errors.AsType[*Error](err); ok {
					placed := *refusal // an import gives the same one to every caller
					placed.Step = at + 1
					return &placed
				}
				return err
			}
			if d.undid != 0 || len(d.notUndone) > 0 {
				return fail(ErrInvalid, "an undo cannot be one of several changes: make it on its own")
			}
		}
		return nil
	}
	return batch
}

// Reset removes every rule, membership and group, as a change that can be undone.
func Reset() Change {
	return newChange(func(d *draft) *Error {
		d.reset(record.Set{})
		return nil
	})
}

// AddRule adds r under a new ID. If a rule differs from r only in its value,
// meta values or end time, it updates that one; but a temporary rule and a
// lasting one stand side by side.
func AddRule(r Rule) Change {
	return newChange(func(d *draft) *Error {
		parsed, err := parseRule(d.scope, r)
		if err != nil {
			return err
		}
		parsed = d.number(parsed, d.ids)
		if old, ok := d.rules[parsed.ID]; ok && parsed.Until < old.Until {
			d.shortened = append(d.shortened, old)
		}
		return d.write(parsed, "")
	})
}

// EditRule lets edit alter a copy of a rule, in anything but its ID.
func EditRule(id int, edit func(*Rule)) Change {
	return newChange(func(d *draft) *Error {
		old, ok := d.rules[id]
		if !ok {
			return noRule(id)
		}
		edited := publicRule(old)
		edit(&edited)
		edited.ID = id
		parsed, err := parseRule(d.scope, edited)
		if err != nil {
			return err
		}
		return d.write(parsed, old.When)
	})
}

func noRule(id int) *Error { return fail(ErrNotFound, "there is no rule %d", id) }

// write stores the rule that a change is about. The conditions that it already
// had may have lost their provider, and still stay.
func (d *draft) write(r record.Rule, had record.Pairs) *Error {
	for key := range r.When.All() {
		if _, kept := had.Get(key); !kept && !d.registry.provides(key) {
			nearest := spelling.Nearest(key, d.registry.conditions())
			return fail(ErrInvalid, "no plugin provides the condition %s; the nearest is %s", typed(key), typed(nearest))
		}
	}
	if !slices.Contains(d.written, r.ID) {
		d.written = append(d.written, r.ID)
	}
	return cmp.Or(d.checkFuture(r.Until), d.putRule(r))
}

// RemoveRule removes one rule.
func RemoveRule(id int) Change {
	return newChange(func(d *draft) *Error {
		if _, ok := d.rules[id]; !ok {
			return noRule(id)
		}
		d.dropRule(id)
		return nil
	})
}

// RemoveRules removes every rule that match picks, which may be none.
func RemoveRules(match func(Rule) bool) Change {
	return newChange(func(d *draft) *Error {
		for id, r := range d.rules {
			if match(publicRule(r)) {
				d.dropRule(id)
			}
		}
		return nil
	})
}
