package mod

import (
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// mostCases is how many cases a guild keeps. The oldest gives way, as a full store
// must not stop a ban.
const mostCases = 100_000

const lastKey = "last"

// kind is what was done in a case.
type kind string

const (
	kindWarn      kind = "warn"
	kindTimeout   kind = "timeout"
	kindUntimeout kind = "untimeout"
	kindKick      kind = "kick"
	kindBan       kind = "ban"
	kindUnban     kind = "unban"
	kindPurge     kind = "purge"
)

// record is one case.
type record struct {
	Number int       `json:"number"`
	Kind   kind      `json:"kind"`
	At     time.Time `json:"at"`
	// User is empty for a purge of everyone's messages, and Moderator where the bot
	// acted by itself.
	User      string        `json:"user,omitempty"`
	Moderator string        `json:"moderator,omitempty"`
	Reason    string        `json:"reason,omitempty"`
	Length    time.Duration `json:"length,omitempty"`
	// Channel and Count are those of a purge.
	Channel string `json:"channel,omitempty"`
	Count   int    `json:"count,omitempty"`
	// Unsure is true until the platform has said that it acted.
	Unsure bool `json:"unsure,omitempty"`
}

func userPrefix(userID string) string { return "case/" + userID + "/" }

func (r *record) key() string { return fmt.Sprintf("%s%010d", userPrefix(r.User), r.Number) }

// numberKey leads from a case's number to its user.
func numberKey(number int) string { return fmt.Sprintf("number/%010d", number) }

// add gives the case the next number, and saves it.
func (r *record) add(tx storage.Tx) error {
	last, err := storage.Get[int](tx, lastKey)
	if err != nil && !errors.Is(err, storage.ErrNotFound) {
		return err
	}
	r.Number = last + 1
	oldest := record{Number: r.Number - mostCases}
	if oldest.User, err = storage.Get[string](tx, numberKey(oldest.Number)); err == nil {
		err = oldest.remove(tx)
	} else if errors.Is(err, storage.ErrNotFound) {
		err = nil
	}
	return errors.Join(err, storage.Put(tx, lastKey, r.Number), storage.Put(tx, numberKey(r.Number), r.User), r.save(tx))
}

func (r *record) save(tx storage.Tx) error { return storage.Put(tx, r.key(), r) }

func (r *record) remove(tx storage.Tx) error {
	return errors.Join(tx.Delete(r.key()), tx.Delete(numberKey(r.Number)))
}

// casesOf returns a user's cases, newest first: all of them if limit is 0.
func casesOf(s *framework.Scope, userID string, limit int) (all []record, err error) {
	err = s.GuildStorage().View(s, func(r storage.Reader) error {
		return storage.ScanRange(r, storage.Range{Prefix: userPrefix(userID), Reverse: true, Limit: limit}, func(_ string, value []byte) error {
			all = append(all, record{})
			return json.Unmarshal(value, &all[len(all)-1])
		})
	})
	return all, err
}
