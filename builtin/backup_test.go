package builtin_test

import (
	"context"
	"errors"
	"testing"

	"github.com/usher-bot/usher/builtin"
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
