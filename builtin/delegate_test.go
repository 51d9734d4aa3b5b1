package builtin_test

import (
	"context"
	"fmt"
	"testing"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

func TestADelegateCannotWipeTheLogOrFillTheServer(t *testing.T) {
	s := newServer(t)
	dave, carol := s.As("dave"), s.As("carol")
	dave.Say("!pm add system.command.pm.* * Mods allow")
	carol.Say("!pm add ping * @bob deny").WantContains("Added rule 2")
	// Long meta values fill the journal in few rounds.
	bulk := func(rules int) framework.File {
		var file []byte
		for n := range rules {
			file = fmt.Appendf(file, "[[rule]]\nnode='toy.command.ping'\nplace='*'\nwho='role:%d'\nvalue='deny'\nmeta={a='%0190d'}\n", 7000+n, n)
		}
		return toml(string(file))
	}
	carol.Say("!pm import", bulk(permissions.MaxRules-2)).WantContains("Nothing changed: only an admin can take a server past 4500 rules")
	carol.Say("!pm import", bulk(4498)).WantContains("Added 4498 rules")

	// Each undo takes back the one before, and so moves all the rules again.
	answer := carol.Say("!pm undo 3")
	for entry := 4; entry < 40 && answer.Outcome == framework.OutcomeOK; entry++ {
		answer = carol.Say(fmt.Sprint("!pm undo ", entry))
	}
	answer.WantContains("Nothing changed", "30 days")
	dave.Say("!pm add roll * @bob deny").WantContains("Added rule")
	entries, err := s.Permissions().Journal(t.Context(), scopeOf("100"))
	if err != nil || len(entries) < 10 || entries[len(entries)-1].ID != 1 {
		t.Fatalf("want a journal that has grown and still begins at change 1, got %d entries and the error %v", len(entries), err)
	}
	dave.Say("!pm undo --by @carol").WantContains("Undid change")
	dave.Say("!pm list").WantContains("**2 rules**")
}

func TestRankWhenAMemberCannotBeFetched(t *testing.T) {
	r := newRig(t, rigOptions{})
	r.admin("!pm add system.command.pm.* * 5 allow")
	r.admin("!pm add system.command.pm.* * 6 allow")
	remove := framework.Message{Sender: framework.Member{ID: "5"}, Text: "!pm remove single 2"}
	r.want(r.send(remove), "<@6>, who does not rank below you")
	r.platform.down = true
	r.want(r.send(remove), "the roles of <@6> cannot be fetched")
}

func TestCleaningUpAfterOneWhoHasLeft(t *testing.T) {
	s := newServer(t)
	dave := s.As("dave")
	dave.Say("!pm add system.command.pm.* * Mods allow")
	left := permissions.Subject{Kind: permissions.SubjectUser, ID: "777"}
	put(t, s, "100", permissions.Rule{Node: permissions.ModifyNode, Subject: left, Allow: true})
	s.As("carol").Say("!pm remove single 2").WantContains("Removed rule 2")

	byThem := permissions.ApplyOptions{By: permissions.Request{Owner: true, User: left.ID}}
	if _, err := s.Permissions().Apply(t.Context(), scopeOf("100"), permissions.AddRule(permissions.Rule{Node: "toy.*"}), byThem); err != nil {
		t.Fatal(err)
	}
	dave.Say("!pm log <@777>").WantContains("**Change 4**")
	dave.Say("!pm undo --by 777").WantContains("Undid change 4")
}

// forgetful is a store that commits, and then loses the answer.
type forgetful struct {
	storage.Store
	on bool
}

func (s *forgetful) Update(ctx context.Context, bucket string, fn func(storage.Tx) error) error {
	if err := s.Store.Update(ctx, bucket, fn); err != nil || !s.on {
		return err
	}
	return fmt.Errorf("%w: %w", storage.ErrCommitUnknown, storage.ErrUnavailable)
}

func TestAChangeThatMayHaveBeenSavedIsNotCalledRefused(t *testing.T) {
	store := &forgetful{Store: storage.NewMemory()}
	r := newRig(t, rigOptions{store: store})
	store.on = true
	answer := r.admin("!pm add ping * * deny")
	r.want(answer, "may or may not have been saved; see `!pm log`")
	wantWithout(t, answer, "refused")
	r.want(r.admin("!pm log"), "Added rule 1")
}

func TestPermittedListsWhatTheMembersOfTheServerInherit(t *testing.T) {
	s := newServer(t)
	for guild, node := range map[string]string{"100": "toy.manage", secondGuild: "toy.command.ban"} {
		put(t, s, "", permissions.Rule{Node: node, Subject: permissions.Subject{Kind: permissions.SubjectGuildMembers, ID: guild}, Allow: true})
	}
	answer := s.As("operator").Say("!perm permittedpermissions m100.201")
	answer.WantContains("toy.manage")
	wantWithout(t, answer.Text(), "toy.command.ban")
}
