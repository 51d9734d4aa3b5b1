package config

import (
	"time"

	"github.com/usher-bot/usher/internal/duration"
	"github.com/usher-bot/usher/internal/tomlfile"
)

const (
	maxBackupInterval = 366 * 24 * time.Hour
	maxBackupsKept    = 10_000
)

// Backup is the [backup] table.
type Backup struct {
	Every string `toml:"every"`
	Keep  int    `toml:"keep"`
}

// Interval returns the time between scheduled backups, or 0 if there are none.
func (b Backup) Interval() time.Duration {
	interval, _ := duration.Parse(b.Every)
	return interval
}

func (b *Backup) check(table tomlfile.Value) error {
	if b.Every = trim(b.Every); b.Every != "" && (b.Interval() < time.Second || b.Interval() > maxBackupInterval) {
		at := table.Key("every")
		return at.Errorf(`%s cannot be %s; give a time from 1s to 366d, such as "24h", or "" for no scheduled backups`, at.Name(), quote(b.Every))
	}
	if b.Keep < 1 || b.Keep > maxBackupsKept {
		at := table.Key("keep")
		return at.Errorf("%s must be from 1 to %d: it is how many scheduled backups stay", at.Name(), maxBackupsKept)
	}
	return nil
}
