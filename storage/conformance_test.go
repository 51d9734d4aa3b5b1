package storage_test

import (
	"testing"

	"go.uber.org/goleak"

	"github.com/usher-bot/usher/internal/pgtest"
	"github.com/usher-bot/usher/storage"
	"github.com/usher-bot/usher/storage/storagetest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestMemoryConforms(t *testing.T) {
	storagetest.Run(t, func(*testing.T) storage.Store { return storage.NewMemory() })
}

func TestBadgerConforms(t *testing.T) {
	t.Parallel()
	storagetest.Run(t, func(t *testing.T) storage.Store {
		store, err := storage.OpenBadger(t.TempDir(), storage.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return store
	})
}

func TestPostgresConforms(t *testing.T) {
	t.Parallel()
	url := pgtest.New(t).URL()
	open := func(t *testing.T) storage.Shared {
		store, err := storage.OpenPostgres(t.Context(), url, storage.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return store
	}
	openEmpty := func(t *testing.T) storage.Shared {
		pgtest.Exec(t, url, "DROP SCHEMA IF EXISTS usher CASCADE")
		return open(t)
	}
	storagetest.Run(t, func(t *testing.T) storage.Store { return openEmpty(t) })
	storagetest.RunShared(t, func(t *testing.T) (a, b storage.Shared) { return openEmpty(t), open(t) })
}
