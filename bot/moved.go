package bot

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/rs/zerolog"
)

// A move between Badger and PostgreSQL leaves the old store behind, and one
// forgotten variable selects it. So a file in data_dir names the current one.
func (p *process) currentStoreFile() string { return filepath.Join(p.config.DataDir, "current-store") }

// currentStore returns the name in that file, or "".
func (p *process) currentStore() string {
	data, _ := os.ReadFile(p.currentStoreFile())
	return strings.TrimSpace(string(data))
}

// checkCurrent fails if the data has moved to the other kind of store. Two
// databases are not told apart, as one may have several addresses.
func (p *process) checkCurrent() error {
	current := p.currentStore()
	if p.OpenStore != nil || current == "" || strings.HasPrefix(current, "Badger") == p.usesBadger() {
		return nil
	}
	fix := "unset DATABASE_URL and storage.postgres_url"
	if p.usesBadger() {
		fix = "set DATABASE_URL or storage.postgres_url"
	}
	return fmt.Errorf("%s is probably stale, as the bot has moved to %s; %s or, if this store is the one that you mean, delete %s",
		p.storeName(), current, fix, p.currentStoreFile())
}

// recordMove names this store as the current one, if there has been another.
func (p *process) recordMove(log zerolog.Logger) {
	_, noFolder := os.Stat(p.badgerDir())
	if p.OpenStore != nil || p.currentStore() == "" && (p.usesBadger() || noFolder != nil) {
		return
	}
	if err := os.WriteFile(p.currentStoreFile(), []byte(p.storeName()+"\n"), 0o644); err != nil {
		log.Warn().Err(err).Msg("cannot record which store is current, so a backup of the old one would not be refused")
	}
}

// noteStore is called as a run begins on the open store. A start on a stale
// store is more likely a slip than a move back, so it leaves the record alone.
func (p *process) noteStore(log zerolog.Logger) {
	if err := p.checkCurrent(); err != nil {
		log.Warn().Msg(err.Error())
	} else if p.currentStore() == "" {
		if p.recordMove(log); p.currentStore() != "" {
			log.Warn().Msgf("the bot runs on %s, and the data in %s is not used; `usher restore` copies a backup of it over", p.storeName(), p.badgerDir())
		}
	}
}
