package builtin_test

import (
	"context"
	"errors"
	"testing"

	"github.com/usher-bot/usher/builtin"
	"github.com/usher-bot/usher/storage"
)

func TestBackup(t *testing.T) {
	written := 0
	var fault error
	r := newRig(t, rigOptions{builtins: builtin.Options{Backup: func(context.Context) (string, error) {
		written++
		return "data/usher.backup", fault
	}}})
	r.admin("!pm add system.command.backup * * allow")
	r.want(r.admin("!backup"), "You need system.command.backup to use backup.")
	r.want(r.console("backup"), "Backup written to `data/usher.backup`.")
	if written != 1 {
		t.Errorf("%d backups were written, want 1", written)
	}
	fault = errors.New("the disk is full")
	r.want(r.console("backup"), "No backup was written: `the disk is full`")
}

// readOnly is a store whose writes can be made to fail.
type readOnly struct {
	storage.Store
	on bool
}

func (s *readOnly) Update(ctx context.Context, bucket string, fn func(storage.Tx) error) error {
	if s.on {
		return storage.ErrUnavailable
	}
	return s.Store.Update(ctx, bucket, fn)
}

func TestWhileTheStoreCannotBeWritten(t *testing.T) {
	store := &readOnly{Store: storage.NewMemory()}
	r := newRig(t, rigOptions{store: store})
	r.admin("!pm add toy.command.ping * * deny")
	store.on = true
	r.want(r.admin("!pm remove single 1"), "The change is refused: the bot cannot write to its store just now.")
	r.want(r.admin("!plugin disable toy"), "store is unavailable")
	r.want(r.admin("!prefix ?"), "store is unavailable")
	r.want(r.admin("!pm check ping * 5"), "Denied", "rule 1")
	r.want(r.admin("!plugin list"), "`toy` is on")
}
