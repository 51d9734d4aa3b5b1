package backup

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
	"github.com/usher-bot/usher/storage"
)

// content maps a bucket and key to a value.
type content map[[2]string]string

func sample() content {
	return content{{"a", "k"}: "1", {"a", ""}: "", {"b\x00\xff", "\x00"}: "\xff\n", {"runtimes", "k"}: "kept"}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, phrase string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), phrase) {
		t.Fatalf("error = %v, want one with %q", err, phrase)
	}
}

func fill(t *testing.T, store storage.Store, entries content) storage.Store {
	t.Helper()
	for name, value := range entries {
		must(t, store.Update(t.Context(), name[0], func(tx storage.Tx) error { return tx.Put(name[1], []byte(value)) }))
	}
	return store
}

func fillMany(t *testing.T, store storage.Store, count int) {
	t.Helper()
	for chunk := 0; chunk < count; chunk += storage.MaxTxWrites {
		must(t, store.Update(t.Context(), "many", func(tx storage.Tx) (err error) {
			for i := chunk; i < min(count, chunk+storage.MaxTxWrites) && err == nil; i++ {
				err = storage.Put(tx, fmt.Sprint(i), i)
			}
			return err
		}))
	}
}

func contentOf(t *testing.T, store storage.Store) content {
	t.Helper()
	all := content{}
	must(t, store.Walk(t.Context(), "", func(bucket, key string, value []byte) error {
		all[[2]string{bucket, key}] = string(value)
		return nil
	}))
	return all
}

func wantContent(t *testing.T, store storage.Store, want content) {
	t.Helper()
	if got := contentOf(t, store); !maps.Equal(got, want) {
		t.Fatalf("the store holds %.200s, want %.200s", fmt.Sprint(got), fmt.Sprint(want))
	}
}

func backUp(t *testing.T, store storage.Store) (path string, data []byte) {
	t.Helper()
	path = filepath.Join(t.TempDir(), "new folder", "backup")
	must(t, Write(t.Context(), store, path))
	data, err := os.ReadFile(path)
	must(t, err)
	return path, data
}

func TestBadgerToPostgresAndBack(t *testing.T) {
	closing := func(store storage.Store, err error) storage.Store {
		must(t, err)
		t.Cleanup(func() { must(t, store.Close()) })
		return store
	}
	postgres := closing(storage.OpenPostgres(t.Context(), pgtest.New(t).URL()+"&pool_max_conns=1", storage.Options{}))
	first := closing(storage.OpenBadger(t.TempDir(), storage.Options{}))
	second := closing(storage.OpenBadger(t.TempDir(), storage.Options{}))
	fill(t, first, sample())
	fill(t, first, content{{"a", "journal"}: strings.Repeat("j", batchBytes+1)})
	fillMany(t, first, 2*batchWrites+1)

	path, original := backUp(t, first)
	for _, store := range []storage.Store{postgres, second} {
		fill(t, store, content{{"stale", "k"}: "v"})
		must(t, Restore(t.Context(), store, path, true))
		wantContent(t, store, contentOf(t, first))
		var copied []byte
		if path, copied = backUp(t, store); !bytes.Equal(copied, original) {
			t.Error("the backup of the copy differs from the original")
		}
	}
}

func TestFormat1StaysReadable(t *testing.T) {
	store := storage.NewMemory()
	must(t, Restore(t.Context(), store, filepath.Join("testdata", "format1.backup"), false))
	wantContent(t, store, sample())
}

func TestRuntimeBucketsAreLeftAlone(t *testing.T) {
	path, _ := backUp(t, fill(t, fill(t, storage.NewMemory(), sample()), content{{"runtime/source", "k"}: "v"}))
	want := content{{"runtime/target", "k"}: "v"}
	target := fill(t, storage.NewMemory(), want)
	must(t, Restore(t.Context(), target, path, false))
	maps.Copy(want, sample())
	wantContent(t, target, want)
}

func TestForceReplaces(t *testing.T) {
	path, _ := backUp(t, fill(t, storage.NewMemory(), sample()))
	old := content{{"a", "k"}: "old", {"a", "extra"}: "old", {"other", "k"}: "old"}
	target := fill(t, storage.NewMemory(), old)
	wantError(t, Restore(t.Context(), target, path, false), "--force")
	wantContent(t, target, old)

	fillMany(t, target, storage.MaxTxWrites+1)
	must(t, Restore(t.Context(), target, path, true))
	wantContent(t, target, sample())
}

func TestBadFileChangesNothing(t *testing.T) {
	path, good := backUp(t, fill(t, storage.NewMemory(), sample()))
	old := content{{"a", "k"}: "old"}
	target := fill(t, storage.NewMemory(), old)
	refused := func(data []byte, phrase string) {
		t.Helper()
		must(t, os.WriteFile(path, data, 0o600))
		wantError(t, Restore(t.Context(), target, path, true), phrase)
		wantContent(t, target, old)
	}
	refused(nil, "not an Usher backup")
	refused([]byte(`{"rules": []}`), "not an Usher backup")
	refused(make([]byte, 1<<20), "not an Usher backup")
	refused([]byte("usher backup 2\nanything"), "newer Usher wrote it: it has format 2")
	refused(good[:len(good)-1], "ends too early")
	refused(append(slices.Clone(good), 0), "damaged")
	for i := range good {
		flipped := slices.Clone(good)
		flipped[i] ^= 1
		refused(flipped, "nothing was changed")
		refused(good[:i], "nothing was changed")
	}
	wantError(t, Restore(t.Context(), target, path+"-absent", true), "backup-absent")
}

// failing is a store that breaks after a number of updates and walks.
type failing struct {
	storage.Store
	left int
}

var errBroken = errors.New("broken")

func (f *failing) Update(ctx context.Context, bucket string, fn func(storage.Tx) error) error {
	if f.left--; f.left < 0 {
		return errBroken
	}
	return f.Store.Update(ctx, bucket, fn)
}

func (f *failing) Walk(ctx context.Context, prefix string, fn entryFunc) error {
	if f.left--; f.left < 0 {
		return errBroken
	}
	return f.Store.Walk(ctx, prefix, fn)
}

func TestInterruptedRestoreIsNoticed(t *testing.T) {
	path, _ := backUp(t, fill(t, storage.NewMemory(), sample()))
	for steps := 1; ; steps++ {
		target := fill(t, storage.NewMemory(), content{{"old", "k"}: "v"})
		if Restore(t.Context(), &failing{target, steps}, path, true) == nil {
			if steps == 1 {
				t.Error("the restore was never interrupted")
			}
			return
		}
		wantError(t, CheckWhole(t.Context(), target), "restore was interrupted")
		wantError(t, Write(t.Context(), target, path), "restore was interrupted")
		must(t, Restore(t.Context(), target, path, false))
		must(t, CheckWhole(t.Context(), target))
		wantContent(t, target, sample())
	}
}

func TestFailedWriteKeepsTheEarlierBackup(t *testing.T) {
	store := fill(t, storage.NewMemory(), sample())
	path, before := backUp(t, store)
	wantError(t, Write(t.Context(), &failing{Store: store}, path), "broken")
	after, err := os.ReadFile(path)
	must(t, err)
	files, err := os.ReadDir(filepath.Dir(path))
	must(t, err)
	if !bytes.Equal(before, after) || len(files) != 1 {
		t.Errorf("the folder holds %v, and the backup is %q", files, after)
	}
}

func TestWriteReplacesOnlyBackups(t *testing.T) {
	store := storage.NewMemory()
	path, _ := backUp(t, store)
	must(t, os.Chmod(path, 0o644))
	must(t, Write(t.Context(), store, path))
	info, err := os.Stat(path)
	must(t, err)
	if runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the backup has mode %v", info.Mode())
	}
	must(t, os.WriteFile(path, []byte(`prefix = "!"`), 0o600))
	wantError(t, Write(t.Context(), store, path), "not a backup")
	wantError(t, Write(t.Context(), store, filepath.Dir(path)), "not a file")
}
