package storage

import (
	"encoding/json"
	"fmt"
)

// Get reads the value that [Put] wrote under key, or returns ErrNotFound.
func Get[T any](r Reader, key string) (T, error) {
	data, err := r.Get(key)
	if err != nil {
		var zero T
		return zero, err
	}
	return decode[T](key, data)
}

// Put writes value under key, as JSON.
func Put[T any](tx Tx, key string, value T) error {
	data, err := json.Marshal(value)
	if err != nil {
		return fmt.Errorf("encode %q: %w", key, err)
	}
	return tx.Put(key, data)
}

// Scan calls fn with each value that [Put] wrote under a key that begins with
// prefix, in byte order of the keys.
func Scan[T any](r Reader, prefix string, fn func(key string, value T) error) error {
	return r.Scan(prefix, func(key string, data []byte) error {
		value, err := decode[T](key, data)
		if err != nil {
			return err
		}
		return fn(key, value)
	})
}

func decode[T any](key string, data []byte) (T, error) {
	var value T
	if err := json.Unmarshal(data, &value); err != nil {
		return value, fmt.Errorf("decode %q: %w", key, err)
	}
	return value, nil
}
