package storage_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"

	"github.com/usher-bot/usher/storage"
)

func Example() {
	ctx := context.Background()
	scores := storage.NewBucket(storage.NewMemory(), "scores")

	for _, winner := range []string{"bob", "alice", "bob"} {
		err := scores.Update(ctx, func(tx storage.Tx) error {
			wins, err := storage.Get[int](tx, winner)
			if err != nil && !errors.Is(err, storage.ErrNotFound) {
				return err
			}
			return storage.Put(tx, winner, wins+1)
		})
		if err != nil {
			log.Fatal(err)
		}
	}

	err := scores.View(ctx, func(r storage.Reader) error {
		return storage.Scan(r, "", func(name string, wins int) error {
			fmt.Println(name, wins)
			return nil
		})
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// alice 1
	// bob 2
}

func ExampleOpenBadger() {
	dir, err := os.MkdirTemp("", "store")
	if err != nil {
		log.Fatal(err)
	}
	store, err := storage.OpenBadger(dir, storage.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	defer store.Close()

	_, err = storage.OpenBadger(dir, storage.Options{})
	fmt.Println("locked:", errors.Is(err, storage.ErrLocked))
	// Output: locked: true
}

func ExampleOpenPostgres() {
	ctx := context.Background()
	store, err := storage.OpenPostgres(ctx, os.Getenv("DATABASE_URL"), storage.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer store.Close()

	go store.Watch(ctx, "scores/", func(bucket string) {
		fmt.Printf("reload %q, or everything if that is empty\n", bucket)
	})
	err = store.Lead(ctx, "leaderboard", func(context.Context) error {
		fmt.Println("no other process is running this")
		return nil
	})
	if err != nil {
		log.Print(err)
	}
}

// Scores are padded with zeros, so that the keys sort as the numbers do.
func ExampleScanRange() {
	ctx, scores := context.Background(), storage.NewBucket(storage.NewMemory(), "scores")
	err := scores.Update(ctx, func(tx storage.Tx) error {
		for name, score := range map[string]int{"alice": 70, "bob": 9, "carol": 120} {
			if err := tx.Put(fmt.Sprintf("rank/%010d/%s", score, name), []byte(name)); err != nil {
				return err
			}
		}
		topTwo := storage.Range{Prefix: "rank/", Reverse: true, Limit: 2}
		return storage.ScanRange(tx, topTwo, func(_ string, name []byte) error {
			fmt.Println(string(name))
			return nil
		})
	})
	if err != nil {
		fmt.Println(err)
	}
	// Output:
	// carol
	// alice
}
