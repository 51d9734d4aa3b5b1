// Package directory remembers what Usher needs of a bot's guilds: their roles,
// channels and active threads, and of the members only the bot itself.
package directory

import (
	"maps"
	"slices"
	"sync"
)

// Directory is safe for concurrent use. Its zero value is empty.
type Directory struct {
	mu     sync.RWMutex
	self   account
	guilds map[string]*Guild
	// awaited holds the shard of each guild that the bot is in, and that is yet to come.
	awaited map[string]int
}

// Joined reports whether the bot is a member of a guild, available or not.
func (d *Directory) Joined(id string) bool {
	d.mu.RLock()
	defer d.mu.RUnlock()
	_, awaited := d.awaited[id]
	return awaited || d.guilds[id] != nil
}

// Guild returns a guild that is available.
func (d *Directory) Guild(id string) (*Guild, bool) {
	d.mu.RLock()
	defer d.mu.RUnlock()
	g, ok := d.guilds[id]
	return g, ok
}

// GuildOf finds the guild of a channel, by looking through them all.
func (d *Directory) GuildOf(channelID string) (*Guild, bool) {
	d.mu.RLock()
	defer d.mu.RUnlock()
	for _, g := range d.guilds {
		if _, ok := g.Channel(channelID); ok {
			return g, true
		}
	}
	return nil, false
}

// IDs returns the IDs of the available guilds, sorted.
func (d *Directory) IDs() []string {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return slices.Sorted(maps.Keys(d.guilds))
}

// Mentions returns the ways to address the bot in a guild, or anywhere.
func (d *Directory) Mentions(guildID string) []string {
	d.mu.RLock()
	defer d.mu.RUnlock()
	if g, ok := d.guilds[guildID]; ok {
		return g.Mentions
	}
	return d.self.mentions
}

// Self returns the bot's own account, once Discord has named it.
func (d *Directory) Self() User { return d.account().User }

func (d *Directory) account() account {
	d.mu.RLock()
	defer d.mu.RUnlock()
	return d.self
}

func (d *Directory) put(g *Guild) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.guilds == nil {
		d.guilds = map[string]*Guild{}
	}
	d.guilds[g.View.ID] = g
	delete(d.awaited, g.View.ID)
}

func (d *Directory) remove(id string, shard int, inOutage bool) {
	d.mu.Lock()
	defer d.mu.Unlock()
	delete(d.guilds, id)
	delete(d.awaited, id)
	if inOutage {
		d.await(id, shard)
	}
}

// await needs the lock held.
func (d *Directory) await(id string, shard int) {
	if d.awaited == nil {
		d.awaited = map[string]int{}
	}
	d.awaited[id] = shard
}

// change replaces a guild by an altered copy. No lock spans the change, as all
// the events of one guild come from one shard.
func (d *Directory) change(id string, alter func(*Guild)) {
	if g, ok := d.Guild(id); ok {
		next := *g
		alter(&next)
		d.put(&next)
	}
}
