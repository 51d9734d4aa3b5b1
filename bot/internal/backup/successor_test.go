package backup

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/usher-bot/usher/storage"
)

func TestOnlyASuccessorReplacesABackup(t *testing.T) {
	for want, entries := range map[string]content{
		"the store is empty": {{"runtime/x", "k"}: "v"},
		"nothing in common":  {{"elsewhere", "k"}: "v"},
	} {
		path, good := backUp(t, fill(t, storage.NewMemory(), sample()))
		wrong := fill(t, storage.NewMemory(), entries)
		wantError(t, Write(t.Context(), wrong, path), want)
		if kept, err := os.ReadFile(path); err != nil || !bytes.Equal(kept, good) {
			t.Errorf("%s: the backup is now %q, %v", want, kept, err)
		}
		must(t, Write(t.Context(), fill(t, storage.NewMemory(), content{{"a", "new"}: "v"}), path))
		must(t, Overwrite(t.Context(), wrong, path))

		must(t, os.WriteFile(path, []byte("usher backup 99\n"), 0o600))
		wantError(t, Write(t.Context(), wrong, path), "newer Usher")
	}
}

// meddling is a store that runs a function in the middle of a backup.
type meddling struct {
	storage.Store
	meddle func()
}

func (m meddling) Walk(ctx context.Context, prefix string, fn entryFunc) error {
	m.meddle()
	return m.Store.Walk(ctx, prefix, fn)
}

func TestABackupRemovesTheFilesOfKilledOnesAlone(t *testing.T) {
	dir, store := t.TempDir(), fill(t, storage.NewMemory(), sample())
	staying := map[string]string{".usher-backup-notes": signature, ".usher-backup-1": "someone else's", ".usher-backup-2": ""}
	for name, text := range staying {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600))
	}
	killed := filepath.Join(dir, ".usher-backup-3")
	must(t, os.WriteFile(killed, []byte(signature+"1\nhalf"), 0o600))
	second := func() { must(t, Write(t.Context(), store, filepath.Join(dir, "second"))) }
	must(t, Write(t.Context(), meddling{store, second}, filepath.Join(dir, "first")))
	left, err := os.ReadDir(dir)
	must(t, err)
	if _, err := os.Stat(killed); err == nil || len(left) != len(staying)+2 {
		t.Errorf("the folder holds %v", left)
	}
}
