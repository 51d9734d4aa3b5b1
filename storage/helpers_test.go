package storage

import (
	"errors"
	"slices"
	"strings"
	"testing"
	"time"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// wantError checks that err wraps target, if there is one, and holds each phrase.
func wantError(t *testing.T, err, target error, phrases ...string) {
	t.Helper()
	if err == nil || target != nil && !errors.Is(err, target) {
		t.Fatalf("error = %v, want %v %q", err, target, phrases)
	}
	for _, phrase := range phrases {
		if !strings.Contains(err.Error(), phrase) {
			t.Errorf("error %q lacks %q", err, phrase)
		}
	}
}

func put(t testing.TB, store Store, key, value string) error {
	return store.Update(t.Context(), "b", func(tx Tx) error { return tx.Put(key, []byte(value)) })
}

// wantContent checks every entry of store, each written "key=value".
func wantContent(t *testing.T, store Store, want ...string) {
	t.Helper()
	var got []string
	must(t, store.Walk(t.Context(), "", func(_, key string, value []byte) error {
		got = append(got, key+"="+string(value))
		return nil
	}))
	if !slices.Equal(got, want) {
		t.Errorf("the store holds %q, want %q", got, want)
	}
}

func receive[T any](t *testing.T, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(30 * time.Second):
		t.Fatal("nothing arrived")
	}
	return value
}
