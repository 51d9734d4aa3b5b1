package storage

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/table"
)

const damageAdvice = "move its folder aside and restore a backup"

func damaged(cause string) error {
	return fmt.Errorf("the store is damaged: %s; %s", cause, damageAdvice)
}

// inspect finds damage before Badger meets it. Badger panics on a bad table
// index in a goroutine of its own, takes a bad block for the end of the data,
// and deletes the tables that a bad manifest does not list.
func inspect(opts badger.Options, format int) error {
	files, err := sortFiles(opts.Dir)
	if err != nil {
		return err
	}
	manifest, torn, err := readManifest(opts)
	switch {
	case errors.Is(err, fs.ErrNotExist) && format == 0 && files.tables == 0:
		// A new store.
	case errors.Is(err, fs.ErrPermission):
		return explainOpenError(err)
	case err != nil:
		return damaged(fmt.Sprintf("%s cannot be read (%v)", badger.ManifestFilename, err))
	case files.memTables == 0 && (torn || files.tables > 0 && manifest.Creations == 0):
		// Only a crash can excuse this, and a crash leaves a memtable behind.
		return damaged(badger.ManifestFilename + " is cut short")
	}
	var buffer bytes.Buffer
	for id := range manifest.Tables {
		if err := verifyTable(opts, id, &buffer); err != nil {
			return err
		}
	}
	for _, path := range files.emptyLogs {
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	return nil
}

type badgerFiles struct {
	tables, memTables int
	// emptyLogs are left by a crash just as a log is created or deleted. They
	// hold nothing, and Badger fails to open with them.
	emptyLogs []string
}

func sortFiles(dir string) (badgerFiles, error) {
	var files badgerFiles
	entries, err := os.ReadDir(dir)
	if err != nil {
		return files, err
	}
	for _, entry := range entries {
		switch filepath.Ext(entry.Name()) {
		case ".sst":
			files.tables++
		case ".mem":
			files.memTables++
			fallthrough
		case ".vlog":
			if info, err := entry.Info(); err == nil && info.Size() == 0 {
				files.emptyLogs = append(files.emptyLogs, filepath.Join(dir, entry.Name()))
			}
		}
	}
	return files, nil
}

// readManifest also reports whether the manifest ends in half a record.
func readManifest(opts badger.Options) (manifest badger.Manifest, torn bool, err error) {
	file, err := os.Open(filepath.Join(opts.Dir, badger.ManifestFilename))
	if err != nil {
		return manifest, false, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return manifest, false, err
	}
	manifest, end, err := badger.ReplayManifestFile(file, opts.ExternalMagicVersion, opts)
	return manifest, end < info.Size(), err
}

func verifyTable(opts badger.Options, id uint64, buffer *bytes.Buffer) (err error) {
	name := table.IDToFilename(id)
	file, err := os.Open(filepath.Join(opts.Dir, name))
	if errors.Is(err, fs.ErrNotExist) {
		return damaged(name + " is missing")
	}
	if err != nil {
		return explainOpenError(err)
	}
	defer file.Close()
	buffer.Reset()
	if _, err := buffer.ReadFrom(file); err != nil {
		return damaged(err.Error())
	}
	if !tableIsSound(buffer.Bytes(), id, opts.BlockSize) {
		return damaged(name + " does not match its checksums")
	}
	return nil
}

func tableIsSound(data []byte, id uint64, blockSize int) (sound bool) {
	defer func() { _ = recover() }() // Badger's way to report a bad index
	t, err := table.OpenInMemoryTable(data, id, &table.Options{BlockSize: blockSize})
	return err == nil && t.VerifyChecksum() == nil
}
