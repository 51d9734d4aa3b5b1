package builtin_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/usher-bot/usher/framework"
)

func (p *platform) SearchMembers(_ context.Context, _, name string) ([]framework.Member, error) {
	return slices.DeleteFunc(slices.Clone(p.named), func(m framework.Member) bool { return !strings.EqualFold(m.Name, name) }), nil
}

func TestANameNeedsNoDecoration(t *testing.T) {
	r := newRig(t, rigOptions{
		roles: []framework.Role{
			{ID: "11", Name: "🛡️ Moderator"}, {ID: "12", Name: "🔴 Team"}, {ID: "13", Name: "🔵 Team"},
			{ID: "14", Name: "VIP"}, {ID: "15", Name: "★ VIP ★"}, {ID: "16", Name: "C++"}, {ID: "17", Name: "【管理员】"},
		},
		channels: []framework.Channel{
			{ID: "21", Name: "💬┃chat"}, {ID: "22", Name: "Chat"}, {ID: "23", Name: "📢丨公告"},
			{ID: "24", Name: "ℹ️・info"}, {ID: "25", Name: "1️⃣-start"}, {ID: "26", Name: "📍here"}, {ID: "27", Name: "🎵┃हिंदी"},
		},
	})
	for text, want := range map[string]string{
		"* Moderator": "for <@&11>", `* "🛡 moderator"`: "for <@&11>", "* VIP": "for <@&14>", "* 管理员": "for <@&17>",
		"* Team": "`12` (🔴 Team), `13` (🔵 Team)", `* "🟢 Team"`: "no role", "* C": "no role", "* Mod": "no role",
		"#chat *": "`21` (💬┃chat), `22` (Chat)", "💬┃chat *": "in <#21>", "公告 *": "in <#23>",
		"#info *": "in <#24>", "start *": "in <#25>", "here *": "in <#2>", "#here *": "in <#26>", "हिंदी *": "in <#27>",
	} {
		r.want(r.admin("!pm add toy.manage "+text+" deny"), want)
	}
}

func TestAMemberByName(t *testing.T) {
	r := newRig(t, rigOptions{roles: []framework.Role{{ID: "11", Name: "Mods"}}})
	r.platform.named = []framework.Member{
		{ID: "51", Name: "alice"}, {ID: "52", Name: "sam"}, {ID: "53", Name: "Sam"},
		{ID: "54", Name: "Mods"}, {ID: "55", Name: "admin"}, {ID: "56", Name: "404"},
	}
	r.platform.unknown = "404"
	for name, want := range map[string]string{
		"alice": "for <@51>", "@Alice": "for <@51>", "alice.": "for <@51>", "sam": "`52` (<@52>), `53` (<@53>)", "ali": "no role `ali`",
		// Nobody gets, by a nickname, what is meant for a role, a group or an ID.
		"Mods": "only <@&11>", "admin": "write `group:admin`", "404": "No role or member here has the ID",
	} {
		r.want(r.admin("!pm check ping here "+name), want)
	}
}

func TestARuleForSomeoneWhoHasLeft(t *testing.T) {
	for _, text := range []string{"pm add * * user:77 deny", "pm add * * <@77> deny", "pm add * * 77 deny", "pm group add admin 77", "perm permit m1.77 toy.manage"} {
		r := newRig(t, rigOptions{})
		r.platform.left, r.platform.unknown = "77", "78"
		r.want(r.admin("!"+text), "Added", "<@77>")
		r.want(r.admin("!"+strings.ReplaceAll(text, "77", "78")), "has the ID `78`")
	}
}

func TestAGlobalRuleForTheMembersOfOneServer(t *testing.T) {
	s := newServer(t)
	owner := s.As("operator")
	before := stored(t, s)
	for who, want := range map[string]string{
		"100": "`guild:100`", "role:100": "`guild:100`", "<@&100>": "`guild:100`", "@everyone": "`guild:100`", "everyone": "`guild:100`",
		"900": "`guild:900`", "77": "`guild:77`",
	} {
		owner.Say("!pm add ban * " + who + " allow --global").WantContains(want)
	}
	owner.In("dm").Say("pm add ban * 100 allow --global").WantContains("`guild:100`")
	owner.Say("!pm add ban * guild:100 allow").WantContains("for the global rules only")
	if stored(t, s) != before {
		t.Fatal("a refused rule was stored")
	}
	owner.Say("!pm add ban * guild:100 allow --global").WantContains("Added rule 1: allow `toy.command.ban` for the members of `guild:100` everywhere")
	s.As("alice").Say("!ban").Want("ran ban")
	s.As("alice").In("#lobby").Say("!ban").WantContains("You need")
	s.As("alice").In("dm").Say("!ban").WantContains("You need")
	owner.Say("!pm check ban * guild:100 --global").WantContains("Allowed")
	owner.Say("!pm check ban * guild:900 --global").WantContains("Denied")
	owner.Say("!pm list role guild:900 --global").WantContains("0 of 1 rule")
	owner.Say("!pm remove search * guild:100 --global").WantContains("Removed rule 1")
}
