package storagetest_test

import (
	"testing"

	"github.com/usher-bot/usher/storage"
	"github.com/usher-bot/usher/storage/storagetest"
)

// Call Run from a test of your own, with your store in place of the one in memory.
func ExampleRun() {
	testMyStore := func(t *testing.T) {
		storagetest.Run(t, func(*testing.T) storage.Store { return storage.NewMemory() })
	}
	_ = testMyStore
}
