package pm

import (
	"cmp"
	"errors"
	"slices"
	"strconv"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// change is what a command asks of the manager, and how to speak of it.
type change struct {
	permissions.Change
	dryRun bool
	// offerUndo names the way back, however small the change.
	offerUndo bool
	// layout, if set, stands in for the target's plain one.
	layout *permissions.Layout
	// summary, if set, stands in for the list of what changed.
	summary string
	// ifNone says why nothing changed, should that be so.
	ifNone string
	// next is the step that usually follows.
	next string
	// ifRefused is what a delegate could try instead.
	ifRefused string
}

// apply makes or tries a change, and answers with what came of it.
func (c *call) apply(ch change) error {
	if ch.layout == nil {
		ch.layout = c.target.Layout()
	}
	result, err := c.manager.Apply(c, c.target.Scope, ch.Change, permissions.ApplyOptions{
		By: c.Request(), Layout: ch.layout, DryRun: ch.dryRun, Note: c.Command.Path,
	})
	if err != nil {
		return c.failure(ch, err)
	}
	var lines []string
	if ch.dryRun {
		lines = append(lines, target.DryRunNotice(c.Context))
	}
	lines = append(lines, c.outcome(ch, result)...)
	lines = append(lines, c.notUndone(result.NotUndone)...)
	var warnings []string
	if len(result.Rules) > 0 {
		warnings = c.idleRule(result.Rules[0]) // the others differ in their nodes alone
	}
	if len(warnings) > 0 {
		// A rule that does nothing has no rivals.
		result.Warnings = slices.DeleteFunc(result.Warnings, func(w permissions.Warning) bool { return w.Other != nil })
	}
	matched, missed := c.matches(result.Matches)
	result.Warnings = slices.DeleteFunc(result.Warnings, func(w permissions.Warning) bool { return isAboutMiss(w, result.Matches) })
	warnings = slices.Concat(warnings, missed, c.warnings(result.Warnings))
	lines = slices.Concat(lines, matched, warnings)
	switch {
	case ch.dryRun && len(result.Deltas) > 0:
		lines = append(lines, c.preview(result)...)
	case result.Entry == 0 || result.Undid != 0 || slices.ContainsFunc(result.Warnings, isOneWay):
	case len(result.Deltas) > 1 || len(warnings) > 0 || ch.offerUndo:
		lines = append(lines, c.T("%s takes this back.", c.hint("pm undo "+strconv.Itoa(result.Entry))))
	case ch.next != "":
		lines = append(lines, ch.next)
	}
	return c.say(lines...)
}

func (c *call) failure(ch change, err error) error {
	if refusal, ok := errors.AsType[*permissions.Error](err); ok {
		text := c.T("Nothing changed: %s.", c.word(refusal))
		if errors.Is(err, permissions.ErrRefused) && ch.ifRefused != "" {
			text += "\n" + ch.ifRefused
		}
		return framework.UserErrorf("%s", text)
	}
	if errors.Is(err, storage.ErrCommitUnknown) {
		c.Log.Error().Err(err).Str("guild", c.target.Scope.Guild).Msg("cannot tell whether a change of permissions was saved")
		return framework.UserErrorf("The store did not answer in time, so the change may or may not have been saved; see %s.", c.hint("pm log"))
	}
	if errors.Is(err, storage.ErrUnavailable) {
		c.Log.Error().Err(err).Str("guild", c.target.Scope.Guild).Msg("cannot save a change of permissions")
		return framework.UserErrorf("The change is refused: the bot cannot write to its store just now. " +
			"The rules go on working as they are. Try again later, or tell the bot's operator.")
	}
	return err
}

func (c *call) outcome(ch change, result permissions.Result) []string {
	tense := tenseOf(ch.dryRun)
	var lines []string
	switch {
	case len(result.AlsoUndid) > 0:
		lines = append(lines, c.T(tense.undoSeveral, c.numbers(result.Undid, result.AlsoUndid)))
	case result.Undid == 0 && len(result.NotUndone) > 0:
		return []string{c.T("Nothing can be undone.")}
	case result.Undid != 0:
		lines = append(lines, c.T(tense.undo, result.Undid))
	case len(result.Deltas) == 0 && result.Rule != nil:
		return []string{c.T("Already so, by %s", c.target.Rule(*result.Rule))}
	case len(result.Deltas) == 0:
		return []string{cmp.Or(ch.ifNone, c.T("Nothing to change: it is already so."))}
	case ch.summary != "":
		return []string{ch.summary}
	}
	if len(result.Deltas) > 1 {
		lines = append(lines, c.tally(result.Deltas, tense)...)
	}
	// What became of a group explains what became of its rules and members.
	deltas := slices.Clone(result.Deltas)
	slices.SortStableFunc(deltas, func(a, b permissions.Delta) int {
		return cmp.Or(cmp.Compare(nounOf(a), nounOf(b)), cmp.Compare(ruleID(a), ruleID(b)))
	})
	return append(lines, fit(c, deltas, 0, room{lines: 6, bytes: 550}, func(d permissions.Delta) string {
		if len(deltas) > 1 {
			return "- " + c.delta(d, tense)
		}
		return c.delta(d, tense)
	})...)
}
