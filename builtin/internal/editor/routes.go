package editor

import (
	"embed"
	"net/http"
	"net/url"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/editor/shield"
	"github.com/usher-bot/usher/builtin/internal/pm"
	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/permissions"
)

//go:embed static templates
var files embed.FS

// page is one address of the editor. Its forms post to that same address, so that
// a refusal shows the page again, with what was typed.
type page struct {
	// name is that of its template, and the end of its address.
	name, title string
	// node is that of the chat command which shows the same.
	node string
	show func(*visit) (any, error)
	// actions go by the form's field "do".
	actions map[string]action
	inMenu  bool
}

// action is what one form does, and the node of the chat command that does the same.
type action struct {
	node string
	run  func(*visit) error
}

func pages() []page {
	const list, modify = pm.ListNode, permissions.ModifyNode
	return []page{
		{"grid", phrase.Mark("Who can do what"), list, showGrid, map[string]action{"cell": {modify, draftCell}}, true},
		{"why", phrase.Mark("Why?"), pm.CheckNode, showWhy, nil, true},
		{"rules", phrase.Mark("Rules"), list, showRules, map[string]action{
			"rule": {modify, draftRule}, "remove": {modify, draftRemoval},
		}, true},
		{"groups", phrase.Mark("Groups"), list, showGroups, map[string]action{
			"create": {modify, draftNewGroup}, "edit": {modify, draftGroupEdit}, "delete": {modify, draftGroupDeletion},
			"add": {modify, draftMember}, "leave": {modify, draftMemberRemoval},
		}, true},
		{"log", phrase.Mark("Log"), list, showLog, nil, true},
		{"audit", phrase.Mark("Audit"), list, showAudit, map[string]action{
			"remove": {modify, draftRemoval}, "leave": {modify, draftMemberRemoval},
		}, true},
		{"plugins", phrase.Mark("Plugins"), pluginNode + "list", showPlugins, map[string]action{
			"enable": {pluginNode + "enable", switchPlugin}, "disable": {pluginNode + "disable", switchPlugin},
			"set": {pluginNode + "set", changeSetting}, "reset": {pluginNode + "reset", changeSetting},
		}, true},
		{"draft", phrase.Mark("Your draft"), modify, showDraft, map[string]action{
			"apply": {modify, applyDraft}, "drop": {modify, dropStep}, "discard": {modify, discardDraft},
		}, false},
		{"undo", phrase.Mark("Undo a change"), modify, showUndo, map[string]action{"apply": {modify, applyUndo}}, false},
	}
}

func (e *Editor) handler(public *url.URL) (http.Handler, error) {
	templates, err := parseTemplates()
	if err != nil {
		return nil, err
	}
	s := &site{Editor: e, templates: templates, root: public.Path, secure: public.Scheme == "https"}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /static/{file}", func(w http.ResponseWriter, r *http.Request) {
		http.ServeFileFS(w, r, files, "static/"+r.PathValue("file"))
	})
	mux.HandleFunc("GET /{$}", func(w http.ResponseWriter, _ *http.Request) {
		_, _ = w.Write([]byte("This is Usher's web editor. To get a link, use the command `pm editor` in your server.\n"))
	})
	mux.Handle("GET /g/{guild}/enter", s.forAnyone(showDoor))
	mux.Handle("POST /g/{guild}/enter", s.forAnyone(enter))
	mux.Handle("POST /g/{guild}/leave", s.forAnyone(leave))
	for _, p := range pages() {
		mux.Handle("GET /g/{guild}/"+p.name, s.forMember(p.get))
		mux.Handle("POST /g/{guild}/"+p.name, s.forMember(p.post))
	}
	// A proxy may pass the path of the public address on, or cut it off.
	stripped := http.StripPrefix(s.root, mux)
	return shield.Wrap(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if _, known := mux.Handler(r); known == "" && strings.HasPrefix(r.URL.Path, s.root+"/") {
			stripped.ServeHTTP(w, r)
		} else {
			mux.ServeHTTP(w, r)
		}
	}), public)
}

func (p page) get(v *visit) error { return p.answer(v, nil) }

func (p page) post(v *visit) error {
	act, known := p.actions[v.sent("do")]
	if !known {
		return refusal(http.StatusBadRequest, errOutOfDate())
	}
	v.next = v.home + p.name + "?" + v.query.Encode()
	err := v.require(act.node)
	if err == nil {
		err = act.run(v)
	}
	if err != nil {
		return p.answer(v, err)
	}
	http.Redirect(v.w, v.r, strings.TrimSuffix(v.next, "?"), http.StatusSeeOther)
	return nil
}

// answer shows the page, under the reason why its form was refused, if it was.
func (p page) answer(v *visit, problem error) error {
	if err := v.require(p.node); err != nil {
		return err
	}
	data, err := p.show(v)
	if err != nil {
		return err
	}
	return v.render(p.name, v.Describe(systemPlugin, p.title), data, problem)
}
