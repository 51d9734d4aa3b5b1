package levels

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/storage"
)

const (
	// mostMembers is how many members of a guild have points. The lowest gives way.
	mostMembers = 100_000
	mostPoints  = 1_000_000_000

	countKey    = "count"
	boardPrefix = "board/"
)

func pointsKey(userID string) string { return "points/" + userID }

// standing is an entry of the leaderboard, which is all in its key, and so in order.
type standing struct {
	userID string
	points int
}

func (s standing) key() string { return fmt.Sprintf("%s%010d/%s", boardPrefix, s.points, s.userID) }

// readBoard returns the part of the leaderboard in keys.
func readBoard(r storage.Reader, keys storage.Range) (all []standing, err error) {
	keys.Prefix = boardPrefix
	err = storage.ScanRange(r, keys, func(key string, _ []byte) error {
		digits, userID, _ := strings.Cut(strings.TrimPrefix(key, boardPrefix), "/")
		points, err := strconv.Atoi(digits)
		all = append(all, standing{userID, points})
		return err
	})
	return all, err
}

// readInt returns 0 for a key that is not there.
func readInt(r storage.Reader, key string) (int, error) {
	n, err := storage.Get[int](r, key)
	if errors.Is(err, storage.ErrNotFound) {
		return 0, nil
	}
	return n, err
}

// changePoints keeps a member's points, the leaderboard and the count of members in
// step. A member with no points is not stored.
func changePoints(tx storage.Tx, userID string, change func(stored int) int) error {
	before, err := readInt(tx, pointsKey(userID))
	if err != nil {
		return err
	}
	after := min(change(before), mostPoints)
	switch {
	case before == after:
		return nil
	case before == 0:
		err = countMembers(tx, +1)
	case after == 0:
		return errors.Join(countMembers(tx, -1), standing{userID, before}.remove(tx))
	default:
		err = tx.Delete(standing{userID, before}.key())
	}
	return errors.Join(err, storage.Put(tx, pointsKey(userID), after), tx.Put(standing{userID, after}.key(), nil))
}

func (s standing) remove(tx storage.Tx) error {
	return errors.Join(tx.Delete(pointsKey(s.userID)), tx.Delete(s.key()))
}

// countMembers counts one in or out. In a guild that is full, it makes room instead.
func countMembers(tx storage.Tx, change int) error {
	count, err := readInt(tx, countKey)
	if err != nil {
		return err
	}
	if count+change <= mostMembers {
		return storage.Put(tx, countKey, count+change)
	}
	lowest, err := readBoard(tx, storage.Range{Limit: 1})
	if err != nil || len(lowest) == 0 {
		return err
	}
	return lowest[0].remove(tx)
}
