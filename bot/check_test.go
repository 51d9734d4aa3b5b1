package bot

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"testing"

	"github.com/usher-bot/usher/storage"
)

type readOnlyStore struct{ storage.Store }

func (readOnlyStore) Update(context.Context, string, func(storage.Tx) error) error {
	return errors.New("the disk is full")
}

func TestCheckFindsAStoreThatCannotBeWritten(t *testing.T) {
	t.Chdir(t.TempDir())
	r := newRig()
	r.OpenStore = func(context.Context, string) (storage.Store, error) { return readOnlyStore{storage.NewMemory()}, nil }
	if status := r.process.main(t.Context(), []string{"check"}); status != exitFailure {
		t.Errorf("the exit status is %d", status)
	}
	wantInOrder(t, r.out.String(), "FIX     store: the disk is full")
}

func TestCheckTriesTheAddressForHealthAndMetrics(t *testing.T) {
	t.Chdir(t.TempDir())
	busy, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer busy.Close()
	for address, want := range map[string]string{
		"127.0.0.1:0":        "ok      http: ",
		busy.Addr().String(): "skipped http: ",
		"no such name!:9090": "FIX     http: ",
	} {
		if err := os.WriteFile("config.toml", fmt.Appendf(nil, "http.listen = %q", address), 0o600); err != nil {
			t.Fatal(err)
		}
		r := newRig()
		r.process.main(t.Context(), []string{"check"})
		wantInOrder(t, r.out.String(), want)
	}
}
