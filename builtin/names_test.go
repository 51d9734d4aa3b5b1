package builtin_test

import (
	"testing"

	"github.com/usher-bot/usher/framework"
)

func TestAnAmbiguousNameIsRefused(t *testing.T) {
	r := newRig(t, rigOptions{
		roles:    []framework.Role{{ID: "11", Name: "twin"}, {ID: "12", Name: "Twin"}, {ID: "13", Name: "Night Owls"}},
		channels: []framework.Channel{{ID: "21", Name: "games"}, {ID: "22", Name: "Games", Kind: framework.KindCategory}},
	})
	r.want(r.admin("!pm add x.y * twin allow"), "2 roles are named `twin`", "`11`, `12`")
	r.want(r.admin("!pm add x.y games * allow"), "2 channels are named `games`", "`21`, `22`")
	r.want(r.admin("!pm list"), "No rules yet.")
	r.want(r.admin("!pm add x.y 22 12 allow"), "for <@&12> in <#22>")
	r.want(r.admin("!pm add x.y ＊ “night owls” allow"), "for <@&13> everywhere")
}

func TestAnIDGoesBeforeARoleNamedLikeIt(t *testing.T) {
	r := newRig(t, rigOptions{roles: []framework.Role{{ID: "11", Name: "555"}}})
	r.want(r.admin("!pm add toy.* * 555 allow"), "for <@555> everywhere")
}

func TestRulesOutliveTheirRolesAndChannels(t *testing.T) {
	r := newRig(t, rigOptions{
		roles:    []framework.Role{{ID: "11", Name: "old"}},
		channels: []framework.Channel{{ID: "21", Name: "old"}},
	})
	r.admin("!pm add toy.command.ping old old deny")
	r.admin("!pm add toy.command.roll old * deny")
	r.admin("!pm add toy.command.ban * old deny")
	r.admin("!pm group add admin old")
	smaller := *r.platform.guild
	smaller.Roles, smaller.Channels = smaller.Roles[1:], smaller.Channels[1:]
	r.platform.guild = &smaller

	const first = "rule 1: deny `toy.command.ping` for deleted role `11` in deleted channel `21`"
	r.want(r.admin("!pm list"), first)
	r.want(r.admin("!pm log"), first)
	r.want(r.admin("!pm list channel 21 role 11"), "**3 rules**")
	r.want(r.admin("!pm remove search <#21> <@&11>"), "Removed "+first)
	r.want(r.admin("!pm set 2 channel general"), "Updated rule 2", "Was: deny `toy.command.roll` for everyone in deleted channel `21`")
	r.want(r.admin("!pm remove single 3"), "Removed rule 3")
	r.want(r.admin("!pm group remove admin 11"), "Removed deleted role `11` from group `admin`")
	r.want(r.admin("!pm add toy.* 21 * deny"), "This server has no channel `21`.")
	r.want(r.admin("!pm add toy.* * <@&11> deny"), "No role here has the ID `11`.")
}

func TestAnArchivedThreadIsNotCalledDeleted(t *testing.T) {
	r := newRig(t, rigOptions{})
	r.platform.archived = []framework.Channel{{ID: "31", Name: "past", Kind: framework.KindThread, ParentID: rigChannel}}
	r.admin("!pm add toy.command.ping general * deny")
	r.want(r.admin("!pm add toy.command.roll 31 * deny"), "in <#31>")
	r.want(r.admin("!pm list"), "in <#31>")
	r.want(r.admin("!pm check ping 31 5"), "Denied", "rule 1")

	r.platform.archived, r.platform.down = nil, true
	r.want(r.admin("!pm list"), "in channel `31`")
}

func TestAWidePreviewCountsWhatItLeavesOut(t *testing.T) {
	var opts rigOptions
	for n := range 30 {
		opts.roles = append(opts.roles, framework.Role{ID: roleID(n)})
		opts.channels = append(opts.channels, framework.Channel{ID: channelID(n)})
	}
	r := newRig(t, opts)
	for n := range 30 {
		r.admin("!pm add toy.command.ban " + channelID(n) + " " + roleID(n) + " allow")
	}
	r.want(r.admin("!pm remove nodes toy.command.ban --dry-run"),
		"Would remove 30 rules.", "and 25 more", "<@&"+roleID(0)+"> would lose `ban` in <#"+channelID(0)+">.",
		"Gains and losses not shown: 10.")
}

func TestACommandOfTwoPluginsStandsForNoNode(t *testing.T) {
	rival := plugin{framework.Manifest{Name: "rival"}, func(h *framework.Host) {
		h.Command(command[struct{}](framework.Metadata{Name: "roll", Description: "Roll too"}))
	}}
	dave := newServer(t, rival).As("dave")
	for _, text := range []string{"!pm add roll * * deny", "!pm check roll * @bob"} {
		dave.Say(text).WantContains("Several plugins", "`toy.command.roll`", "`rival.command.roll`")
	}
}

func TestAnEmptyNameIsNotAWildcard(t *testing.T) {
	s := newServer(t)
	owner := s.As("operator")
	for _, scope := range []string{"", " --global", " --guild 77"} {
		wantOutcome(t, owner.Say("!pm add toy.manage * * deny"+scope), framework.OutcomeOK)
		for _, empty := range []string{`""`, "``", "<#>", "<@>", "<@&>", "#", "@", "group:", "role:", "user:"} {
			wantOutcome(t, owner.Say("!pm add toy.* "+empty+" * allow"+scope), framework.OutcomeRejected)
			wantOutcome(t, owner.Say("!pm add toy.* * "+empty+" allow"+scope), framework.OutcomeRejected)
		}
	}
}

func TestTheEveryoneRoleIsEveryone(t *testing.T) {
	dave := newServer(t).As("dave")
	dave.Say("!pm add toy.manage * * deny")
	for _, who := range []string{"@everyone", "everyone", "100", "<@&100>", "group:everyone", `\*`} {
		dave.Say("!pm add toy.manage * " + who + " deny").Want("Already so, by rule 1: deny `toy.manage` for everyone everywhere")
	}
}
