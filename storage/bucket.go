package storage

import "context"

// Bucket is one bucket of a store, and gives no way to the others.
type Bucket struct {
	store Store
	name  string
}

// NewBucket returns the named bucket of store.
func NewBucket(store Store, name string) Bucket { return Bucket{store: store, name: name} }

// View runs fn on a consistent snapshot of the bucket.
func (b Bucket) View(ctx context.Context, fn func(Reader) error) error {
	return b.store.View(ctx, b.name, fn)
}

// Update runs fn in a transaction, as [Store.Update] does.
func (b Bucket) Update(ctx context.Context, fn func(Tx) error) error {
	return b.store.Update(ctx, b.name, fn)
}
