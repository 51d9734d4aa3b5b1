// Package seal signs short texts that go to a client and come back, so that a forged
// one is told from the bot's own, on any process and after any restart.
package seal

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/usher-bot/usher/storage"
)

// Overhead is what a seal adds to a text. Its 66 bits can only be guessed at through
// the platform, one interaction at a time.
const Overhead = 11

const (
	bucket  = "seal"
	keyName = "key"
)

// ErrBroken is the error for a text that this store's key did not seal.
var ErrBroken = errors.New("the seal is broken")

// Sealer keeps its key in the store, where it is made at the first use.
type Sealer struct {
	store storage.Store
	key   atomic.Pointer[[]byte]
}

// New returns the sealer of a store.
func New(store storage.Store) *Sealer { return &Sealer{store: store} }

// Seal returns text with a seal that holds only beside the same circumstances.
func (s *Sealer) Seal(ctx context.Context, text string, circumstances ...string) (string, error) {
	key, err := s.loadKey(ctx)
	if err != nil {
		return "", err
	}
	mac := hmac.New(sha256.New, key)
	fmt.Fprintf(mac, "%q%q", circumstances, text)
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil))[:Overhead] + text, nil
}

// Open returns the text that was sealed, or ErrBroken.
func (s *Sealer) Open(ctx context.Context, sealed string, circumstances ...string) (string, error) {
	text := sealed[min(Overhead, len(sealed)):]
	want, err := s.Seal(ctx, text, circumstances...)
	if err != nil {
		return "", err
	}
	if !hmac.Equal([]byte(want), []byte(sealed)) {
		return "", ErrBroken
	}
	return text, nil
}

func (s *Sealer) loadKey(ctx context.Context) (key []byte, err error) {
	if known := s.key.Load(); known != nil {
		return *known, nil
	}
	// Reading first keeps components working on a store that cannot be written.
	err = s.store.View(ctx, bucket, func(r storage.Reader) (err error) {
		key, err = r.Get(keyName)
		return err
	})
	if errors.Is(err, storage.ErrNotFound) {
		err = s.store.Update(ctx, bucket, func(tx storage.Tx) (err error) {
			if key, err = tx.Get(keyName); !errors.Is(err, storage.ErrNotFound) {
				return err
			}
			key = []byte(rand.Text() + rand.Text())
			return tx.Put(keyName, key)
		})
	}
	if err != nil {
		return nil, fmt.Errorf("load the key of lasting components: %w", err)
	}
	s.key.Store(&key)
	return key, nil
}
