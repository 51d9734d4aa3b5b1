package args

import (
	"slices"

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
		return name == dryRunFlag || spelling.OneSlip(name, dryRunFlag)
	})
}

// refuseHiddenDryRun lets a call pass once it says itself whether it is a dry run.
func (s *Signature) refuseHiddenDryRun(given Input) error {
	f := given.hidingDryRun
	if f == nil || len(given.text[s.field(dryRunFlag)]) > 0 {
		return nil
	}
	fix := `Put a space before it, or "quotes" around what is text.`
	switch {
	case given.slash:
		fix = "Choose the option `dry-run` from the menu."
	case f.Style == Rest:
		fix = `Put it before the text, or "quotes" around what is text.`
	}
	return usageError("%s holds `--dry-run`. %s", f.label(), fix)
}
