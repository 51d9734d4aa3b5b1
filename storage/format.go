package storage

import "fmt"

// migrations are the history of a stored format: step n turns format n into
// format n+1, and format 0 is a store that was never used. A released step
// never changes; a new format is a new step.
type migrations[T any] []func(T) error

// check refuses a format that a later version wrote.
func (m migrations[T]) check(format int) error {
	if format > len(m) {
		return fmt.Errorf("a newer Usher wrote this store: it has format %d, and this version reads up to format %d; "+
			"run the newer version, or restore a backup that this one made into an empty store", format, len(m))
	}
	return nil
}

// apply brings target from format to the latest, and records each format reached.
func (m migrations[T]) apply(target T, format int, record func(format int) error) error {
	if err := m.check(format); err != nil {
		return err
	}
	for ; format < len(m); format++ {
		if err := m[format](target); err != nil {
			return fmt.Errorf("bring the store to format %d: %w", format+1, err)
		}
		if err := record(format + 1); err != nil {
			return fmt.Errorf("record format %d: %w", format+1, err)
		}
	}
	return nil
}
