package editor

import (
	"errors"
	"net/http"
	"time"

	"github.com/usher-bot/usher/builtin/internal/editor/pass"
	"github.com/usher-bot/usher/builtin/internal/editor/shield"
	"github.com/usher-bot/usher/builtin/internal/pm"
	"github.com/usher-bot/usher/framework"
)

const (
	cookieName = "usher_editor"
	// oldestRoles spares the platform a request for each click in the grid.
	oldestRoles = 3 * time.Second
)

// showDoor spends nothing, as Discord fetches the links that it shows.
func showDoor(v *visit) error { return v.render("enter", v.T("Open the editor"), nil, nil) }

func enter(v *visit) error {
	secret, err := v.passes.Spend(v, v.sent("secret"))
	if errors.Is(err, pass.ErrUnknown) {
		return refusal(http.StatusForbidden, framework.UserErrorf("This link has been used, or has expired. Get a new one with `/pm editor` in your server."))
	}
	if err != nil {
		return err
	}
	v.setCookie(secret, int(pass.SessionLife.Seconds()))
	http.Redirect(v.w, v.r, v.home+"grid", http.StatusSeeOther)
	return nil
}

func leave(v *visit) error {
	_, err := v.passes.Session(v, v.cookie())
	if err == nil {
		err = v.passes.End(v, v.cookie())
	}
	if err != nil && !errors.Is(err, pass.ErrUnknown) {
		return err
	}
	v.setCookie("", -1)
	return v.render("message", v.T("Signed out"), v.T("To come back, use `/pm editor` in your server."), nil)
}

func (v *visit) cookie() string {
	cookie, err := v.r.Cookie(cookieName)
	if err != nil {
		return ""
	}
	return cookie.Value
}

func (v *visit) setCookie(secret string, seconds int) {
	http.SetCookie(v.w, &http.Cookie{
		Name: cookieName, Value: secret, Path: v.home, MaxAge: seconds,
		HttpOnly: true, Secure: v.secure, SameSite: http.SameSiteStrictMode,
	})
}

// admit makes the visit that of its session's member, if they may still be here.
func (v *visit) admit() (err error) {
	address, now := shield.Address(v.r), v.host.Now()
	if v.strangers.Spent(address, now) {
		return v.tooFast()
	}
	v.secret = v.cookie()
	switch v.session, err = v.passes.Session(v, v.secret); {
	case errors.Is(err, pass.ErrUnknown):
		v.strangers.Take(address, now)
		return err
	case err != nil:
		return err
	case !v.members.Take(v.session.User, now):
		return v.tooFast()
	}
	present, err := v.becomeMember()
	if err != nil {
		return err
	}
	switch decision := v.Check(pm.ListNode); {
	case decision.Err != nil:
		return decision.Err
	case !present || !decision.Allowed:
		if err := v.passes.End(v, v.secret); err != nil {
			v.Log.Warn().Err(err).Msg("cannot end a session of the editor")
		}
		return refusal(http.StatusForbidden, framework.UserErrorf("You may no longer read this server's rules, so your session has ended."))
	}
	v.desk = pm.NewDesk(v.Context, v.host)
	v.target = v.desk.Target()
	if v.target.Guild == nil {
		return errElsewhere
	}
	v.names = newNames(v)
	return nil
}

// becomeMember reads the member's roles: anew for whatever changes the guild.
func (v *visit) becomeMember() (present bool, err error) {
	m := framework.Message{Sender: framework.Member{ID: v.session.User}, Locale: v.session.Locale, Operator: v.session.Operator}
	if err := v.become(v.session.Bot, m); err != nil || m.Operator {
		return true, err
	}
	oldest := oldestRoles
	if v.r.Method == http.MethodPost && v.sent("do") != "cell" {
		oldest = 0
	}
	switch member, err := v.people.member(v, v.Bot, v.GuildID, m.Sender.ID, oldest); {
	case err == nil:
		m.Sender = member
	case !errors.Is(err, framework.ErrNotFound):
		return false, err
	case !v.IsOwner():
		return false, nil
	default:
		m.Operator = true // a bot owner need be no member, just as the operator is none
	}
	return true, v.become(v.session.Bot, m)
}

func (v *visit) tooFast() error {
	v.w.Header().Set("Retry-After", "5")
	return refusal(http.StatusTooManyRequests, framework.UserErrorf("That was too many requests. Wait a few seconds, and try again."))
}
