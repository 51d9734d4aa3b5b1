package permissions

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/permissions/internal/stored"
	"github.com/usher-bot/usher/storage"
)

// keptDays is how long an entry of the journal is safe from delegates.
const keptDays = 30

func (m *Manager) commit(ctx context.Context, p *plan, change Change) error {
	var known, found, written state
	err := m.store.Update(ctx, p.scope.bucket(), func(tx storage.Tx) error {
		known, _ = m.held(p.scope)
		h, current, err := p.begin(tx, known)
		if err != nil {
			return err
		}
		found = state{ix: p.before.own(p.scope), stamp: h.Stamp}
		if err := p.work(ctx, tx, h, current, change, m.instant()); err != nil || p.altersNothing() {
			return err
		}
		h, err = stored.Write(tx, p.draft.head, p.stored(current), stored.JournalLimits{Entries: MaxEntries, Bytes: maxJournalBytes})
		if err == nil {
			p.entry, written = h.Revision, state{ix: p.after.own(p.scope), stamp: h.Stamp}
		}
		return err
	})
	switch {
	case written.ix != nil && err == nil:
		m.install(p.scope, written, known)
	case written.ix != nil && errors.Is(err, storage.ErrCommitUnknown):
		if m.settle(ctx, p.scope, written.stamp) {
			return nil
		}
	case written.ix != nil:
		// A store of another make may not say that it is unsure.
		m.noteStale(p.scope)
	case found.ix != nil:
		// The transaction may have read the change of another process.
		m.install(p.scope, found, known)
	}
	return err
}

// make works a change out without writing it.
func (p *plan) make(ctx context.Context, r storage.Reader, change Change, now record.Instant) error {
	h, current, err := p.begin(r, state{})
	if err != nil {
		return err
	}
	return p.work(ctx, r, h, current, change, now)
}

// begin returns what is stored, and makes p.before agree with it. If known is
// still what is stored, it reads only the head.
func (p *plan) begin(r storage.Reader, known state) (h stored.Head, current record.Set, err error) {
	if h, err = stored.ReadHead(r); err != nil {
		return h, current, err
	}
	if known.stamp.Matches(h.Stamp) {
		p.before, current = p.before.with(p.scope, known.ix), known.ix.Records()
		current.Groups = slices.DeleteFunc(current.Groups, func(g record.Group) bool { return record.IsBuiltIn(g.Name) && g.Display == "" })
		return h, current, nil
	}
	if current, err = stored.ReadRecords(r, h); err == nil {
		p.before = p.before.with(p.scope, index.New(h.Revision, current))
	}
	return h, current, err
}

// work makes the change to a draft of the current records, and judges it.
func (p *plan) work(ctx context.Context, r storage.Reader, h stored.Head, current record.Set, change Change, now record.Instant) (err error) {
	if p.delegate, err = p.before.authorize(ctx, &p.opts.By, now); err != nil {
		return err
	}
	if p.revision = fmt.Sprintf("%d-%x", h.Revision, h.Stamp); p.opts.IfRevision != "" && p.opts.IfRevision != p.revision {
		return fail(ErrStale, "the rules have been changed since the preview: look at them, and try again")
	}
	p.old = current.AliveAt(now)
	p.draft = &draft{scope: p.scope, layout: p.layout, now: now, head: h, reader: r, registry: p.before.registry}
	p.draft.reset(p.old)
	if err := change.edit(p.draft); err != nil {
		return err
	}
	p.next = p.draft.records()
	p.diff = record.Compare(p.old, p.next)
	p.after = p.before.with(p.scope, index.New(h.Revision+1, p.next))
	if !p.delegate {
		return nil
	}
	if err := p.guard(ctx); err != nil {
		return err
	}
	return p.checkJournalRoom(r, current)
}

// altersNothing is false for any undo: one of what has since ended must count as done.
func (p *plan) altersNothing() bool { return p.diff.IsEmpty() && p.draft.undid == 0 }

func (p *plan) stored(current record.Set) stored.Change {
	about := stored.EntryHead{
		Time: p.draft.now, User: p.opts.By.User, Note: plaintext.Clip(p.opts.Note, maxNoteRunes),
		Undid: p.draft.undid, AlsoUndid: p.draft.alsoUndid,
	}
	return stored.Change{About: about, Diff: p.diff, Before: current, After: p.next}
}

// checkJournalRoom keeps a delegate from wiping the record of what they did, and
// leaves a tenth of the journal for the admins who clean up after them.
func (p *plan) checkJournalRoom(r storage.Reader, current record.Set) error {
	if p.altersNothing() {
		return nil
	}
	since := p.draft.now - record.Instant((keptDays * 24 * time.Hour).Milliseconds())
	share := stored.JournalLimits{Entries: MaxEntries * 9 / 10, Bytes: maxJournalBytes * 9 / 10}
	if fits, err := stored.Fits(r, p.draft.head, p.stored(current), since, share); err != nil || fits {
		return err
	}
	return fail(ErrLimit, "the changes of the last %d days would fill over nine tenths of the log, which holds %d changes or %d MiB: ask an admin to make this one",
		keptDays, MaxEntries, maxJournalBytes>>20)
}
