package permissions

import (
	"context"
	"errors"
	"slices"

	"github.com/usher-bot/usher/permissions/internal/index"
	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/storage"
)

// ApplyOptions say who makes a change, and how.
type ApplyOptions struct {
	// By is who asks, and where. A program that acts on its own authority
	// passes Request{Owner: true}.
	By Request
	// Layout describes the guild. Without it a delegate is refused, and
	// previews and warnings do not know which places lie in which.
	Layout *Layout
	// DryRun changes nothing, and fills in Result.Effects.
	DryRun bool
	// Note goes in the journal, cut to 200 characters.
	Note string
	// IfRevision, unless it is empty, is the Result.Revision of a dry run. If the scope
	// has been changed since, the error is an [ErrStale].
	IfRevision string
}

// Result is what a change did, or in a dry run would do.
type Result struct {
	// Entry is the change's number in the journal. It is 0 for a dry run, and
	// for a change that left all as it was.
	Entry int
	// Undid is the entry that an [Undo] undid, or the newest that an [UndoBy] did.
	Undid int
	// AlsoUndid holds the other entries that an [UndoBy] undid, and NotUndone
	// those that it had to leave. Both are newest first.
	AlsoUndid, NotUndone []int
	// Rule is the rule of an [AddRule] or [EditRule], even if it is unchanged.
	// For a [Batch] it is set only if Rules holds just one.
	Rule *Rule
	// Rules holds every such rule, in the order of the changes.
	Rules  []Rule
	Deltas []Delta
	// Revision stands for the scope as it was before the change. A dry run of an
	// empty [Batch] gives the present one.
	Revision string
	// Matches says what an import made of the roles and places of another guild.
	Matches []NameMatch
	// Warnings holds at most ten doubts about the change and the rules that it wrote.
	Warnings []Warning
	// Effects says who gains or loses what, in a dry run.
	Effects []Effect
	// Partial is set if there was too much to work out every effect.
	Partial bool
}

// Apply makes a change to scope, in one transaction with its journal entry.
// When it returns, the change is on disk and checks obey it.
//
// A bot owner may change any scope. Anyone else may change their own guild
// alone, and needs [ModifyNode]; unless they are its admin, the change must
// also pass the guard. All this is judged on what is stored at that moment.
// Mistakes and refusals are an [*Error].
func (m *Manager) Apply(ctx context.Context, scope Scope, change Change, opts ApplyOptions) (Result, error) {
	if change.edit == nil {
		return Result{}, errors.New("apply an empty Change: make one with AddRule or its like")
	}
	if err := checkReach(scope, &opts.By); err != nil {
		return Result{}, err
	}
	v, err := m.view(ctx, scope)
	if err == nil && !opts.By.Owner {
		// Another process may just have denied them by a global rule.
		var global state
		global, err = m.refresh(ctx, scope.global())
		v.global = global.ix
	}
	if err == nil {
		err = m.parse(ctx, change)
	}
	if err != nil {
		return Result{}, err
	}
	layout := newAtlas(opts.Layout)
	for {
		p := &plan{scope: scope, opts: opts, layout: layout, before: v}
		if opts.DryRun {
			err = m.store.View(ctx, scope.bucket(), func(r storage.Reader) error { return p.make(ctx, r, change, m.instant()) })
		} else {
			err = m.commit(ctx, p, change)
		}
		if err == nil {
			return p.result(ctx), nil
		}
		// The platform is asked between transactions, so that a slow answer holds
		// up nobody else's change.
		if !errors.Is(err, ErrRefused) || !layout.fetchWanted(ctx) {
			return Result{}, err
		}
	}
}

// parse reads the files of a change, outside the transaction and in turn.
func (m *Manager) parse(ctx context.Context, change Change) error {
	if len(change.files) == 0 {
		return nil
	}
	select {
	case m.parsing <- struct{}{}:
		defer func() { <-m.parsing }()
	case <-ctx.Done():
		return ctx.Err()
	}
	for _, read := range change.files {
		read()
	}
	return nil
}

func (m *Manager) instant() record.Instant { return record.Instant(m.now().UnixMilli()) }

// plan is a change, worked out against what is stored.
type plan struct {
	scope  Scope
	opts   ApplyOptions
	layout *atlas

	delegate      bool
	draft         *draft
	old, next     record.Set
	diff          record.Diff
	before, after view
	revision      string
	entry         int // set once it is written
}

func (v view) with(scope Scope, ix *index.Index) view {
	if scope.Guild == "" {
		v.global = ix
	} else {
		v.guild = ix
	}
	return v
}

func (p *plan) result(ctx context.Context) Result {
	result := Result{Entry: p.entry, Undid: p.draft.undid, Deltas: slices.Collect(deltas(p.diff)), Warnings: p.warnings(ctx)}
	result.AlsoUndid, result.NotUndone = p.draft.alsoUndid, p.draft.notUndone
	result.Revision, result.Matches = p.revision, p.draft.matches
	for _, r := range p.draft.writtenRules() {
		result.Rules = append(result.Rules, publicRule(r))
	}
	if len(result.Rules) == 1 {
		result.Rule = new(result.Rules[0])
	}
	if p.opts.DryRun {
		result.Effects, result.Partial = p.preview(ctx)
	}
	return result
}

// momentAt returns a moment with a fixed time.
func momentAt(now record.Instant) *moment { return &moment{now: now} }
