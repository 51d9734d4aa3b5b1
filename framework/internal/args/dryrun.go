package args

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/internal/spelling"
)

// dryRunFlag is the one flag that must never pass for text: the sender would get
// the change that they only meant to preview.
const dryRunFlag = "dry-run"

// hidesDryRun reports whether the command has that flag, and a value seems to hold it.
func (s *Signature) hidesDryRun(value string) bool {
	f := s.field(dryRunFlag)
	return f != nil && f.Style == Flag && slices.ContainsFunc(token.LongFlags(value), func(name string) bool {
		return s.field(name) == f || spelling.OneSlip(name, dryRunFlag)
	})
}

// refuseHiddenDryRun lets a call pass once it says itself whether it is a dry run.
func (s *Signature) refuseHiddenDryRun(given Input) error {
	f := given.hidingDryRun
	if f == nil || len(given.text[s.field(dryRunFlag)]) > 0 {
		return nil
	}
	switch {
	case given.slash:
		return usageError("%s holds `--dry-run`. Choose the option `dry-run` from the menu.", f.label())
	case f.Style == Rest:
		return usageError("%s holds `--dry-run`. Put it before the text, or \"quotes\" around what is text.", f.label())
	}
	return usageError("%s holds `--dry-run`. Put a space before it, or \"quotes\" around what is text.", f.label())
}

// cutDryRun takes the flag from the very end of the rest of a text, where people
// put it for every other command. Misreading it there can only lose a change.
func (r *textReader) cutDryRun(text string) string {
	f, trimmed := r.field(dryRunFlag), strings.TrimRightFunc(text, token.IsSpace)
	before := strings.TrimRightFunc(trimmed, func(r rune) bool { return !token.IsSpace(r) })
	last, isFlag := token.Flag(trimmed[len(before):])
	if f == nil || f.Style != Flag || f.kind != Boolean || len(r.given.text[f]) > 0 ||
		!isFlag || !last.Long || last.HasValue || r.field(last.Name) != f || token.TrimLeft(before) == "" {
		return text
	}
	r.given.text[f] = []string{"yes"}
	return strings.TrimRightFunc(before, token.IsSpace)
}
