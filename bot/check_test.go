package bot

import (
	"context"
	"errors"
	"testing"

	"github.com/usher-bot/usher/storage"
)

type readOnlyStore struct{ storage.Store }

func (readOnlyStore) Update(context.Context, string, func(storage.Tx) error) error {
	return errors.New("the disk is full")
}

func TestCheckFindsAStoreThatCannotBeWritten(t *testing.T) {
	t.Chdir(t.TempDir())
	r := newRig()
	r.OpenStore = func(context.Context, string) (storage.Store, error) { return readOnlyStore{storage.NewMemory()}, nil }
	if status := r.process.main(t.Context(), []string{"check"}); status != exitFailure {
		t.Errorf("the exit status is %d", status)
	}
	wantInOrder(t, r.out.String(), "FIX     store: the disk is full")
}
