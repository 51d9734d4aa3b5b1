package remind

import (
	"cmp"
	"errors"
	"time"

	"github.com/usher-bot/usher/framework"
)

const (
	// After this many tries, a quarter of an hour, any failure is worth a DM.
	triesBeforeDM = 10
	// mostTries last for about a day.
	mostTries = 35
	// lateAfter is when a reminder starts to say that it is late.
	lateAfter = time.Minute
)

// deliver posts a reminder where it was set, or else by DM.
func (rs *reminders) deliver(s *framework.Scope, r reminder) error {
	s, job := s.For(r.UserID), s.Job()
	text := s.T("Reminder: %s", r.Text)
	if rs.host.Now().Sub(job.Due) > lateAfter {
		text = s.T("Reminder, due %s: %s", relative(job.Due), r.Text)
	}
	reply := framework.Reply{Text: text, Key: r.Key}
	if !r.Operator {
		reply.Text, reply.PingUsers = "<@"+r.UserID+"> "+text, []string{r.UserID}
	}
	err := r.post(s, reply)
	if err != nil && s.GuildID != "" && !r.Operator && (refused(err) || job.Tries >= triesBeforeDM) {
		reply.Text = text + "\n" + s.T("I could not post this in <#%s>.", r.ChannelID)
		_, err = s.SendDM(r.UserID, reply)
	}
	if err != nil && (job.Tries >= mostTries || errors.Is(err, framework.ErrNotFound)) {
		s.Log.Warn().Err(err).Str("guild", s.GuildID).Str("channel", r.ChannelID).Msg("gave up on a reminder")
		return nil
	}
	return err
}

// post judges the author as they are now, who may since have left, or been muted or blocked.
func (r reminder) post(s *framework.Scope, reply framework.Reply) error {
	if r.Operator || s.GuildID == "" {
		_, err := s.Send(r.ChannelID, reply)
		return err
	}
	author, err := s.Bot.Adapter().Member(s, s.GuildID, r.UserID)
	if err != nil {
		return err
	}
	c, err := s.As(author, r.ChannelID)
	if err != nil {
		return err
	}
	if decision := c.Check(remindNode); !decision.Allowed {
		return cmp.Or(decision.Err, framework.ErrMayNotPost)
	}
	_, err = c.Post(r.ChannelID, reply)
	return err
}

// refused reports whether another try would end the same way.
func refused(err error) bool {
	return errors.Is(err, framework.ErrMayNotPost) || errors.Is(err, framework.ErrNotFound) || errors.Is(err, framework.ErrMissingPermission)
}
