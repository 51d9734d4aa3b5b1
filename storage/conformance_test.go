package storage_test

import (
	"testing"

	"github.com/jackc/pgx/v5"
	"go.uber.org/goleak"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
	"github.com/usher-bot/usher/storage"
	"github.com/usher-bot/usher/storage/storagetest"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestMemoryConforms(t *testing.T) {
	storagetest.Run(t, func(*testing.T) storage.Store { return storage.NewMemory() })
}

// This is not parallel, so that the largest transactions reuse one heap.
func TestBadgerConforms(t *testing.T) {
	storagetest.Run(t, func(t *testing.T) storage.Store {
		store, err := storage.OpenBadger(t.TempDir(), storage.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return store
	})
}

func TestPostgres(t *testing.T) {
	t.Parallel()
	server := pgtest.New(t)
	t.Run("conforms", func(t *testing.T) { testPostgresConforms(t, server.URL()) })
	pgtest.Exec(t, server.URL(), "DROP SCHEMA IF EXISTS usher CASCADE")
	storage.RunPostgresFaults(t, server)
}

func TestPostgresBehindAPooler(t *testing.T) {
	t.Parallel()
	server := pgtest.New(t)
	testPostgresConforms(t, server.Pooled(t, server.URL()))
}

func testPostgresConforms(t *testing.T, url string) {
	open := func(t *testing.T) storage.Shared {
		store, err := storage.OpenPostgres(t.Context(), url, storage.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return store
	}
	// One connection empties the table for all, as each new one costs the server a process.
	admin, err := pgx.Connect(t.Context(), url)
	if err != nil {
		t.Fatal(err)
	}
	defer admin.Close(t.Context())
	openEmpty := func(t *testing.T) storage.Shared {
		store := open(t)
		if _, err := admin.Exec(t.Context(), "TRUNCATE usher.entries"); err != nil {
			t.Error(err)
		}
		return store
	}
	storagetest.Run(t, func(t *testing.T) storage.Store { return openEmpty(t) })
	storagetest.RunShared(t, func(t *testing.T) (a, b storage.Shared) { return openEmpty(t), open(t) })
}
