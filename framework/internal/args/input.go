package args

import (
	"reflect"
	"strings"

	"github.com/usher-bot/usher/framework/internal/token"
)

// Input is what a sender gave for each argument, still as text.
type Input struct {
	text  map[*field][]string
	files map[*field][]reflect.Value
	slash bool
	// hidingDryRun is an argument whose text seems to hold a --dry-run.
	hidingDryRun *field
}

func newInput(slash bool) Input {
	return Input{text: map[*field][]string{}, files: map[*field][]reflect.Value{}, slash: slash}
}

// FromText reads the text after a command's name, and the files that came with it.
func FromText[File any](s *Signature, text string, files []File) (Input, error) {
	r := textReader{Signature: s, given: newInput(false), unread: text, unfilled: s.positionals()}
	for token.TrimLeft(r.unread) != "" {
		if err := r.step(); err != nil {
			return r.given, err
		}
	}
	for _, f := range s.fields {
		for f.kind == Attachment && len(files) > 0 && (f.List || len(r.given.files[f]) == 0) {
			r.given.files[f], files = append(r.given.files[f], reflect.ValueOf(files[0])), files[1:]
		}
	}
	return r.given, nil
}

// FromOptions reads the options of a slash command, each of which s must have.
func FromOptions[File any](s *Signature, options map[string]string, files map[string]File) (Input, error) {
	given := newInput(true)
	for name, value := range options {
		f := s.field(name)
		if s.hidesDryRun(value) {
			given.hidingDryRun = f
		}
		switch {
		case f.List:
			values, err := token.Split(value)
			if err != nil {
				return given, ExplainQuoting(err)
			}
			given.text[f] = values
		case f.Style == Rest:
			given.text[f] = []string{value}
		default:
			given.text[f] = []string{strings.TrimFunc(token.Clean(value), token.IsSpace)}
		}
	}
	for name, file := range files {
		if f := s.field(name); f != nil && f.kind == Attachment {
			given.files[f] = []reflect.Value{reflect.ValueOf(file)}
		}
	}
	return given, nil
}

// Retyped is FromText for a slash command whose options were written out as text.
func Retyped[File any](s *Signature, text string, files []File) (Input, error) {
	given, err := FromText(s, text, files)
	given.slash = true
	return given, err
}
