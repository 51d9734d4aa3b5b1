package welcome

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// Those who have yet to accept the rules are kept under pendingPrefix, with the time
// they joined, as no event says what a member was before a change.
const (
	pendingPrefix = "pending/"
	mostPending   = 2000
)

type door struct{ host *framework.Host }

func (d door) joined(s *framework.Scope, e framework.MemberJoined) error {
	if !e.Pending {
		return greeting.post(s, e.Member, e.At)
	}
	if !announces(s) {
		return nil
	}
	return s.GuildStorage().Update(s, func(tx storage.Tx) error {
		if err := makeRoom(tx); err != nil {
			return err
		}
		return storage.Put(tx, pendingPrefix+e.Member.ID, cmp.Or(e.At, d.host.Now()))
	})
}

// announces is true on a doubt, so that nobody's greeting is lost.
func announces(s *framework.Scope) bool {
	return slices.ContainsFunc([]kind{greeting, farewell}, func(k kind) bool {
		n, err := k.load(s)
		return err != nil || n.ChannelID != ""
	})
}

// makeRoom forgets whoever has waited longest, if need be.
func makeRoom(tx storage.Tx) error {
	var oldestKey string
	var oldest time.Time
	count := 0
	err := storage.Scan(tx, pendingPrefix, func(key string, at time.Time) error {
		if count++; oldestKey == "" || at.Before(oldest) {
			oldestKey, oldest = key, at
		}
		return nil
	})
	if err != nil || count < mostPending {
		return err
	}
	return tx.Delete(oldestKey)
}

func changed(s *framework.Scope, e framework.MemberChanged) error {
	if e.Pending {
		return nil
	}
	joined, waited, err := stopWaiting(s, e.Member.ID)
	if err != nil || !waited {
		return err
	}
	return greeting.post(s, e.Member, joined)
}

// left says nothing of someone who never came in.
func left(s *framework.Scope, e framework.MemberLeft) error {
	if _, waited, err := stopWaiting(s, e.Member.ID); err != nil || waited {
		return err
	}
	return farewell.post(s, e.Member, time.Time{})
}

// stopWaiting reads first, as most events are of members who were not waited for.
func stopWaiting(s *framework.Scope, userID string) (joined time.Time, waited bool, err error) {
	key := pendingPrefix + userID
	read := func(r storage.Reader) (err error) {
		joined, err = storage.Get[time.Time](r, key)
		return err
	}
	if err = s.GuildStorage().View(s, read); err == nil {
		err = s.GuildStorage().Update(s, func(tx storage.Tx) error { return cmp.Or(read(tx), tx.Delete(key)) })
	}
	if errors.Is(err, storage.ErrNotFound) {
		return joined, false, nil
	}
	return joined, err == nil, err
}
