package editor

import (
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const (
	// longestField bounds what is typed in a field or a search.
	longestField = 4000
	// mostThreads bounds a menu's requests to the platform: one for each private thread.
	mostThreads = 25
)

// checkFields refuses a request with an overlong value.
func (v *visit) checkFields() error {
	for _, values := range v.r.Form {
		if slices.ContainsFunc(values, func(value string) bool { return utf8.RuneCountInString(value) > longestField }) {
			return framework.UserErrorf("A field takes %d characters at most.", longestField)
		}
	}
	return nil
}

// refusedForm returns the fields of the form that was just refused, if that is the
// one which does this to that thing. For any other form it is empty.
func (v *visit) refusedForm(do, thing string) url.Values {
	if v.sent("do") != do || v.sent("thing") != thing {
		return nil
	}
	return v.r.PostForm
}

// option is one entry of a menu.
type option struct {
	Value, Label string
	Chosen       bool
}

// place makes sure that the member may choose a place. The empty ID is everywhere.
func (v *visit) place(id string) (string, error) {
	if id == "" {
		return "", nil
	}
	if target.IsID(id) {
		if _, viewable := v.names.channel(id); viewable {
			return v.target.FindPlace("<#" + id + ">") // which learns what an archived thread lies in
		}
	}
	return "", framework.UserErrorf("That is no channel of this server that you can view.")
}

// places lists the places that the member can view, each below the one that it lies
// in. Of the threads it has those of the chosen channel.
func (v *visit) places(none, chosen string) []option {
	inside := map[string][]framework.Channel{}
	for _, channel := range v.target.Guild.Channels {
		inside[channel.ParentID] = append(inside[channel.ParentID], channel)
	}
	open := v.target.Place(chosen).Channel
	options := []option{{"", none, chosen == ""}}
	var list func(channels []framework.Channel, indent string)
	list = func(channels []framework.Channel, indent string) {
		for _, channel := range channels {
			below, deeper := inside[channel.ID], indent
			if _, viewable := v.names.channel(channel.ID); viewable {
				options, deeper = append(options, option{channel.ID, indent + channelName(channel), channel.ID == chosen}), indent+"\u2003"
			}
			switch {
			case channel.Kind == framework.KindCategory:
				list(below, deeper)
			case channel.ID == open:
				list(below[:min(len(below), mostThreads)], deeper)
			}
		}
	}
	list(inside[""], "")
	if !slices.ContainsFunc(options, func(o option) bool { return o.Chosen }) && target.IsID(chosen) {
		options = append(options, option{chosen, v.names.text(v.target.PlaceName(chosen)), true})
	}
	return options
}

// subjects suggests what to type for whom a rule is.
func (v *visit) subjects(withGroups bool) ([]string, error) {
	var all []string
	for _, role := range v.target.Guild.Roles {
		all = append(all, "@"+v.names.roles[role.ID])
	}
	if !withGroups {
		return all, nil
	}
	groups, err := v.host.Permissions().Groups(v, v.target.Scope)
	for _, group := range groups {
		if group.Name != permissions.EveryoneGroup {
			all = append(all, "group:"+group.Name)
		}
	}
	return all, err
}

// subject reads the field "who".
func (v *visit) subject() (permissions.Subject, error) {
	if v.sent("who") == "" {
		return permissions.Subject{}, framework.UserErrorf("Say who: a role, a member, `group:NAME`, or `*` for everyone.")
	}
	if name, isGroup := target.CutGroup(v.sent("who")); isGroup && v.isNew(name) {
		return permissions.Subject{Kind: permissions.SubjectGroup, ID: name}, nil
	}
	return v.target.FindSubject(v.sent("who"))
}

// until reads the field "for", and returns the zero time if it is empty.
func (v *visit) until() (time.Time, error) {
	text := v.sent("for")
	if text == "" {
		return time.Time{}, nil
	}
	length, ok := framework.ParseDuration(text)
	if !ok || length < time.Second {
		return time.Time{}, framework.UserErrorf("%s is no length of time. Write one such as `2h` or `7d`, or leave it empty.", framework.Code(text))
	}
	return v.host.Now().Add(length), nil
}

// lines returns the lines of a text that are not blank.
func lines(text string) []string {
	var all []string
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line != "" {
			all = append(all, line)
		}
	}
	return all
}

// hasWords reports whether a text holds every word of a search, in any letter case.
func hasWords(text, search string) bool {
	text = strings.ToLower(text)
	for word := range strings.FieldsSeq(strings.ToLower(search)) {
		if !strings.Contains(text, word) {
			return false
		}
	}
	return true
}

// pager leads to the pages before and after one.
type pager struct {
	First, Last, Total int
	Before, After      string
}

// paged returns the items of the page that the parameter "page" asks for.
func paged[T any](v *visit, items []T, size int) ([]T, pager) {
	number, _ := strconv.Atoi(v.asked("page"))
	number = max(1, min(number, (len(items)+size-1)/size))
	from, to := (number-1)*size, min(number*size, len(items))
	p := pager{First: from + 1, Last: to, Total: len(items)}
	if from > 0 {
		p.Before = v.linkWith("page", strconv.Itoa(number-1))
	}
	if to < len(items) {
		p.After = v.linkWith("page", strconv.Itoa(number+1))
	}
	return items[from:to], p
}

// linkWith returns the address of this page with one parameter changed.
func (v *visit) linkWith(name, value string) string {
	query := maps.Clone(v.query)
	if query.Set(name, value); value == "" {
		query.Del(name)
	}
	return "?" + query.Encode()
}

// typedOr returns a field of a refused form, or else what the field begins with.
func typedOr(refused url.Values, field, initial string) string {
	if refused != nil {
		return refused.Get(field)
	}
	return initial
}

// choose marks the option that has a value.
func choose(value string, options []option) []option {
	for i := range options {
		options[i].Chosen = options[i].Value == value
	}
	return options
}
