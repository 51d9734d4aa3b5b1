package remind

import (
	"context"
	"errors"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

const (
	// One run sends this many reminders for a bot, and looks at no more than
	// readsPerRun, which includes those that must wait.
	sendsPerRun = 100
	readsPerRun = 500
	// sendTimeout is how long one channel may hold up the next run.
	sendTimeout = 5 * time.Second
	// The wait after a failed try doubles from two seconds up to longestWait, so
	// mostTries last for about a day.
	longestWait = time.Hour
	mostTries   = 35
	// lateAfter is when a reminder starts to say that it is late.
	lateAfter = time.Minute
)

// deliverDue sends what is due: each bot its own, channels side by side, and the
// reminders of one channel in order.
func (rs *reminders) deliverDue(ctx context.Context) error {
	var sends errgroup.Group
	var errs []error
	for _, bot := range rs.host.Bots() {
		byChannel, err := rs.claim(ctx, bot)
		errs = append(errs, err)
		for _, batch := range byChannel {
			sends.Go(func() error { return rs.send(ctx, bot, batch) })
		}
	}
	return errors.Join(append(errs, sends.Wait())...)
}

// claim returns the reminders to send now, by channel. It schedules the next try
// of each first, so a crash or a failed send loses nothing, and a store that
// cannot record a delivery causes none.
func (rs *reminders) claim(ctx context.Context, bot *framework.Bot) (map[string][]reminder, error) {
	q, now, idle := queueOf(bot), rs.host.Now(), false
	err := rs.host.Storage().View(ctx, func(r storage.Reader) (err error) {
		idle, err = q.idleAt(r, now)
		return err
	})
	if err != nil || idle {
		return nil, err
	}
	byChannel, sends := map[string][]reminder{}, 0
	err = rs.host.Storage().Update(ctx, func(tx storage.Tx) error {
		due, err := q.takeDue(tx, now, readsPerRun)
		for _, r := range due {
			if _, on := rs.host.Scope(ctx, bot, r.GuildID); !on {
				// The longer the plugin has been off, the less often it is worth a look.
				r.NextTry = now.Add(min(max(now.Sub(r.Due)/10, time.Second), time.Minute))
			} else if sends++; sends <= sendsPerRun {
				r.Tries++
				r.NextTry = now.Add(min(time.Second<<min(r.Tries, 12), longestWait))
				byChannel[r.ChannelID] = append(byChannel[r.ChannelID], r)
			}
			err = errors.Join(err, r.save(tx))
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return byChannel, nil
}

// send posts the claimed reminders of one channel, for as long as sendTimeout.
func (rs *reminders) send(ctx context.Context, bot *framework.Bot, batch []reminder) error {
	limited, cancel := context.WithTimeout(ctx, sendTimeout)
	defer cancel()
	slices.SortStableFunc(batch, byDue)
	for i, r := range batch {
		scope, on := rs.host.Scope(limited, bot, r.GuildID)
		if !on || limited.Err() != nil {
			return rs.settle(ctx, batch[i:], rs.putBack)
		}
		if _, sent := rs.unrecorded.Load(r.Key); !sent && !r.try(scope, rs.host.Now()) {
			continue
		}
		rs.unrecorded.Store(r.Key, true)
		if err := rs.settle(ctx, batch[i:i+1], reminder.erase); err != nil {
			return err
		}
		rs.unrecorded.Delete(r.Key)
	}
	return nil
}

// try posts the reminder. It is over once it is sent or given up.
func (r reminder) try(scope *framework.Scope, now time.Time) (over bool) {
	_, err := scope.Send(r.ChannelID, r.reply(now))
	if err == nil {
		return true
	}
	again := r.Tries < mostTries && !errors.Is(err, framework.ErrNotFound)
	scope.Log.Warn().Err(err).Str("bot", r.Bot).Str("channel", r.ChannelID).Int("try", r.Tries).
		Bool("will_retry", again).Msg("cannot send a reminder")
	return !again
}

// putBack undoes the claim on a reminder that was not tried, so that those at the
// back of a busy channel neither wait ever longer nor run out of tries.
func (rs *reminders) putBack(r reminder, tx storage.Tx) error {
	err := r.erase(tx)
	r.Tries, r.NextTry = r.Tries-1, rs.host.Now()
	return errors.Join(err, r.save(tx))
}

// settle changes claimed reminders, even during a stop. It skips one that its
// author has cancelled meanwhile, whose number may now belong to another.
func (rs *reminders) settle(ctx context.Context, claimed []reminder, change func(reminder, storage.Tx) error) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), sendTimeout)
	defer cancel()
	return rs.host.Storage().Update(ctx, func(tx storage.Tx) error {
		for _, r := range claimed {
			stored, found, err := r.find(tx, r.Number)
			if found && stored.Key == r.Key {
				err = change(stored, tx)
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

func (r reminder) reply(now time.Time) framework.Reply {
	heading := "Reminder: "
	if now.Sub(r.Due) > lateAfter {
		heading = "Reminder, due " + relative(r.Due) + ": "
	}
	if r.Operator {
		return framework.Reply{Text: heading + r.Text, Key: r.Key}
	}
	return framework.Reply{Text: "<@" + r.UserID + "> " + heading + r.Text, PingUsers: []string{r.UserID}, Key: r.Key}
}
