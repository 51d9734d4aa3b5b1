package roles_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/usher-bot/usher/bot/bottest"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/roles"
)

func start(t *testing.T) (s *bottest.Server, dave, alice bottest.Chat) {
	t.Helper()
	s = bottest.New(t, roles.Plugin{})
	s.DefineRole(framework.Role{Name: "Red"})
	s.DefineRole(framework.Role{Name: "Blue"})
	return s, s.As("dave"), s.As("alice")
}

func wantRoles(t *testing.T, s *bottest.Server, member string, want ...string) {
	t.Helper()
	if got := s.Standing(member).Roles; !slices.Equal(got, want) {
		t.Errorf("%s has %q, want %q", member, got, want)
	}
}

func TestAMenuOutlastsRestarts(t *testing.T) {
	s, dave, alice := start(t)
	dave.Say(`!rolemenu create "Your team" @Red Blue @Red`).Want("Your team\nPress a role to get it, and again to drop it.\n[Red] [Blue]")
	s.Restart(365 * 24 * time.Hour)
	got := alice.Press("Red")
	got.Want("You now have @Red.")
	if !got.Replies[0].Private || !slices.Equal(got.Audit, []string{"gave @Red to @alice: Role menu 1"}) {
		t.Errorf("got %+v", got)
	}
	alice.Press("Blue")
	wantRoles(t, s, "alice", "Red", "Blue")
	alice.Press("Red").Want("You no longer have @Red.")
	wantRoles(t, s, "alice", "Blue")
}

func TestOneOfThem(t *testing.T) {
	s, dave, alice := start(t)
	s.GiveRole("alice", "Regulars")
	dave.Slash("rolemenu create", map[string]string{"title": "Team", "roles": "@Red @Blue", "one": "true"}).WantContains("Choose one role.")
	alice.Press("Red")
	alice.Press("Blue").Want("You no longer have @Red.\nYou now have @Blue.")
	wantRoles(t, s, "alice", "Regulars", "Blue")
	s.DefineRole(framework.Role{Name: "Blue", Managed: true})
	alice.Press("Red").WantContains("@Blue is managed")
	wantRoles(t, s, "alice", "Regulars", "Blue")
}

func TestNodes(t *testing.T) {
	s, dave, alice := start(t)
	s.As("carol").Say("!rolemenu create Team @Red").WantContains("You need roles.command.rolemenu.create")
	s.DefineRole(framework.Role{Name: "Mods", Permissions: framework.PermissionManageRoles})
	s.As("carol").Say("!rolemenu create Team @Red").WantContains("[Red]")
	dave.Say("!pm add roles.pick * @alice deny")
	alice.Press("Red").WantContains("You need roles.pick")
	wantRoles(t, s, "alice")
}

func TestAPressLooksAgain(t *testing.T) {
	for want, change := range map[string]func(*bottest.Server){
		"Ban Members": func(s *bottest.Server) {
			s.DefineRole(framework.Role{Name: "Red", Permissions: framework.PermissionBanMembers})
		},
		"a rule allows it":         func(s *bottest.Server) { s.As("dave").Say("!pm add system.command.pm.modify #games @Red allow") },
		"no longer ranks above it": func(s *bottest.Server) { s.TakeRole("dave", "Admins"); s.GiveRole("dave", "Red") },
		"has left":                 func(s *bottest.Server) { s.Leave("dave") },
		"Manage Roles":             func(s *bottest.Server) { s.DenyBot("guild", framework.PermissionManageRoles) },
		"off here":                 func(s *bottest.Server) { s.As("dave").Say("!plugin disable roles") },
	} {
		t.Run(want, func(t *testing.T) {
			s, dave, alice := start(t)
			dave.Say("!rolemenu create Team @Red")
			change(s)
			alice.Press("Red").WantContains(want)
			wantRoles(t, s, "alice")
		})
	}
}

func TestListAndDelete(t *testing.T) {
	s, dave, alice := start(t)
	dave.Say("!rolemenu create Team @Red @Mods").WantContains("I do not hand out @Mods")
	dave.Say("!rolemenu create @Red @Blue").Want("Give the menu a title, before its roles.")
	s.FailSends(errors.New("down"))
	dave.Say("!rolemenu create Unseen @Red")
	s.FailSends(nil)
	dave.Say("!rolemenu list").Want("This server has no role menus.")

	dave.In("#games").Say("!rolemenu create Team @Red")
	dave.Say("!rolemenu create Other @Blue")
	dave.Say("!rolemenu list").Want("Role menus\n`2` in #games: Team\n`3` in #general: Other")
	alice.In("#games").Press("Red")
	if got := dave.Say("!rolemenu delete 2"); !got.Deleted {
		t.Errorf("the menu's message stays: %q", got.Text())
	}
	wantRoles(t, s, "alice", "Red")
	dave.Say("!rolemenu delete 2").WantContains("There is no role menu 2.")
}

func TestLimits(t *testing.T) {
	s, dave, _ := start(t)
	line := "!rolemenu create Many"
	for i := range 25 {
		s.DefineRole(framework.Role{Name: fmt.Sprint("r", i)})
		line += fmt.Sprint(" r", i)
	}
	dave.Say(line + " Red").WantContains("25 roles at most")
	dave.Say(line).WantContains("[r24]")
	for range 99 {
		dave.Say("!rolemenu create Team @Red").WantContains("[Red]")
	}
	dave.Say("!rolemenu create Team @Red").WantContains("limit of 100 role menus")
	dave.Say("!rolemenu delete 7")
	dave.Say("!rolemenu create Team @Red").WantContains("[Red]")
}

func TestTheMenuIsInTheServersLanguage(t *testing.T) {
	_, dave, alice := start(t)
	dave.Say("!language me zh-CN")
	dave.Say("!身份组菜单 创建 队伍 @Mods").WantContains("我不会发放 @Mods")
	dave.Say("!身份组菜单 创建 队伍 @Red --单选").WantContains("队伍\nChoose one role.")
	alice.Locale("zh-CN").Press("Red").Want("你已获得 @Red。")
}

func TestNewcomers(t *testing.T) {
	s, dave, _ := start(t)
	dave.Say("!plugin set roles newcomer @Mods").WantContains("I do not hand out @Mods")
	s.Join("early")
	wantRoles(t, s, "early")
	dave.Say("!plugin set roles newcomer @Red")
	s.Join("erin")
	wantRoles(t, s, "erin", "Red")

	s.JoinPending("frank")
	s.JoinPending("gail")
	wantRoles(t, s, "frank")
	s.Restart(29 * 24 * time.Hour)
	s.AcceptRules("frank")
	wantRoles(t, s, "frank", "Red")
	s.Advance(48 * time.Hour)
	s.AcceptRules("gail")
	wantRoles(t, s, "gail")

	// Later changes to a member do not bring the role back.
	dave.Say("!rolemenu create Team @Red @Blue")
	s.As("frank").Press("Red")
	s.As("frank").Press("Blue")
	wantRoles(t, s, "frank", "Blue")

	s.DefineRole(framework.Role{Name: "Red", Permissions: framework.PermissionKickMembers})
	if got := s.Join("hal"); len(got.Errors) != 1 {
		t.Errorf("the log has %q", got.Errors)
	}
	wantRoles(t, s, "hal")
}
