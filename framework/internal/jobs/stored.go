// Package jobs keeps work that is due at a time, and runs it once, in whichever
// process can.
package jobs

import (
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/usher-bot/usher/storage"
)

// A bucket holds one kind of job for one guild, or for one user's DMs. Its form may
// not change:
//
//	job/<key>                  an Entry
//	queue/<bot>/<time>/<key>   nothing: it orders a bot's entries by their next try
//	count                      how many entries there are
//	hold                       which entry is running, and until when at most
const (
	entryPrefix = "job/"
	queuePrefix = "queue/"
	countKey    = "count"
	holdKey     = "hold"
)

const (
	// MostWaiting is how many entries a bucket holds.
	MostWaiting = 100_000
	longestKey  = 200
	largestData = 16 << 10
	// The pause after a failed try doubles from two seconds up to longestPause, so
	// mostTries last for about 30 days.
	longestPause = time.Hour
	mostTries    = 730
)

// ErrFull means that a bucket has [MostWaiting] entries.
var ErrFull = errors.New("too many jobs are waiting")

// Entry is one piece of work.
type Entry struct {
	Key string `json:"key"`
	// ID tells the entry from one that replaces it.
	ID      string          `json:"id"`
	Bot     string          `json:"bot"`
	Due     time.Time       `json:"due"`
	Data    json.RawMessage `json:"data"`
	Tries   int             `json:"tries,omitempty"`
	NextTry time.Time       `json:"next_try"`
}

func (e Entry) check() error {
	switch year := e.Due.UTC().Year(); {
	case e.Key == "" || len(e.Key) > longestKey:
		return fmt.Errorf("its key has %d bytes; give it from 1 to %d", len(e.Key), longestKey)
	case strings.ToValidUTF8(e.Key, "") != e.Key:
		return errors.New("its key is not UTF-8; give it one of text")
	case len(e.Data) > largestData:
		return fmt.Errorf("its data is %d bytes of JSON, and the limit is %d; keep it in storage, and give its key", len(e.Data), largestData)
	case year < 1970 || year > 9998:
		return fmt.Errorf("it is due in the year %d; give a time from 1970 to 9998", year)
	}
	return nil
}

func queueOf(bot string) string { return queuePrefix + url.PathEscape(bot) + "/" }

// queueKey rounds the time up, so that nothing runs early.
func (e Entry) queueKey() string {
	return fmt.Sprintf("%s%015d/%s", queueOf(e.Bot), e.NextTry.Add(time.Millisecond-1).UnixMilli(), e.Key)
}

func (e Entry) save(tx storage.Tx) error {
	return errors.Join(storage.Put(tx, entryPrefix+e.Key, e), tx.Put(e.queueKey(), nil))
}

// put adds the entry, in place of any with its key.
func (e Entry) put(tx storage.Tx) error {
	if _, err := remove(tx, e.Key); err != nil {
		return err
	}
	if err := count(tx, 1); err != nil {
		return err
	}
	e.ID, e.NextTry = rand.Text(), e.Due
	return e.save(tx)
}

// postpone moves the next try to one pause from now.
func (e Entry) postpone(tx storage.Tx, now time.Time) error {
	err := tx.Delete(e.queueKey())
	e.NextTry = now.Add(min(time.Second<<min(e.Tries, 12), longestPause))
	return errors.Join(err, e.save(tx))
}

func remove(tx storage.Tx, key string) (bool, error) {
	e, err := get[Entry](tx, entryPrefix+key)
	if err != nil || e.ID == "" {
		return false, err
	}
	return true, errors.Join(tx.Delete(entryPrefix+key), tx.Delete(e.queueKey()), count(tx, -1))
}

func count(tx storage.Tx, more int) error {
	n, err := get[int](tx, countKey)
	switch n += more; {
	case err != nil:
		return err
	case n > MostWaiting:
		return ErrFull
	case n <= 0:
		return tx.Delete(countKey)
	}
	return storage.Put(tx, countKey, n)
}

// get gives the zero value for a key that is missing.
func get[T any](r storage.Reader, key string) (T, error) {
	value, err := storage.Get[T](r, key)
	if errors.Is(err, storage.ErrNotFound) {
		err = nil
	}
	return value, err
}

// first returns the key of a bot's next entry and when to look at it, which is the
// zero time if there is none.
func first(r storage.Reader, bot string, now time.Time) (key string, at time.Time, err error) {
	err = storage.ScanRange(r, storage.Range{Prefix: queueOf(bot), Limit: 1}, func(queued string, _ []byte) error {
		digits, rest, _ := strings.Cut(strings.TrimPrefix(queued, queueOf(bot)), "/")
		millis, err := strconv.ParseInt(digits, 10, 64)
		key, at = rest, time.UnixMilli(millis)
		return err
	})
	if err != nil || at.IsZero() || at.After(now) {
		return key, at, err
	}
	held, err := get[hold](r, holdKey)
	if held.Until.After(now) {
		at = now.Add(time.Second)
	}
	return key, at, err
}

// claim takes a bot's next entry if it is due. It records the try first, so a crash
// loses nothing, and a store that could not record a run causes none.
func claim(tx storage.Tx, bot string, now time.Time) (*Entry, error) {
	key, at, err := first(tx, bot, now)
	if err != nil || at.IsZero() || at.After(now) {
		return nil, err
	}
	e, err := storage.Get[Entry](tx, entryPrefix+key)
	if err != nil {
		return nil, err
	}
	e.Tries++
	return &e, errors.Join(e.postpone(tx, now), e.hold(tx, now))
}

// settle records how a try ended. An entry that was replaced or cancelled meanwhile
// stays so.
func settle(tx storage.Tx, tried Entry, over bool, now time.Time) error {
	ours, err := tried.holds(tx)
	if ours {
		err = tx.Delete(holdKey)
	}
	if err != nil {
		return err
	}
	e, err := get[Entry](tx, entryPrefix+tried.Key)
	switch {
	case err != nil || e.ID != tried.ID:
		return err
	case over:
		_, err = remove(tx, e.Key)
		return err
	}
	return e.postpone(tx, now)
}
