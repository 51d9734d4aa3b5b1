package lru_test

import (
	"testing"

	"github.com/usher-bot/usher/framework/internal/lru"
)

func TestTheKeyUsedLongestAgoIsForgotten(t *testing.T) {
	m := lru.New[string, int](2)
	m.Set("a", 1)
	if _, full := m.NextForgotten(); full {
		t.Error("a map with room would forget a key")
	}
	m.Set("b", 2)
	m.Get("a")
	if next, full := m.NextForgotten(); !full || next != 2 {
		t.Errorf("the next to go is %d (%t), want 2", next, full)
	}
	m.Set("c", 3)
	if _, known := m.Get("b"); known {
		t.Error("b is still known")
	}
}

func TestARefusedUpdateStoresNothing(t *testing.T) {
	m := lru.New[string, int](2)
	m.Set("a", 1)
	m.Update("a", func(n *int, _ bool) bool { *n = 2; return false })
	if got, _ := m.Get("a"); got != 1 {
		t.Errorf("got %d, want 1", got)
	}
}
