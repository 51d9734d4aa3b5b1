package levels

import (
	"context"
	"errors"
	"strconv"
	"testing"

	"github.com/usher-bot/usher/storage"
)

func TestEachLevelBeginsAtItsPoints(t *testing.T) {
	for level := 1; pointsFor(level) <= mostPoints; level++ {
		if at, below := levelAt(pointsFor(level)), levelAt(pointsFor(level)-1); at != level || below != level-1 {
			t.Fatalf("around the points of level %d are levels %d and %d", level, below, at)
		}
	}
}

// faulty fails its updates: before they are made, or after if the commit is unknown.
type faulty struct {
	storage.Store
	fault error
}

func (f *faulty) Update(ctx context.Context, bucket string, fn func(storage.Tx) error) error {
	if errors.Is(f.fault, storage.ErrUnavailable) {
		return f.fault
	}
	return errors.Join(f.Store.Update(ctx, bucket, fn), f.fault)
}

func TestAFailedSaveCountsNoPointTwice(t *testing.T) {
	store := &faulty{Store: storage.NewMemory()}
	points := newTally(storage.NewBucket(store, "b"))
	for i, fault := range []error{storage.ErrUnavailable, storage.ErrCommitUnknown, nil, nil} {
		if _, total, err := points.award(t.Context(), "1", 1); err != nil || total != i+1 {
			t.Fatalf("award %d gave the total %d (%v)", i+1, total, err)
		}
		store.fault = fault
		if err := points.save(t.Context()); !errors.Is(err, fault) {
			t.Fatalf("a save gave %v, want %v", err, fault)
		}
	}
}

func TestMemoryIsBoundedAndFitsOneSave(t *testing.T) {
	points := newTally(storage.NewBucket(storage.NewMemory(), "b"))
	for i := range mostActive + 1 {
		id, fits := strconv.Itoa(i), i < mostActive
		if _, total, err := points.award(t.Context(), id, 1); err != nil || (total == 1) != fits {
			t.Fatalf("member %d has %d points (%v)", i, total, err)
		}
	}
	if err := points.save(t.Context()); err != nil || len(points.unsaved) > 0 {
		t.Errorf("%d totals stay (%v)", len(points.unsaved), err)
	}
}
