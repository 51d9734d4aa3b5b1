package storage

import (
	"bytes"
	"context"
	"strings"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
)

func TestPolling(t *testing.T) {
	t.Parallel()
	server := pgtest.New(t)
	for name, test := range map[string]func(t *testing.T, direct, pooled string){
		"the probe tells a pooler":  testProbe,
		"a change behind one's own": testChangeBehindOwn,
		"commits out of order":      testCommitsOutOfOrder,
		"what the pooler refuses":   testPoolerRefusals,
	} {
		t.Run(name, func(t *testing.T) {
			url := server.NewDatabase(t)
			test(t, url, server.Pooled(t, url))
		})
	}
}

func testPoolerRefusals(t *testing.T, _, pooled string) {
	wantBadOption(t, pooled+"&pgbouncer=true", `"pgbouncer"`)
	wantBadOption(t, strings.Replace(pooled, pgtest.Password, "wrong-s3cret", 1), "check the user and the password")
}

func testProbe(t *testing.T, direct, pooled string) {
	for url, want := range map[string]bool{direct: false, pooled: true, pooled + "&default_query_exec_mode=exec": true} {
		var log bytes.Buffer
		store, err := OpenPostgres(t.Context(), url, Options{Log: zerolog.New(zerolog.SyncWriter(&log))})
		must(t, err)
		polls, err := Polls(t.Context(), store)
		must(t, err)
		must(t, put(t, store, "k", "v"))
		must(t, store.Close())
		if polls != want || strings.Contains(log.String(), "polling") != want {
			t.Errorf("polls = %v, want %v; the log: %s", polls, want, &log)
		}
	}
}

// One transaction makes both records, so that no poll falls between them.
func testChangeBehindOwn(t *testing.T, direct, pooled string) {
	store := mustOpenPostgres(t, pooled)
	heard := watch(t, store)
	pgtest.Exec(t, direct, recordOf("b", "another")+recordOf("b", store.watchers.self()))
	wantHeard(t, heard, "b")
}

// recordOf is the statement that writer's commit of bucket runs.
func recordOf(bucket, writer string) string {
	return strings.NewReplacer("$1", "'"+bucket+"'", "$2", "'"+writer+"'", "$3", "1", "$4", "2").Replace(recordCommit) + ";"
}

func testCommitsOutOfOrder(t *testing.T, direct, pooled string) {
	heard := watch(t, mustOpenPostgres(t, pooled))
	slow, err := pgx.Connect(t.Context(), direct)
	must(t, err)
	defer slow.Close(t.Context())
	_, err = slow.Exec(t.Context(), "BEGIN;"+recordOf("slow", "another"))
	must(t, err)
	must(t, put(t, mustOpenPostgres(t, direct), "k", "v"))
	wantHeard(t, heard, "b")
	_, err = slow.Exec(t.Context(), "COMMIT")
	must(t, err)
	wantHeard(t, heard, "slow")
}

// The old server stays up, so no connection breaks to give the failover away.
func TestWatchersReloadAfterAFailover(t *testing.T) {
	t.Parallel()
	old, promoted := pgtest.New(t), pgtest.New(t)
	must(t, put(t, mustOpenPostgres(t, promoted.URL()), "k", "kept"))
	network := newProxy(t, old, old.URL())
	store := mustOpenPostgres(t, network.url)
	heard := watch(t, store)
	must(t, put(t, store, "k", "lost"))

	network.target.Store(new(promoted.Addr()))
	store.pool.Reset() // as its connections age
	must(t, put(t, store, "l", "new"))
	wantHeard(t, heard, anyBucket)
	wantContent(t, store, "k=kept", "l=new")
}

// The pooler keeps its clients connected while the server is replaced behind it.
func TestWatchersReloadAfterARestartBehindAPooler(t *testing.T) {
	t.Parallel()
	server := pgtest.New(t)
	store := mustOpenPostgres(t, server.Pooled(t, server.URL()))
	heard := watch(t, store)
	server.Stop()
	server.Start()
	wantHeard(t, heard, anyBucket)
	must(t, store.Lead(t.Context(), "job", func(context.Context) error { return put(t, store, "k", "v") }))
}
