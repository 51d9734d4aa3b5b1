package storagetest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/usher-bot/usher/storage"
)

// rangedScans compares ScanRange with a filtered Scan. It asks nothing of a store
// beyond Scan, on which ScanRange falls back.
func rangedScans(s subject) {
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // a repeatable test
	key := func() (key string) {
		for range random.IntN(4) {
			key += []string{"\x00", "a", "b", "\xff"}[random.IntN(4)]
		}
		return key
	}
	compare := func(r storage.Reader) {
		for range 100 {
			prefix := key()
			s.checkRange(r, storage.Range{
				Prefix: prefix[:len(prefix)/2], From: key(), Before: key(), Reverse: random.IntN(2) == 0, Limit: random.IntN(4),
			})
		}
		s.checkRange(r, storage.Range{Reverse: true})
	}
	for _, neighbour := range []string{"a", bucket + "\x00", "c"} {
		s.put(neighbour, "a", "elsewhere")
	}
	for round := range 3 {
		s.update(func(tx storage.Tx) {
			for range 20 {
				s.ok(tx.Put(key(), fmt.Append(nil, round)))
				s.ok(tx.Delete(key()))
			}
			compare(tx)
		})
		s.view(compare)
	}

	// Enough for a store that reads in pages to need several.
	s.update(func(tx storage.Tx) {
		for i := range 2500 {
			s.ok(tx.Put(fmt.Sprint("many/", i), nil))
		}
	})
	s.view(func(r storage.Reader) {
		s.checkRange(r, storage.Range{Prefix: "many/", Reverse: true})
		s.checkRange(r, storage.Range{From: "many/1", Limit: 2100})
		s.fails(storage.ScanRange(r, storage.Range{Reverse: true, Limit: 1}, func(string, []byte) error { return errStop }), errStop)
	})
}

func (s subject) checkRange(r storage.Reader, keys storage.Range) {
	s.Helper()
	want := slices.DeleteFunc(s.scan(r, keys.Prefix), func(entry string) bool {
		key, _, _ := strings.Cut(entry, "=")
		return key < keys.From || keys.Before != "" && key >= keys.Before
	})
	if keys.Reverse {
		slices.Reverse(want)
	}
	if keys.Limit > 0 {
		want = want[:min(len(want), keys.Limit)]
	}
	// The second is a Reader as another program would write it.
	for _, reader := range []storage.Reader{r, struct{ storage.Reader }{r}} {
		var got []string
		s.ok(storage.ScanRange(reader, keys, func(key string, value []byte) error {
			got = append(got, key+"="+string(value))
			return nil
		}))
		if !slices.Equal(got, want) {
			s.Fatalf("ScanRange of %#v on a %T: got %q, want %q", keys, reader, got, want)
		}
	}
}
