//go:build unix

package storage

import (
	"errors"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

// freeSpace returns how many bytes the disk that holds dir can still take.
func freeSpace(dir string) (uint64, error) {
	var stat unix.Statfs_t
	if err := unix.Statfs(dir, &stat); err != nil {
		return 0, err
	}
	return blocksToBytes(stat.Bavail, stat.Bsize), nil
}

// blocksToBytes is generic because the types of Statfs_t differ between systems.
func blocksToBytes[N, S int32 | int64 | uint32 | uint64](blocks N, size S) uint64 {
	return uint64(max(blocks, 0)) * uint64(size)
}

// lockFile locks file until it is closed, or returns ErrLocked.
func lockFile(file *os.File) error {
	err := unix.Flock(int(file.Fd()), unix.LOCK_EX|unix.LOCK_NB)
	if errors.Is(err, unix.EWOULDBLOCK) {
		return ErrLocked
	}
	return err
}

// sizeOnDisk leaves out the holes of a sparse file.
func sizeOnDisk(info os.FileInfo) int64 {
	// A file system that compresses reports too few blocks for a finished log.
	if stat, ok := info.Sys().(*syscall.Stat_t); ok && info.Size() == openValueLogSize {
		return stat.Blocks * 512
	}
	return info.Size()
}
