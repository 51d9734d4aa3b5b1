package backup

import (
	"os"
	"path/filepath"
	"regexp"
	"time"
)

const temporaryPrefix = ".usher-backup-"

var temporaryName = regexp.MustCompile(`^` + regexp.QuoteMeta(temporaryPrefix) + `\d+$`)

// RemoveLeftovers deletes from dir the temporary files of backups that were
// killed, and leaves those of backups that still run. What it cannot delete
// stays for the next time.
func RemoveLeftovers(dir string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !temporaryName.MatchString(entry.Name()) {
			continue
		}
		path := filepath.Join(dir, entry.Name())
		info, err := entry.Info()
		// A new, empty file may be one that its writer has yet to lock.
		if err != nil || info.Size() == 0 && time.Since(info.ModTime()) < time.Minute || !IsBackup(path) {
			continue
		}
		if unlock, err := lock(path); err == nil {
			_ = os.Remove(path)
			unlock()
		}
	}
}
