package seal_test

import (
	"errors"
	"testing"

	"github.com/usher-bot/usher/framework/internal/seal"
	"github.com/usher-bot/usher/storage"
)

func TestASealHoldsForItsTextCircumstancesAndStoreAlone(t *testing.T) {
	store := storage.NewMemory()
	sealed, err := seal.New(store).Seal(t.Context(), "role 1", "guild", "alice")
	if err != nil {
		t.Fatal(err)
	}
	other := seal.New(store)
	if text, err := other.Open(t.Context(), sealed, "guild", "alice"); text != "role 1" || err != nil {
		t.Errorf("another process read %q, %v", text, err)
	}
	for name, open := range map[string]func() (string, error){
		"another text":  func() (string, error) { return other.Open(t.Context(), sealed+"0", "guild", "alice") },
		"another user":  func() (string, error) { return other.Open(t.Context(), sealed, "guild", "bob") },
		"another split": func() (string, error) { return other.Open(t.Context(), sealed, "guilda", "lice") },
		"nothing":       func() (string, error) { return other.Open(t.Context(), "", "guild", "alice") },
		"another store": func() (string, error) {
			return seal.New(storage.NewMemory()).Open(t.Context(), sealed, "guild", "alice")
		},
	} {
		if _, err := open(); !errors.Is(err, seal.ErrBroken) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
