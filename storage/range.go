package storage

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

// Range chooses the keys of a [ScanRange], and their order. The zero value is
// every key, in byte order.
type Range struct {
	// Prefix begins every key.
	Prefix string
	// From is the lowest key, and Before is the first key above the range. Both
	// are whole keys, Prefix included. An empty one is no bound.
	From, Before string
	// Reverse goes from the highest key to the lowest.
	Reverse bool
	// Limit ends the scan after that many keys. Zero is no limit.
	Limit int
}

// ScanRange is [Reader.Scan] for the keys in keys. The stores of this package
// read little more than they pass to fn. With any other Reader it scans the whole
// prefix, and in reverse it holds the result in memory.
func ScanRange(r Reader, keys Range, fn func(key string, value []byte) error) error {
	if keys.Limit < 0 {
		return fmt.Errorf("the limit of a scan is %d: give a count of keys, or 0 for all", keys.Limit)
	}
	span := span{max(keys.Prefix, keys.From), string(prefixEnd(keys.Prefix)), keys.Reverse, keys.Limit}
	if keys.Before != "" {
		span.before = min(span.before, keys.Before)
	}
	scanner, native := r.(spanScanner)
	if !native {
		scanner = prefixScanner{r, keys.Prefix}
	}
	// Made anew, so that the end of a scan inside fn is not taken for this one's.
	enough, left := errors.New("enough"), keys.Limit
	err := scanner.scanSpan(span, func(key string, value []byte) error {
		if err := fn(key, value); err != nil {
			return err
		}
		if left--; left == 0 {
			return enough
		}
		return nil
	})
	if errors.Is(err, enough) {
		return nil
	}
	return err
}

// span is the keys from one up to another.
type span struct {
	from, before string
	reverse      bool
	wanted       int // how many keys the caller will take at most, or 0 for all
}

func (s span) has(key string) bool { return s.from <= key && key < s.before }

// spanScanner is a Reader of this package.
type spanScanner interface {
	scanSpan(span, func(key string, value []byte) error) error
}

// snapshot is what a store gives a transaction to read.
type snapshot interface {
	Reader
	spanScanner
}

// prefixScanner finds a span with nothing but Scan.
type prefixScanner struct {
	reader Reader
	prefix string
}

func (p prefixScanner) scanSpan(s span, fn func(string, []byte) error) error {
	var held []entry
	err := p.reader.Scan(p.prefix, func(key string, value []byte) error {
		switch {
		case !s.has(key):
			return nil
		case !s.reverse:
			return fn(key, value)
		case s.wanted > 0 && len(held) == s.wanted:
			held = held[1:]
		}
		held = append(held, entry{key, bytes.Clone(value)})
		return nil
	})
	if err != nil {
		return err
	}
	return sortedEntries(held).scanSpan(s, fn)
}

// within returns the entries in span, in byte order.
func (s sortedEntries) within(span span) sortedEntries {
	first, _ := slices.BinarySearchFunc(s, span.from, compareKey)
	end, _ := slices.BinarySearchFunc(s, span.before, compareKey)
	return s[first:max(first, end)]
}

func (s sortedEntries) scanSpan(span span, fn func(string, []byte) error) error {
	order := slices.All[sortedEntries]
	if span.reverse {
		order = slices.Backward[sortedEntries]
	}
	for _, entry := range order(s.within(span)) {
		if err := fn(entry.key, entry.value); err != nil {
			return err
		}
	}
	return nil
}
