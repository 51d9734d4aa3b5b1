package remind

import (
	"errors"
	"fmt"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// The plugin's bucket holds three kinds of key:
//
//	member/<platform>/<guild>/<user>/<number>              a reminder, for its author
//	queue/<platform>/<bot>/<time>/<guild>/<user>/<number>  the same, for the timer
//	wake/<platform>/<bot>                                  nothing is due before this time
//
// The last lets an idle timer get by on one small read.

// author is a member in a guild, or a user in DMs.
type author struct {
	Platform string `json:"platform"`
	GuildID  string `json:"guild,omitempty"`
	UserID   string `json:"user"`
}

func authorOf(c *framework.Context) author {
	return author{c.Bot.Platform(), c.GuildID, c.Message.Sender.ID}
}

func (a author) prefix() string {
	return "member/" + a.Platform + "/" + a.GuildID + "/" + a.UserID + "/"
}

func (a author) key(number int) string { return fmt.Sprintf("%s%09d", a.prefix(), number) }

func (a author) reminders(r storage.Reader) (all []reminder, err error) {
	err = storage.Scan(r, a.prefix(), func(_ string, one reminder) error {
		all = append(all, one)
		return nil
	})
	return all, err
}

func (a author) find(r storage.Reader, number int) (one reminder, found bool, err error) {
	one, err = storage.Get[reminder](r, a.key(number))
	if errors.Is(err, storage.ErrNotFound) {
		return one, false, nil
	}
	return one, err == nil, err
}

type reminder struct {
	author
	Number    int       `json:"number"`
	Bot       string    `json:"bot"`
	ChannelID string    `json:"channel"`
	Text      string    `json:"text"`
	Due       time.Time `json:"due"`
	// Operator is set when the author is at the console, and cannot be mentioned.
	Operator bool `json:"operator,omitempty"`
	// Key is the same for every try at sending, so that the platform posts once.
	Key     string    `json:"key"`
	Tries   int       `json:"tries,omitempty"`
	NextTry time.Time `json:"next_try"`
}

func byDue(a, b reminder) int { return a.Due.Compare(b.Due) }

func (r reminder) queue() queue { return queue(r.Platform + "/" + r.Bot) }

func (r reminder) queueKey() string {
	return fmt.Sprintf("%s%015d/%s/%s/%09d", r.queue().prefix(), r.NextTry.UnixMilli(), r.GuildID, r.UserID, r.Number)
}

func (r reminder) save(tx storage.Tx) error {
	idle, err := r.queue().idleAt(tx, r.NextTry)
	if err == nil && idle {
		err = storage.Put(tx, r.queue().wakeKey(), r.NextTry)
	}
	return errors.Join(err, storage.Put(tx, r.key(r.Number), r), storage.Put(tx, r.queueKey(), r))
}

func (r reminder) erase(tx storage.Tx) error {
	return errors.Join(tx.Delete(r.key(r.Number)), tx.Delete(r.queueKey()))
}

// queue holds the reminders that one bot is to send, soonest first.
type queue string

func queueOf(bot *framework.Bot) queue { return queue(bot.Platform() + "/" + bot.Name()) }

func (q queue) prefix() string  { return "queue/" + string(q) + "/" }
func (q queue) wakeKey() string { return "wake/" + string(q) }

// idleAt reports whether nothing in the queue is due by the given time.
func (q queue) idleAt(r storage.Reader, t time.Time) (bool, error) {
	wake, err := storage.Get[time.Time](r, q.wakeKey())
	if errors.Is(err, storage.ErrNotFound) {
		return true, nil
	}
	return wake.After(t), err
}

var errEnough = errors.New("the scan has gone far enough")

// takeDue erases and returns the reminders that are due, up to a limit.
func (q queue) takeDue(tx storage.Tx, now time.Time, limit int) (taken []reminder, err error) {
	if err := tx.Delete(q.wakeKey()); err != nil {
		return nil, err
	}
	err = storage.Scan(tx, q.prefix(), func(_ string, r reminder) error {
		if !r.NextTry.After(now) && len(taken) < limit {
			taken = append(taken, r)
			return r.erase(tx)
		}
		if err := storage.Put(tx, q.wakeKey(), r.NextTry); err != nil {
			return err
		}
		return errEnough
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return taken, err
}
