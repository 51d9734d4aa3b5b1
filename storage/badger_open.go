package storage

import (
	"errors"
	"fmt"
	"strings"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/rs/zerolog"
)

const (
	memTableSize = 2 << 20
	// replayMemTableSize is the largest that any release has used, and is used
	// after a crash: if a memtable cannot hold the log, Badger ends the process.
	replayMemTableSize = 4 << 20
	// valueLogThreshold is the size from which a value goes to the value log.
	valueLogThreshold = 32 << 10
	// valueLogEntries finishes a value log early, as it is reclaimed only whole.
	valueLogEntries = 16
	// openValueLogSize is the size that Badger gives the log that it is writing.
	openValueLogSize = 2 * maxLargeCommitSize
)

// OpenBadger opens the embedded store in the folder dir, which it creates if
// need be and closes to other users. One process at a time can have it open;
// for another the error wraps [ErrLocked].
func OpenBadger(dir string, opts Options) (Store, error) {
	store, err := openBadger(folder{path: dir, freeSpace: freeSpace}, badgerMigrations(), opts.Log)
	if err != nil {
		return nil, fmt.Errorf("open the store in %s: %w", dir, err)
	}
	return store, nil
}

func openBadger(dir folder, history migrations[*badger.DB], log zerolog.Logger) (_ *badgerStore, err error) {
	lock, err := dir.lock()
	if err != nil {
		return nil, err
	}
	defer func() {
		if err != nil {
			_ = lock.Close()
		}
	}()
	format, err := dir.format()
	if err != nil {
		return nil, err
	}
	if err := history.check(format); err != nil {
		return nil, err
	}
	if err := dir.needSpace(spaceToOpen); err != nil {
		return nil, err
	}
	db, err := openDB(dir, format, log)
	if err != nil {
		return nil, err
	}
	if err = finishLargeCommit(db); err == nil {
		err = history.apply(db, format, dir.setFormat)
	}
	if err != nil {
		return nil, errors.Join(err, db.Close())
	}
	store := &badgerStore{db: db, dir: dir, lock: lock, log: log, life: newLifetime()}
	store.reclaimer.wake = make(chan struct{}, 1)
	store.life.background(store.keepSmall)
	return store, nil
}

func openDB(dir folder, format int, log zerolog.Logger) (db *badger.DB, err error) {
	defer func() {
		if recover() != nil {
			err = damaged("Badger cannot make sense of its files")
		}
	}()
	opts := badgerOptions(dir.path, log)
	if err := inspect(opts, format); err != nil {
		return nil, err
	}
	files, err := sortFiles(dir.path)
	if err != nil {
		return nil, err
	}
	if files.memTables > 0 {
		opts.MemTableSize = replayMemTableSize
	}
	if db, err = badger.Open(opts); err != nil {
		return nil, explainOpenError(err)
	}
	return db, nil
}

// explainOpenError matches text, because Badger flattens the causes of its errors.
func explainOpenError(err error) error {
	text, _, _ := strings.Cut(err.Error(), "\n")
	switch {
	case strings.Contains(text, "Another process is using"):
		return ErrLocked
	case strings.Contains(text, "permission denied"), strings.Contains(text, "Access is denied"):
		return fmt.Errorf("%s; the folder and its files must belong to the user who runs the bot", text)
	}
	return fmt.Errorf("%s; if the store is damaged, %s", text, damageAdvice)
}

// badgerOptions keep the heap small: the memtable is allocated whole, and the
// garbage collector lets as much garbage pile up again.
func badgerOptions(dir string, log zerolog.Logger) badger.Options {
	return badger.DefaultOptions(dir).
		WithSyncWrites(true).
		WithDetectConflicts(false). // updates of a bucket take turns
		WithMemTableSize(memTableSize).
		WithNumMemtables(2).
		WithValueThreshold(valueLogThreshold).
		WithValueLogFileSize(maxLargeCommitSize).
		WithValueLogMaxEntries(valueLogEntries).
		WithVerifyValueChecksum(true).
		WithCompression(options.None).
		WithBlockCacheSize(0).
		WithNumCompactors(2).
		WithNumLevelZeroTables(2).
		WithNumLevelZeroTablesStall(8).
		WithMetricsEnabled(false).
		WithLogger(badgerLog{log})
}

// badgerMigrations is the history of the format. The format is recorded after
// its step, so a step must be safe to run again after a crash.
func badgerMigrations() migrations[*badger.DB] {
	return migrations[*badger.DB]{requireUnused}
}

func requireUnused(db *badger.DB) error {
	if db.MaxVersion() > 0 {
		return fmt.Errorf("the folder holds data but no %s file, so it is another program's or incomplete; use another folder", formatFile)
	}
	return nil
}

// badgerLog passes on Badger's errors and warnings, and drops its chatter.
type badgerLog struct{ log zerolog.Logger }

func (l badgerLog) Errorf(format string, args ...any) {
	l.log.Error().Msgf("badger: "+strings.TrimSpace(format), args...)
}

func (l badgerLog) Warningf(format string, args ...any) {
	l.log.Warn().Msgf("badger: "+strings.TrimSpace(format), args...)
}

func (badgerLog) Infof(string, ...any)  {}
func (badgerLog) Debugf(string, ...any) {}
