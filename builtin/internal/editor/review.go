package editor

import (
	"errors"
	"net/http"
	"strconv"

	"github.com/usher-bot/usher/builtin/internal/editor/draft"
	"github.com/usher-bot/usher/builtin/internal/pm"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// review is a change that waits for the member's yes: their draft, or an undo.
type review struct {
	pm.Preview
	// Refusal is why it cannot be made.
	Refusal string
	Steps   []stepLine
	Digest  string
	Entry   logLine
}

type stepLine struct {
	Number       int
	Text, Digest string
}

func (v *visit) editDraft(edit func(draft.Draft) draft.Draft) error {
	return v.passes.Edit(v, v.secret, func(d draft.Draft) (draft.Draft, error) {
		if d = edit(d); len(d) > draft.MostSteps {
			return nil, framework.UserErrorf("A draft holds %d changes at most. Apply it, and begin another.", draft.MostSteps)
		}
		return d, nil
	})
}

// addSteps puts steps in the draft, unless they are malformed. Whether the member may
// make them is judged later, on the draft as a whole.
func (v *visit) addSteps(steps ...draft.Step) error {
	with := func(d draft.Draft) draft.Draft {
		for _, step := range steps {
			d = d.With(step)
		}
		return d
	}
	newGroups := v.session.Draft.Without(func(s draft.Step) bool { return s.Kind != draft.CreateGroup }) // which the steps may name
	_, err := v.host.Permissions().Apply(v, v.target.Scope, with(newGroups).Change(), permissions.ApplyOptions{By: v.Request(), DryRun: true})
	if err != nil && !errors.Is(err, permissions.ErrRefused) {
		return err
	}
	return v.editDraft(with)
}

func (v *visit) review(change permissions.Change) (r review) {
	var err error
	if r.Preview, err = v.desk.Preview(change); err != nil {
		_, r.Refusal = v.explain(err)
	}
	return r
}

func showDraft(v *visit) (any, error) {
	steps := v.session.Draft
	if len(steps) == 0 {
		return review{}, nil
	}
	r := v.review(steps.Change())
	r.Digest = steps.Digest()
	for i, step := range steps {
		r.Steps = append(r.Steps, stepLine{i + 1, v.stepText(step), step.Digest()})
	}
	return r, nil
}

func (v *visit) stepText(s draft.Step) string {
	switch t := v.target; s.Kind {
	case draft.AddRule:
		return v.T("New rule: %s", t.RuleText(s.Rule))
	case draft.EditRule:
		return v.T("Change rule %d to: %s", s.Rule.ID, t.RuleText(s.Rule))
	case draft.RemoveRule:
		return v.T("Remove %s", t.Rule(s.Rule))
	case draft.CreateGroup:
		return v.T("New group: %s", v.desk.Group(s.Group))
	case draft.EditGroup:
		return v.T("Change a group to: %s", v.desk.Group(s.Group))
	case draft.DeleteGroup:
		return v.T("Delete the group %s, with its rules and members", framework.Code(s.Group.Name))
	case draft.AddMember:
		return t.Ending(v.T("Put %s in the group %s", t.Name(s.Member.Subject), framework.Code(s.Member.Group)), s.Member.Until)
	}
	return v.T("Take %s out of the group %s", v.target.Name(s.Member.Subject), framework.Code(s.Member.Group))
}

func applyDraft(v *visit) error {
	steps := v.session.Draft
	if v.sent("digest") != steps.Digest() {
		return refusal(http.StatusConflict, framework.UserErrorf("Your draft has changed since that preview, so nothing was applied. This is how it stands now."))
	}
	if err := v.apply(steps.Change()); err != nil {
		return err
	}
	// Another tab may have added to the draft meanwhile.
	err := v.editDraft(func(d draft.Draft) draft.Draft {
		return d.Without(func(s draft.Step) bool { return steps.About(s).Digest() == s.Digest() })
	})
	if err != nil {
		v.Log.Warn().Err(err).Msg("cannot empty a draft that was applied")
	}
	return nil
}

// apply makes the change that was previewed, and leads to its entry in the log.
func (v *visit) apply(change permissions.Change) error {
	entry, err := v.desk.Apply(change, v.sent("revision"))
	if errors.Is(err, permissions.ErrStale) {
		return refusal(http.StatusConflict, framework.UserErrorf("The rules have changed since your preview, so nothing was applied. Look over this new one, and try again."))
	}
	v.next = v.home + "log?saved=" + strconv.Itoa(entry)
	return err
}

func dropStep(v *visit) error {
	return v.editDraft(func(d draft.Draft) draft.Draft {
		return d.Without(func(s draft.Step) bool { return s.Digest() == v.sent("step") })
	})
}

func discardDraft(v *visit) error {
	v.next = v.home + "grid"
	return v.editDraft(func(draft.Draft) draft.Draft { return nil })
}
