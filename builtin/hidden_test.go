package builtin_test

import (
	"testing"

	"github.com/usher-bot/usher/framework"
)

func TestAChannelThatIsHiddenFromTheBot(t *testing.T) {
	r := newRig(t, rigOptions{channels: []framework.Channel{{ID: "21", Name: "___hidden___", Hidden: true}, {ID: "22", Hidden: true}}})
	r.platform.archived = []framework.Channel{{ID: "31", Kind: framework.KindThread, Hidden: true, ParentID: "21"}, {ID: "32", Kind: framework.KindThread, Hidden: true}}
	for _, id := range []string{"21", "22", "31"} {
		where := "in a channel that I cannot see (<#" + id + ">)"
		r.want(r.admin("!pm add toy.command.ping <#"+id+"> * deny"), "Added", where)
		r.want(r.admin("!pm list"), where)
		r.want(r.send(framework.Message{Sender: framework.Member{ID: "5"}, ChannelID: id, Text: "!ping"}), "You need")
		r.want(r.admin("!pm remove search "+id+" *"), "Removed", where)
	}
	// Without its channel, the rules that hold in a thread are not known.
	r.want(r.send(framework.Message{Sender: framework.Member{ID: "5"}, ChannelID: "32", Text: "!ping"}), "View Channel")
	for _, name := range []string{"___hidden___", "hidden", "#", `""`} {
		r.want(r.admin("!pm add toy.* "+name+" * deny"), "This server has no channel")
	}
	if got := r.places(framework.Message{Sender: framework.Member{ID: rigAdmin}}); got != "[{* (everywhere) *} {#general 2}]" {
		t.Errorf("offered %s", got)
	}
}
