package remind

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

// The first release kept its reminders in the plugin's bucket:
//
//	member/<platform>/<guild>/<user>/<number>              a reminder, for its author
//	queue/<platform>/<bot>/<time>/<guild>/<user>/<number>  the same, for the timer
//	wake/<platform>/<bot>                                  nothing is due before this time
type oldReminder struct {
	reminder
	GuildID string    `json:"guild"`
	Due     time.Time `json:"due"`
}

const (
	movedAtOnce = 100
	moveTimeout = time.Minute
)

// migrate turns the old reminders of this process's bots into jobs.
//
// A process runs no job of a bot until all its old reminders are gone, and a job that is
// scheduled again replaces itself. So a start that is killed here loses and doubles nothing.
func (rs *reminders) migrate() error {
	for _, bot := range rs.host.Bots() {
		for more := true; more; {
			var err error
			if more, err = rs.moveSome(bot); err != nil {
				return fmt.Errorf("take over the waiting reminders of bot %s, which the next start will go on with: %w", bot.Name(), err)
			}
		}
	}
	return nil
}

func (rs *reminders) moveSome(bot *framework.Bot) (more bool, err error) {
	ctx, cancel := context.WithTimeout(context.Background(), moveTimeout)
	defer cancel()
	queue := storage.Range{Prefix: "queue/" + bot.Platform() + "/" + bot.Name() + "/", Limit: movedAtOnce}
	err = rs.host.Storage().View(ctx, func(r storage.Reader) error {
		return storage.ScanRange(r, queue, func(string, []byte) error { more = true; return nil })
	})
	if err != nil || !more {
		return false, err
	}
	// Within the update, or a slow process could schedule what another has sent already.
	return true, rs.host.Storage().Update(ctx, func(tx storage.Tx) error {
		return storage.ScanRange(tx, queue, func(key string, value []byte) error {
			var old oldReminder
			if err := json.Unmarshal(value, &old); err != nil {
				return fmt.Errorf("read %s: %w", key, err)
			}
			// Not Host.Scope, which gives none where the plugin is off.
			place := framework.Scope{Context: ctx, Bot: bot, GuildID: old.GuildID}
			return errors.Join(
				rs.job.Schedule(place.For(old.UserID), old.jobKey(), old.Due, old.reminder),
				tx.Delete(key),
				tx.Delete(fmt.Sprintf("member/%s/%s/%s/%09d", bot.Platform(), old.GuildID, old.UserID, old.Number)),
				tx.Delete("wake/"+bot.Platform()+"/"+bot.Name()),
			)
		})
	})
}
