package builtin_test

import (
	"context"
	"errors"
	"testing"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// readOnly is a store whose writes can be made to fail.
type readOnly struct {
	storage.Store
	on bool
}

func (s *readOnly) Update(ctx context.Context, bucket string, fn func(storage.Tx) error) error {
	if s.on {
		return storage.ErrUnavailable
	}
	return s.Store.Update(ctx, bucket, fn)
}

func TestWhileTheStoreCannotBeWritten(t *testing.T) {
	store := &readOnly{Store: storage.NewMemory()}
	r := newRig(t, rigOptions{store: store})
	r.admin("!pm add toy.command.ping * * deny")
	store.on = true
	r.want(r.admin("!pm remove single 1"), "The change is refused: the bot cannot write to its store just now.")
	r.want(r.admin("!plugin disable toy"), "store is unavailable")
	r.want(r.admin("!prefix ?"), "store is unavailable")
	r.want(r.admin("!pm check ping * 5"), "Denied", "rule 1")
	r.want(r.admin("!plugin list"), "`toy` is on")
}

func TestCheckDoesNotGuessTheRolesOfAMember(t *testing.T) {
	r := newRig(t, rigOptions{})
	r.admin("!pm add toy.manage * 5 allow")
	r.platform.down = true
	r.want(r.admin("!pm check ping * 5"), "Sorry, something went wrong.")
	r.want(r.admin("!pm remove search * 5"), "Removed rule 1")
}

func TestCheckTellsOfAConditionThatFailed(t *testing.T) {
	s := newServer(t, plugin{framework.Manifest{Name: "levels"}, func(h *framework.Host) {
		h.Provide("level", func(context.Context, *permissions.Request) (string, error) { return "", errors.New("secret cause") })
	}})
	dave := s.As("dave")
	dave.Say("!pm add toy.command.ping * * deny --when level=1")
	answer := dave.Say("!pm check ping * @alice")
	answer.WantContains("Denied", "rule 1", "Note: a condition could not be worked out")
	wantWithout(t, answer.Text(), "secret cause")
}

func TestImportWarnsOfAConditionThatNoPluginProvides(t *testing.T) {
	file := toml(string(ruleFile("toy.manage", "*", "deny").Data) + "when = { level = '1' }\n")
	newServer(t).As("dave").Say("!pm import", file).WantContains("Added rule 1", "Warning: no plugin provides a condition of rule 1")
}
