// Package storage keeps Usher's data: keys and values in named buckets, read
// from snapshots and changed in transactions.
//
// There are three stores, which behave alike. [OpenBadger] is the default, a
// folder for one process. [OpenPostgres] is [Shared] between processes.
// [NewMemory] is for tests. Package storagetest checks one of your own.
//
// A bucket is the unit of a transaction, and exists while it holds a key.
// Updates of one bucket take turns, so reading, deciding and writing inside one
// Update needs no other lock and is never retried. Keep an Update short: the
// next one waits for it.
//
// Bucket names, keys and values are arbitrary bytes. Only an empty bucket name
// is refused, and whatever passes a limit such as [MaxKeySize]. [Get], [Put] and
// [Scan] keep Go values as JSON.
package storage
