package framework

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"time"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework/internal/args"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/framework/internal/usererror"
	"github.com/usher-bot/usher/internal/phrase"
)

const (
	formLife     = time.Hour
	mostFields   = 5
	longestField = 4000
	mostFiles    = 10
)

// ErrNoForm is what a [Responder] returns for a [Reply.Form] that it cannot open, as
// when the interaction has been answered. The router then sends a button that opens it.
var ErrNoForm = errors.New("a form cannot be opened now")

// Form is a form as an adapter shows it, in the sender's language.
type Form struct {
	// ID is for the adapter to pass to [Inbox.HandleInteraction].
	ID, Title string
	Fields    []FormField
}

// FormField is one field of a [Form]. One with Choices, a bool, a user, a role or a
// channel is picked from a menu, an attachment is uploaded, and the rest is typed.
type FormField struct {
	Param
	Label string
	// Paragraph is true for a text of several lines.
	Paragraph bool
	// Values are what the field begins with, in the form of [Interaction.Fields].
	Values []string
}

// OpenForm asks the sender to fill in the struct F, and calls submit with it, in a
// Context of its own, after checking the node again. A slash command or component opens
// the form at once, if nothing has been replied; otherwise a button opens it.
//
// F has up to five fields, with the types and tags of [Typed], and each with a tag such as
// label:"Subject". With arg:",rest" a text has several lines. What initial holds is filled
// in. When a value is refused, or submit returns an error, the sender gets the form back
// with all that they gave. A form lasts for an hour, and not past a restart.
func OpenForm[F any](c *Context, title string, initial F, submit func(c *Context, form F) error) error {
	f := &openForm{title: title, typ: reflect.TypeFor[F](), submit: func(c *Context, filled reflect.Value) error {
		return submit(c, filled.Interface().(F))
	}}
	switch {
	case !c.Bot.showsComponents():
		return unsupported(phrase.New("forms"))
	case c.node == "" || c.arrival.absent:
		return errors.New("a form needs a sender, and a node that admitted them")
	case title == "" || f.typ.Kind() != reflect.Struct || f.typ.NumField() < 1 || f.typ.NumField() > mostFields:
		return fmt.Errorf("a form needs a title, and a struct of 1 to %d fields", mostFields)
	}
	given := formValues{texts: map[string][]string{}}
	for field, value := range reflect.ValueOf(initial).Fields() {
		declared, err := declareSingle(field)
		if err == nil && (field.Tag.Get("label") == "" || len(declared.Choices) > mostOptions) {
			err = fmt.Errorf(`it needs a tag such as label:"Subject", and %d choices at most`, mostOptions)
		}
		if err == nil && slices.ContainsFunc(f.fields, func(other *single) bool { return other.Name == declared.Name }) {
			err = errors.New("another field has its name; rename one")
		}
		if err != nil {
			return fmt.Errorf("form field %s: %w", field.Name, err)
		}
		if f.fields = append(f.fields, declared); !value.IsZero() {
			given.texts[declared.Name] = declared.texts(value)
		}
	}
	return f.show(c, given)
}

// openForm is a form that waits to be sent.
type openForm struct {
	title  string
	typ    reflect.Type
	fields []*single
	submit func(*Context, reflect.Value) error
	// sent keeps one run of a command, with its cooldown, from sending many forms.
	sent atomic.Bool
}

type formValues struct {
	texts map[string][]string
	files map[string][]Attachment
}

func formWasSent() error {
	return refuse(OutcomeUsage, "This form has been sent. Run the command again for a new one.")
}

func (f *openForm) show(c *Context, given formValues) error {
	a := c.arrival
	if f.sent.Load() {
		return formWasSent()
	}
	if a.mayOpenForm() {
		form := &Form{Title: f.title, ID: c.remember(c.node, false, formLife, func(c *Context) error { return f.receive(c, given) })}
		for i, field := range f.fields {
			shown := FormField{field.Param, c.Describe(c.plugin.Name, f.typ.Field(i).Tag.Get("label")), field.style == args.Rest, given.texts[field.Name]}
			// No client can show a file again, so one that was given is kept instead.
			shown.Help, shown.Required = c.Describe(c.plugin.Name, field.Help), field.Required && len(given.files[field.Name]) == 0
			if _, touched := given.texts[field.Name]; !touched && field.Default != "" {
				shown.Values = []string{field.Default}
			}
			form.Fields = append(form.Fields, shown)
		}
		if _, err := a.answer(c, Reply{Form: form}); !errors.Is(err, ErrNoForm) {
			return err
		}
	}
	return f.offer(c, Escape(f.title), c.T("Open the form"), given)
}

// mayOpenForm is false where the reply would be a plain message: to a typed command, and
// after the answer to a question.
func (a *arrival) mayOpenForm() bool {
	answered := a.turn != nil && a.turn.respond.Load() != nil
	return a.message.Console || (a.call != nil || a.interaction != nil) && !answered
}

func (f *openForm) offer(c *Context, text, label string, given formValues) error {
	_, err := c.Respond(Reply{Text: text, Private: true, Buttons: []Button{{
		Label: label, Style: ButtonPrimary, Life: formLife, Press: func(c *Context) error { return f.show(c, given) },
	}}})
	return err
}

func (f *openForm) receive(c *Context, earlier formValues) error {
	in := c.arrival.interaction
	given := formValues{in.Fields, map[string][]Attachment{}}
	maps.Copy(given.files, earlier.files)
	for name, files := range in.Files {
		if len(files) > 0 {
			given.files[name] = files
		}
	}
	if !f.sent.CompareAndSwap(false, true) {
		return formWasSent()
	}
	// The way back is laid first, as a time-out is answered before submit has returned.
	c.arrival.turn.retry.Store(&Button{
		Label: c.T("Edit the form"), Node: c.node, Life: formLife, Press: func(c *Context) error { return f.show(c, given) },
	})
	done := false
	defer func() { f.sent.Store(done) }()
	filled, err := f.fill(c, given)
	if err == nil {
		err = f.submit(c, filled)
	}
	done = err == nil
	return err
}

// fill names every value that is refused, so that one more try mends them all.
func (f *openForm) fill(c *Context, given formValues) (reflect.Value, error) {
	filled := reflect.New(f.typ).Elem()
	var refused []string
	for i, field := range f.fields {
		value, err := field.readForm(c, given)
		if meant, ok := usererror.As(err); ok {
			refused = append(refused, c.T("%s", meant))
			continue
		}
		if err != nil {
			return filled, err
		}
		filled.Field(i).Set(value)
	}
	if len(refused) > 0 {
		return filled, refuse(OutcomeUsage, "%s", strings.Join(refused, "\n"))
	}
	return filled, nil
}

func (s *single) readForm(c *Context, given formValues) (reflect.Value, error) {
	texts := slices.DeleteFunc(slices.Clone(given.texts[s.Name]), func(text string) bool { return token.TrimLeft(text) == "" })
	files := given.files[s.Name]
	if utf8.RuneCountInString(strings.Join(texts, "")) > longestField || len(texts) > mostOptions || len(files) > mostFiles {
		return reflect.Value{}, UserErrorf("A field of a form takes %d characters, %d choices or %d files at most.", longestField, mostOptions, mostFiles)
	}
	if s.Type == ParamAttachment {
		input, err := args.FromText(s.signature, "", files)
		return s.fillFrom(input, err, c.lookUpArg)
	}
	if s.List && len(s.Choices) > 0 {
		for i, text := range texts {
			texts[i] = token.Quote(text)
		}
	}
	var options map[string]string
	if len(texts) > 0 {
		options = map[string]string{s.Name: strings.Join(texts, " ")}
	}
	return s.fill(options, c.lookUpArg)
}
