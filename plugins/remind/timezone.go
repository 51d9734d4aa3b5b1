package remind

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/remind/internal/when"
	"github.com/usher-bot/usher/storage"
)

type settings struct {
	Timezone string `setting:"timezone" max:"50" help:"The time zone of members who have set none, such as Asia/Shanghai"`
}

func checkSettings(_ *framework.Context, _ string, changed *settings) error {
	zone, err := findZone(changed.Timezone)
	if err == nil {
		changed.Timezone = zone.String()
	}
	return err
}

func findZone(text string) (*time.Location, error) {
	zone, err := when.Zone(text)
	if err != nil {
		return nil, framework.UserErrorf("I know no time zone %s. Name one such as `Asia/Shanghai`, a large city near you, or an offset such as `UTC+8`.", framework.Code(text))
	}
	return zone, nil
}

// zoneKey is in the bot-wide storage, as a user's zone is the same in every guild.
func zoneKey(c *framework.Context) string {
	return "zone/" + c.Bot.Platform() + "/" + c.Message.Sender.ID
}

// zoneOf returns the sender's zone, or else the guild's, or else UTC.
func (rs *reminders) zoneOf(c *framework.Context) (zone *time.Location, known bool, err error) {
	var own string
	err = rs.host.Storage().View(c, func(r storage.Reader) (err error) {
		own, err = storage.Get[string](r, zoneKey(c))
		return err
	})
	if err != nil && !errors.Is(err, storage.ErrNotFound) {
		return nil, false, err
	}
	if zone, err := when.Zone(cmp.Or(own, rs.settings.Get(&c.Scope).Timezone)); err == nil {
		return zone, true, nil
	}
	return time.UTC, false, nil
}

type timezoneArgs struct {
	Zone string `arg:"zone,rest,optional" help:"Such as Asia/Shanghai, Berlin or UTC+8; reset forgets yours" max:"50"`
}

func (rs *reminders) timezone(c *framework.Context, a timezoneArgs) error {
	var err error
	switch typed := strings.TrimSpace(a.Zone); {
	case slices.Contains([]string{"reset", "重置"}, strings.ToLower(typed)):
		err = rs.host.Storage().Update(c, func(tx storage.Tx) error { return tx.Delete(zoneKey(c)) })
	case typed != "":
		var zone *time.Location
		if zone, err = findZone(typed); err == nil {
			err = rs.host.Storage().Update(c, func(tx storage.Tx) error { return storage.Put(tx, zoneKey(c), zone.String()) })
		}
	}
	if err != nil {
		return err
	}
	zone, known, err := rs.zoneOf(c)
	switch {
	case err != nil:
		return err
	case !known:
		return c.Replyf("You have no time zone. Set one, as in `%sremind timezone Europe/Berlin`.", c.Prefix())
	}
	return c.Replyf("Your time zone is %s, where it is now %s.", framework.Code(zone.String()), wallClock(c, rs.host.Now().In(zone)))
}

// wallClock shows a time in its own zone. Discord's markup would use the reader's
// device, and so hide a zone that was set wrongly.
func wallClock(c *framework.Context, t time.Time) string {
	weekdays := [...]string{c.T("Sun"), c.T("Mon"), c.T("Tue"), c.T("Wed"), c.T("Thu"), c.T("Fri"), c.T("Sat")}
	return weekdays[t.Weekday()] + " " + strings.TrimSuffix(t.Format("2006-01-02 15:04 UTC-07:00"), "+00:00")
}
