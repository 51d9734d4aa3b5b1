package discord

import (
	"strings"
	"testing"

	"github.com/usher-bot/usher/framework"
)

func TestTheAdaptersOwnWordsAreInTheReadersLanguage(t *testing.T) {
	commands := func(h *framework.Host) {
		command("quiet", func(*framework.Context, struct{}) error { return nil })(h)
		replying(framework.Reply{Text: strings.Repeat("x", 9000)})(h)
	}
	bubble(t, commands, func(r *rig) {
		r.interact(slashCommand, `{"type":1,"name":"quiet"}`, `"locale":"zh-CN"`)
		r.expect("已完成。")
		r.interact(slashCommand, `{"type":1,"name":"quiet"}`, `"locale":"fr"`)
		r.expect("Done.")
		r.interact(slashCommand, `{"type":1,"name":"quiet"}`, `"locale":"zh-CN","guild_id":"2"`)
		r.expect("却没有添加我 guild_id=2")

		equal(r.t, "error", r.inbox.Bot().SetMemberLanguage(r.t.Context(), "60", "zh"), nil)
		r.say("!go")
		r.expect("回复太长")
	})
}
