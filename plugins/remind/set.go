package remind

import (
	"cmp"
	"crypto/rand"
	"errors"
	"hash/crc32"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/remind/internal/when"
)

const (
	longestText = 1500
	mostDays    = 366
	// noText stands in when the time is all that was said.
	noText = "⏰"
)

type setArgs struct {
	// The name is that of the first release, which took nothing else.
	When timeArg `arg:"duration" help:"When, such as 10m, tomorrow 9am or friday 18:00"`
	Text string  `arg:"text,rest,optional" help:"What to remind you of" max:"1500"`
}

// timeArg is where a time begins. Typed without quotes, it may take several words.
type timeArg struct {
	first string
	// apart is true in a slash command or in quotes, where first is the whole time.
	apart bool
}

// ParseArg refuses what is no time, so that the usage is shown with it.
func (t *timeArg) ParseArg(c *framework.Context, text string) error {
	opening, _ := utf8.DecodeRuneInString(strings.TrimSpace(c.Raw))
	t.first, t.apart = text, c.Option("duration") != "" || unicode.IsPunct(opening)
	_, _, err := t.read(c, "", inLeapYear())
	return err
}

// inLeapYear is a time from which every day of the year lies ahead.
func inLeapYear() time.Time { return time.Date(2000, time.January, 1, 0, 0, 0, 0, time.UTC) }

// read returns the time and the text. Rest is what followed the first word.
func (t *timeArg) read(c *framework.Context, rest string, now time.Time) (reading when.Reading, text string, err error) {
	if text = rest; t.apart {
		reading, err = when.Parse(t.first, now)
	} else if reading, text, err = when.Split(c.Raw, now); err == nil {
		text = unquoted(text, c.Raw, rest)
	}
	switch {
	case err == nil:
		return reading, text, nil
	case errors.Is(err, when.ErrUnclear):
		return reading, "", framework.UserErrorf("I cannot tell at what hour. Put the hour right after the day, as in `tomorrow 9am tea`.")
	case errors.Is(err, when.ErrZone):
		return reading, "", framework.UserErrorf("I cannot tell which time zone that is. Leave it out, or write one such as `UTC+8` or `America/New_York`.")
	}
	// A duration argument takes more scripts of digits than a sentence does.
	if length, ok := framework.ParseDuration(strings.TrimRight(t.first, ".。")); ok {
		return when.Reading{Times: []time.Time{now.Add(length)}}, rest, nil
	}
	return reading, "", framework.UserErrorf("I cannot read a time at %s. Say one such as `10m`, `in 2 hours`, `tomorrow 9am` or `friday 18:00`.", framework.Code(t.first))
}

// unquoted takes the quotation marks off a text, as the router has if it is all that
// follows the first word.
func unquoted(text, raw, rest string) string {
	before, last := strings.CutSuffix(raw, text)
	if last && len(strings.Fields(before)) == 1 && strings.TrimRightFunc(before, unicode.IsSpace) != before {
		return rest
	}
	for _, marks := range [][2]string{{`"`, `"`}, {"“", "”"}} {
		if inner, opened := strings.CutPrefix(text, marks[0]); opened {
			if inner, after, closed := strings.Cut(inner, marks[1]); closed && strings.TrimSpace(after) == "" {
				return inner
			}
		}
	}
	return text
}

func (rs *reminders) set(c *framework.Context, a setArgs) error {
	zone, known, err := rs.zoneOf(c)
	if err != nil {
		return err
	}
	now := rs.host.Now().In(zone)
	reading, text, err := a.When.read(c, a.Text, now)
	if err != nil {
		return err
	}
	times := slices.DeleteFunc(slices.Clone(reading.Times), func(t time.Time) bool {
		return !reading.Calendar && t.Sub(now) < time.Second || t.Sub(now) > mostDays*24*time.Hour
	})
	switch {
	case len(reading.Times) == 0 && reading.Calendar:
		return framework.UserErrorf("That time has passed. By my clock it is %s.", wallClock(c, now))
	case len(times) == 0:
		return framework.UserErrorf("A reminder must be from one second to %d days away.", mostDays)
	case utf8.RuneCountInString(text) > longestText:
		return framework.UserErrorf("A reminder has %d characters at most. Shorten it.", longestText)
	}
	r := reminder{
		UserID: c.Message.Sender.ID, ChannelID: c.Message.ChannelID, Text: cmp.Or(text, noText),
		Operator: c.Message.Operator, Key: rand.Text(),
	}
	if err := c.RequireMayPost(r.ChannelID, framework.Reply{Text: r.Text}); err != nil {
		return err
	}
	question := framework.Reply{Text: c.T("Which time do you mean?")}
	switch {
	case reading.NeedsZone && !known:
		question.Text = c.T("I do not know your time zone. Set it, as in `%sremind timezone Europe/Berlin`, and ask again. Or do you mean this, in UTC?", c.Prefix())
	case len(reading.Times) == 1:
		return rs.promise(c, r, times[0], reading.Calendar, false)
	}
	for _, due := range times {
		question.Buttons = append(question.Buttons, framework.Button{Label: wallClock(c, due), Press: func(c *framework.Context) error {
			if now := rs.host.Now(); due.Before(now) {
				return framework.UserErrorf("That time has passed. By my clock it is %s.", wallClock(c, now.In(zone)))
			}
			return rs.promise(c, r, due, true, true)
		}})
	}
	_, err = c.Respond(question)
	return err
}

// promise saves the reminder, and shows the time as it was understood.
func (rs *reminders) promise(c *framework.Context, r reminder, due time.Time, showDate, replace bool) (err error) {
	if r.Number, err = rs.add(&c.Scope, r, due); err != nil {
		return err
	}
	text := c.T("I will remind you %s (reminder %d).", relative(due), r.Number)
	if showDate {
		text = c.T("I will remind you on %s, %s (reminder %d).", wallClock(c, due), relative(due), r.Number)
	}
	_, err = c.Respond(framework.Reply{Text: text, Replace: replace})
	return err
}

// add returns the reminder's number. A second press under one question moves its reminder.
func (rs *reminders) add(s *framework.Scope, r reminder, due time.Time) (int, error) {
	turn := &rs.numbering[crc32.ChecksumIEEE([]byte(s.GuildID+r.UserID))%uint32(len(rs.numbering))]
	turn.Lock()
	defer turn.Unlock()
	waiting, err := rs.of(s, r.UserID)
	if err != nil {
		return 0, err
	}
	r.Number = 1
	for _, other := range waiting {
		if other.Data.Key == r.Key {
			return other.Data.Number, rs.job.Schedule(s, other.Key, due, other.Data)
		}
		r.Number = max(r.Number, other.Data.Number+1)
	}
	if len(waiting) >= rs.Limit {
		return 0, framework.UserErrorf("You have reached the limit of %d reminders here. Cancel one first.", rs.Limit)
	}
	return r.Number, rs.job.Schedule(s, r.jobKey(), due, r)
}
