package storagetest

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/usher-bot/usher/storage"
)

func putGetDelete(s subject) {
	s.put(bucket, "kept", "old")
	s.put(bucket, "gone", "1")
	check := func(r storage.Reader) {
		s.equal([]string{s.get(r, "kept"), s.get(r, "empty"), s.get(r, "gone"), s.get(r, "never")}, "new", "", "absent", "absent")
	}
	s.update(func(tx storage.Tx) {
		s.ok(tx.Put("kept", []byte("new")))
		s.ok(tx.Put("empty", nil))
		s.ok(tx.Delete("gone"))
		s.ok(tx.Delete("never"))
		check(tx)
	})
	s.view(check)
	s.equal(s.walk(""), "b:empty=", "b:kept=new")
}

func valuesAreCopied(s subject) {
	spoil := func(r storage.Reader) {
		value, err := r.Get("k")
		s.ok(err)
		clear(value)
	}
	s.update(func(tx storage.Tx) {
		value := []byte("v")
		s.ok(tx.Put("k", value))
		clear(value)
		spoil(tx)
	})
	s.view(spoil)
	s.equal(s.walk(""), "b:k=v")
}

// arbitraryBytes uses names that an encoding of bucket and key could confuse or misorder.
func arbitraryBytes(s subject) {
	sorted := []string{"", "\x00", "\x00\x01", "\x00\xff", "!badger!", "%", "B", "a", "a\x00", "a\x00\x01", "a/", "ab", "a\xff", "é", "\xff", "\xff\xff"}
	under := func(prefix string) (names []string) {
		for _, name := range sorted {
			if strings.HasPrefix(name, prefix) {
				names = append(names, name)
			}
		}
		return names
	}
	buckets := append([]string{bucket}, sorted[1:]...)
	for _, name := range buckets {
		s.ok(s.store.Update(s.Context(), name, func(tx storage.Tx) error {
			for _, key := range sorted {
				s.ok(tx.Put(key, []byte(name)))
			}
			return nil
		}))
	}
	for _, name := range buckets {
		s.ok(s.store.View(s.Context(), name, func(r storage.Reader) error {
			for _, prefix := range sorted {
				var want []string
				for _, key := range under(prefix) {
					want = append(want, key+"="+name)
				}
				s.equal(s.scan(r, prefix), want...)
			}
			return nil
		}))
	}
	for _, prefix := range sorted[1:] {
		var want []string
		for _, name := range under(prefix) {
			for _, key := range sorted {
				want = append(want, name+":"+key+"="+name)
			}
		}
		s.equal(s.walk(prefix), want...)
	}
}

func scanSeesOwnWrites(s subject) {
	for _, key := range []string{"o", "p2", "p4", "p5", "p6", "q"} {
		s.put(bucket, key, "old")
	}
	s.update(func(tx storage.Tx) {
		for _, key := range []string{"p7", "p1", "p3", "p4", "p8", "r"} {
			s.ok(tx.Put(key, []byte("new")))
		}
		s.ok(tx.Delete("p5"))
		s.ok(tx.Delete("p8"))
		s.equal(s.scan(tx, "p"), "p1=new", "p2=old", "p3=new", "p4=new", "p6=old", "p7=new")
	})
}

func writesDuringScan(s subject) {
	s.put(bucket, "a", "1")
	s.put(bucket, "b", "2")
	s.update(func(tx storage.Tx) {
		s.ok(tx.Scan("", func(key string, value []byte) error {
			s.equal(s.scan(tx, key), key+"="+s.get(tx, key))
			s.ok(tx.Delete(key))
			return tx.Put(key+"+", value)
		}))
	})
	s.equal(s.walk(""), "b:a+=1", "b:b+=2")
}

func scansStopAtError(s subject) {
	s.put(bucket, "b", "")
	s.put(bucket, "c", "")
	var seen []string
	stop := func(key string, _ []byte) error { seen = append(seen, key); return errStop }
	s.view(func(r storage.Reader) { s.fails(r.Scan("", stop), errStop) })
	s.fails(s.store.Walk(s.Context(), "", func(_, key string, value []byte) error { return stop(key, value) }), errStop)
	s.update(func(tx storage.Tx) {
		s.ok(tx.Put("a", nil))
		s.fails(tx.Scan("", stop), errStop)
	})
	s.equal(seen, "b", "b", "a")
}

func sizeLimits(s subject) {
	longBucket, longKey := strings.Repeat("\x00", storage.MaxBucketSize), strings.Repeat("\xff", storage.MaxKeySize)
	s.put(longBucket, longKey, "v")
	nothing := func(storage.Tx) error { return nil }
	s.fails(s.store.Update(s.Context(), longBucket+"x", nothing), storage.ErrTooLarge)
	if s.store.Update(s.Context(), "", nothing) == nil {
		s.Error("a bucket with no name was accepted")
	}
	s.update(func(tx storage.Tx) {
		s.fails(tx.Put(longKey+"x", nil), storage.ErrTooLarge)
		s.fails(tx.Put("k", make([]byte, storage.MaxValueSize+1)), storage.ErrTooLarge)
		s.equal([]string{s.get(tx, longKey+"x")}, "absent")
	})
	s.equal(s.walk(""), longBucket+":"+longKey+"=v")
}

// largestTransaction reaches the limits on a value, on writes and on their sum at once.
func largestTransaction(s subject) {
	const keySize = 6
	key := func(i int) string { return fmt.Sprintf("%0*d", keySize, i) }
	largest := bytes.Repeat([]byte("v"), storage.MaxValueSize)
	rest := largest[:storage.MaxTxSize-storage.MaxValueSize-storage.MaxTxWrites*keySize]
	values := map[int][]byte{0: largest, 1: rest}
	s.update(func(tx storage.Tx) {
		for i := range storage.MaxTxWrites {
			if err := tx.Put(key(i), values[i]); err != nil {
				s.Fatalf("write %d: %v", i, err)
			}
			if i == 1 {
				s.fails(tx.Put("x", make([]byte, storage.MaxTxWrites*keySize)), storage.ErrTooLarge)
			}
		}
		s.fails(tx.Put("", nil), storage.ErrTooLarge)
	})
	count := 0
	s.view(func(r storage.Reader) {
		s.ok(r.Scan("", func(got string, value []byte) error {
			if got != key(count) || !bytes.Equal(value, values[count]) {
				return fmt.Errorf("entry %d is %q, with a value of %d bytes", count, got, len(value))
			}
			count++
			return nil
		}))
	})
	if count != storage.MaxTxWrites {
		s.Errorf("read %d entries of %d", count, storage.MaxTxWrites)
	}
}
