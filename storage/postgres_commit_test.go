package storage

import (
	"errors"
	"testing"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
)

func testLostAnswer(t *testing.T, server *pgtest.Server, url string) {
	network := newProxy(t, server, url)
	store, other := mustOpenPostgres(t, network.url), mustOpenPostgres(t, url)
	network.cutAtCommit.Store(true)
	must(t, put(t, store, "k", "v"))
	wantContent(t, store, "k=v")

	// Another process commits before this one can ask.
	network.afterCut.Store(new(func() { _ = put(t, other, "other", "v") }))
	must(t, put(t, store, "k", "again"))
	wantContent(t, store, "k=again", "other=v")
}

func testLostCommit(t *testing.T, server *pgtest.Server, url string) {
	network := newProxy(t, server, url)
	store := mustOpenPostgres(t, network.url)
	for range keptStamps + 1 {
		network.cutBeforeCommit.Store(true)
		err := put(t, store, "lost", "v")
		if !errors.Is(err, ErrUnavailable) || errors.Is(err, ErrCommitUnknown) {
			t.Fatalf("error = %v, want a plain refusal", err)
		}
		network.cutBeforeCommit.Store(false)
		must(t, put(t, store, "k", "v"))
	}
	wantContent(t, store, "k=v")
}

func testUnknownOutcome(t *testing.T, server *pgtest.Server, url string) {
	network := newProxy(t, server, url)
	store, other := mustOpenPostgres(t, network.url), mustOpenPostgres(t, url)
	heard := watch(t, store)
	network.cutAtCommit.Store(true)

	network.afterCut.Store(new(func() { network.silent.Store(true) }))
	err := put(t, store, "k", "v")
	wantError(t, err, ErrCommitUnknown, "may or may not")
	wantError(t, err, ErrUnavailable)
	wantHeard(t, heard, "b")
	network.silent.Store(false)
	wantHeard(t, heard, anyBucket)
	wantContent(t, store, "k=v")

	// So many commits follow that the record of this one is gone.
	network.afterCut.Store(new(func() {
		for range keptStamps {
			_ = put(t, other, "other", "v")
		}
	}))
	wantError(t, put(t, store, "k", "again"), ErrCommitUnknown)
}

func testFormat1(t *testing.T, _ *pgtest.Server, url string) {
	config, err := parsePostgresURL(url)
	must(t, err)
	must(t, migratePostgres(t.Context(), config.ConnConfig, postgresMigrations(t.Context())[:1]))
	pgtest.Exec(t, url, `INSERT INTO usher.entries VALUES ('b', 'k', 'old')`)
	store := mustOpenPostgres(t, url)
	must(t, put(t, store, "l", "new"))
	wantContent(t, store, "k=old", "l=new")
}
