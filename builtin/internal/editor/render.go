package editor

import (
	"bytes"
	"cmp"
	"errors"
	"html/template"
	"io/fs"
	"net/http"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/editor/markup"
	"github.com/usher-bot/usher/builtin/internal/editor/pass"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// parseTemplates returns each page's template, by its name, within the frame.
func parseTemplates() (map[string]*template.Template, error) {
	paths, err := fs.Glob(files, "templates/*.html")
	all := map[string]*template.Template{}
	for _, path := range paths {
		parsed, err := template.New("frame.html").Funcs(new(visit).funcs()).ParseFS(files, "templates/frame.html", "templates/parts.html", path)
		if err != nil {
			return nil, err
		}
		all[strings.TrimSuffix(strings.TrimPrefix(path, "templates/"), ".html")] = parsed
	}
	return all, err
}

func (v *visit) funcs() template.FuncMap {
	return template.FuncMap{
		"T":         v.T,
		"chat":      func(text string) template.HTML { return markup.HTML(text, v.names.mention) },
		"asked":     v.asked,
		"posted":    func() bool { return v.r.Method == http.MethodPost },
		"refused":   v.refusedForm,
		"mayModify": func() bool { return v.may(permissions.ModifyNode) },
	}
}

// frame is what surrounds every page.
type frame struct {
	Name, Title, Language, Root, Home string
	// Problem is why a form or the request was refused.
	Problem string
	// These are empty for a stranger.
	Guild, Member, Drafted string
	Menu                   []menuItem

	Page any
}

type menuItem struct{ Name, Title string }

func (v *visit) render(name, title string, data any, problem error) error {
	f := frame{Name: name, Title: title, Language: v.Language(), Root: v.root, Home: v.home, Page: data}
	status := http.StatusOK
	if problem != nil {
		status, f.Problem = v.explain(problem)
	}
	if v.names != nil {
		v.furnish(&f)
	}
	t, err := v.templates[name].Clone()
	if err != nil {
		return err
	}
	var body bytes.Buffer
	if err := t.Funcs(v.funcs()).Execute(&body, f); err != nil {
		return err
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(status)
	_, _ = body.WriteTo(v.w) // the browser has gone
	return nil
}

// furnish adds what only a member sees.
func (v *visit) furnish(f *frame) {
	f.Guild, f.Member = oneWay(v.target.Guild.Name), oneWay(cmp.Or(v.Message.Sender.Name, v.names.user(v.session.User)))
	for _, p := range pages() {
		if p.inMenu && v.may(p.node) {
			f.Menu = append(f.Menu, menuItem{p.name, v.Describe(systemPlugin, p.title)})
		}
	}
	if n := len(v.session.Draft); n > 0 && f.Name != "draft" {
		f.Drafted = v.N("%d change in your draft", "%d changes in your draft", n, n)
	}
}

// fail answers with an error in place of a page.
func (v *visit) fail(problem error) {
	if err := v.render("message", v.T("This page cannot be shown"), "", problem); err != nil {
		v.Log.Error().Err(err).Msg("cannot show a page of the editor")
		http.Error(v.w, "Something went wrong.", http.StatusInternalServerError)
	}
}

// statusError is an error meant for the member, with the status to answer it by.
type statusError struct {
	error
	status int
}

func (e statusError) Unwrap() error { return e.error }

func refusal(status int, err error) error { return statusError{err, status} }

// wordedError is what the errors that are meant for the member have in common.
type wordedError interface {
	error
	phrase.Worder
}

// explain words an error for the member, and logs one that is not meant for them.
func (v *visit) explain(err error) (status int, text string) {
	status = http.StatusUnprocessableEntity
	if own, ok := errors.AsType[statusError](err); ok {
		status = own.status
	}
	if v.names != nil {
		err = v.desk.ForUser(err)
	}
	if errors.Is(err, pass.ErrUnknown) {
		status, err = http.StatusForbidden, framework.UserErrorf("You are not signed in to this server, or your session has ended. Get a link with `/pm editor` there.")
	}
	if worded, ok := errors.AsType[wordedError](err); ok {
		return status, v.T("%s", worded)
	}
	if v.r.Context().Err() == nil || !errors.Is(err, v.r.Context().Err()) {
		v.Log.Error().Err(err).Str("guild", v.GuildID).Str("route", v.r.Pattern).Msg("a request to the editor failed")
	}
	if errors.Is(err, storage.ErrUnavailable) {
		return http.StatusBadGateway, v.T("The bot cannot reach its store just now. Try again later, or tell the bot's operator.")
	}
	return http.StatusInternalServerError, v.T("Something went wrong. Try again, or tell the bot's operator, whose log has the cause.")
}
