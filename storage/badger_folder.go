package storage

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

const (
	formatFile = "FORMAT"
	// lockName is a lock of our own, as the files are inspected before Badger takes its.
	lockName = "usher.lock"
)

// Badger writes through memory maps, where a full disk is no error but a signal
// that ends the process. So nothing is written without room to spare.
const (
	spaceToClose = 2 * replayMemTableSize
	spaceToOpen  = 32 << 20
	spaceToWrite = 64 << 20
)

// folder is where a Badger store keeps its files.
type folder struct {
	path      string
	freeSpace func(path string) (uint64, error)
}

// lock creates the folder, and holds it until the returned file is closed.
func (f folder) lock() (*os.File, error) {
	var file *os.File
	err := os.MkdirAll(f.path, 0o700)
	if err == nil {
		file, err = os.OpenFile(filepath.Join(f.path, lockName), os.O_CREATE|os.O_RDWR, 0o600)
	}
	if err != nil {
		return nil, fmt.Errorf("%w; the store needs a folder where the user who runs the bot can write", err)
	}
	if err := lockFile(file); err != nil {
		_ = file.Close()
		if errors.Is(err, ErrLocked) {
			err = fmt.Errorf("%w; stop that one first, or give this one another folder", err)
		}
		return nil, err
	}
	// Badger's files are readable by all, so the folder guards them. Some mounted
	// volumes have no modes to set, which is no reason to refuse them.
	_ = os.Chmod(f.path, 0o700)
	return file, nil
}

// needSpace fails unless the disk can take size more bytes.
func (f folder) needSpace(size int64) error {
	free, err := f.freeSpace(f.path)
	if err != nil {
		return fmt.Errorf("%w: find the free space in %s: %w", ErrUnavailable, f.path, err)
	}
	if free < uint64(size) {
		const mib = 1 << 20
		return fmt.Errorf("%w: the disk is full (%d MiB free in %s, %d MiB needed); free some space",
			ErrUnavailable, free/mib, f.path, (size+mib-1)/mib)
	}
	return nil
}

// format returns the recorded format, or 0 if there is none. It is in a file of
// its own so that a newer store is refused before Badger touches it.
func (f folder) format() (int, error) {
	data, err := os.ReadFile(filepath.Join(f.path, formatFile))
	if errors.Is(err, fs.ErrNotExist) {
		return 0, nil
	}
	if err != nil {
		return 0, err
	}
	format, err := strconv.Atoi(strings.TrimSpace(string(data)))
	if err != nil || format < 1 {
		return 0, damaged(formatFile + " does not hold a format number")
	}
	return format, nil
}

func (f folder) setFormat(format int) error {
	path := filepath.Join(f.path, formatFile)
	file, err := os.Create(path + ".new")
	if err != nil {
		return err
	}
	_, err = fmt.Fprintln(file, format)
	if err := errors.Join(err, file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Rename(file.Name(), path); err != nil {
		return err
	}
	dir, err := os.Open(f.path)
	if err != nil {
		return err
	}
	_ = dir.Sync() // Windows cannot sync a folder
	return dir.Close()
}
