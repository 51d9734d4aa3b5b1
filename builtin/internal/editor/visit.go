package editor

import (
	"context"
	"errors"
	"html/template"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/editor/pass"
	"github.com/usher-bot/usher/builtin/internal/editor/shield"
	"github.com/usher-bot/usher/builtin/internal/pm"
	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
)

const systemPlugin = "system"

// site is an editor that is being served.
type site struct {
	*Editor
	templates map[string]*template.Template
	// root is the path of the public address, and secure says that this is HTTPS.
	root   string
	secure bool
}

// requestContext lets a visit embed a second Context.
type requestContext = context.Context

// visit is one request about one guild. Until a session is found, its Context is
// that of a stranger, and serves only to choose the language.
type visit struct {
	// As a context, a visit is the request's, which never changes: a dial that has
	// outlasted its call may be reading it while become replaces the Context.
	requestContext
	*framework.Context
	*site
	w     http.ResponseWriter
	r     *http.Request
	query url.Values
	// home is the path below which the guild's pages lie, and next is where an
	// action leads when it is done.
	home, next string
	passes     pass.Book

	// These are set for a member.
	secret  string
	session pass.Pass
	desk    pm.Desk
	target  *target.Target
	names   *names
}

// forAnyone serves a request that needs no session.
func (s *site) forAnyone(serve func(*visit) error) http.Handler {
	return s.visited(func(v *visit) error {
		if !s.strangers.Take(shield.Address(v.r), s.host.Now()) {
			return v.tooFast()
		}
		return serve(v)
	})
}

// forMember serves a request as the member whose session it has.
func (s *site) forMember(serve func(*visit) error) http.Handler {
	return s.visited(func(v *visit) error {
		if err := v.admit(); err != nil {
			return err
		}
		if err := v.checkFields(); err != nil {
			return err
		}
		return serve(v)
	})
}

func (s *site) visited(serve func(*visit) error) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		guildID := r.PathValue("guild")
		v := &visit{
			requestContext: r.Context(), site: s, w: w, r: r,
			query: r.URL.Query(), home: s.root + "/g/" + url.PathEscape(guildID) + "/",
		}
		if v.become("", framework.Message{Sender: target.Holder()}) != nil {
			elsewhere(w)
			return
		}
		v.passes = s.book(&v.Scope)
		if err := serve(v); errors.Is(err, errElsewhere) {
			elsewhere(w)
		} else if err != nil {
			v.fail(err)
		}
	})
}

var errElsewhere = errors.New("this process does not serve the guild")

// elsewhere answers with the status on which a proxy tries its next process.
func elsewhere(w http.ResponseWriter) {
	http.Error(w, "This process does not serve that server just now. Try again in a moment.", http.StatusServiceUnavailable)
}

// become makes the visit that of a sender to the bot of that name, or to any for "".
func (v *visit) become(botName string, m framework.Message) error {
	guildID, bots := v.r.PathValue("guild"), v.host.Bots()
	at := slices.IndexFunc(bots, func(bot *framework.Bot) bool {
		_, serves := bot.Adapter().Guild(guildID)
		return serves && (botName == "" || bot.Name() == botName)
	})
	if at < 0 {
		return errElsewhere
	}
	// English is what browsers ask for when nobody has told them anything.
	wish, _, _ := strings.Cut(strings.ReplaceAll(v.r.Header.Get("Accept-Language"), ";", ","), ",")
	if language, err := bots[at].FindLanguage(wish); m.Locale == "" && err == nil && language.Tag != "en" {
		m.Locale = language.Tag
	}
	scope, _ := v.host.Scope(v.r.Context(), bots[at], guildID) // the built-ins are never off
	c, err := scope.AsSender(m)
	if err == nil {
		v.Context = c
	}
	return err
}

// T words a message whose values may be names of people and places.
func (v *visit) T(msgid string, values ...any) string {
	return target.Sentence(v.Context, msgid, values...)
}

// require refuses a member who lacks a node.
func (v *visit) require(node string) error {
	decision := v.Check(node)
	if decision.Allowed || decision.Err != nil {
		return decision.Err
	}
	return refusal(http.StatusForbidden, framework.UserErrorf("You need %s in the whole server for that.", framework.Code(node)))
}

func (v *visit) may(node string) bool { return v.Check(node).Allowed }

// sent returns a field of the posted form.
func (v *visit) sent(field string) string { return strings.TrimSpace(v.r.PostForm.Get(field)) }

// asked returns a parameter of the address.
func (v *visit) asked(name string) string { return strings.TrimSpace(v.query.Get(name)) }
