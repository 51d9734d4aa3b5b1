package permissions

import (
	"context"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/permissions/internal/stored"
	"github.com/usher-bot/usher/storage"
)

func (m *Manager) commit(ctx context.Context, p *plan, change Change) error {
	known := p.before.own(p.scope)
	err := m.store.Update(ctx, p.scope.bucket(), func(tx storage.Tx) error {
		if err := p.make(ctx, tx, change, m.instant()); err != nil {
			return err
		}
		return p.write(tx)
	})
	switch {
	case err == nil && p.entry != 0:
		m.install(p.scope, p.after.own(p.scope), known)
		return nil
	case err != nil && p.entry != 0:
		// A commit whose answer was lost may still have happened.
		m.noteStale(p.scope)
	default:
		// The transaction may have read the change of another process.
		m.install(p.scope, p.before.own(p.scope), known)
	}
	return err
}

func (p *plan) make(ctx context.Context, r storage.Reader, change Change, now record.Instant) error {
	h, err := stored.ReadHead(r)
	if err != nil {
		return err
	}
	current, err := stored.ReadRecords(r, h)
	if err != nil {
		return err
	}
	if p.before.own(p.scope).Revision() != h.Revision {
		p.before = p.before.with(p.scope, index.New(h.Revision, current))
	}
	if p.delegate, err = p.before.authorize(ctx, &p.opts.By, now); err != nil {
		return err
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
	if p.delegate {
		if err := p.guard(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (p *plan) write(tx storage.Tx) error {
	// An undo of what has since ended alters nothing, but must count as done.
	if p.diff.IsEmpty() && p.draft.undid == 0 {
		return nil
	}
	about := stored.EntryHead{Time: p.draft.now, User: p.opts.By.User, Note: plaintext.Clip(p.opts.Note, maxNoteRunes), Undid: p.draft.undid}
	limits := stored.JournalLimits{Entries: MaxEntries, Bytes: maxJournalBytes}
	revision, err := stored.Write(tx, p.draft.head, stored.Change{About: about, Diff: p.diff, Records: p.next}, limits)
	if err == nil {
		p.entry = revision
	}
	return err
}
