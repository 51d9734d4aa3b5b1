package storage

import (
	"fmt"
	"testing"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
)

func BenchmarkBadger(b *testing.B) { benchmarkStore(b, mustOpenBadger(b, b.TempDir())) }

func BenchmarkPostgres(b *testing.B) { benchmarkStore(b, mustOpenPostgres(b, pgtest.New(b).URL())) }

func benchmarkStore(b *testing.B, store Store) {
	const guilds, rules = 10_000, 100
	ctx, value := b.Context(), make([]byte, 150)
	guild := func(i int) string { return fmt.Sprintf("guild/%018d", i) }
	putMany := func(tx Tx, prefix string, count int) (err error) {
		for i := 0; i < count && err == nil; i++ {
			err = tx.Put(fmt.Sprintf("%s/%08d", prefix, i), value)
		}
		return err
	}
	ignore := func(string, []byte) error { return nil }
	scan := func(bucket, prefix string) error {
		return store.View(ctx, bucket, func(r Reader) error { return r.Scan(prefix, ignore) })
	}
	run := func(name string, step func(i int) error) {
		b.Run(name, func(b *testing.B) {
			for i := 0; b.Loop(); i++ {
				must(b, step(i))
			}
		})
	}
	for i := range guilds {
		must(b, store.Update(ctx, guild(i), func(tx Tx) error { return putMany(tx, "rule", rules) }))
	}

	run("ViewEveryGuild", func(int) (err error) {
		for i := 0; i < guilds && err == nil; i++ {
			err = scan(guild(i), "")
		}
		return err
	})
	run("WalkEveryGuild", func(int) error {
		return store.Walk(ctx, "guild/", func(string, string, []byte) error { return nil })
	})
	run("ScanEmptyPrefix", func(int) error { return scan(guild(0), "due/") })
	run("PutOne", func(int) error { return put(b, store, "k", "v") })
	run("Replace15000", func(i int) error {
		return store.Update(ctx, "large", func(tx Tx) error {
			must(b, tx.Scan("", func(key string, _ []byte) error { return tx.Delete(key) }))
			must(b, tx.Put("journal", make([]byte, 5<<20)))
			return putMany(tx, fmt.Sprint(i), 15_000)
		})
	})
}
