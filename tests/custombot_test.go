package tests

import (
	"context"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/usher-bot/usher/bot"
	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/basics"
)

// customBotVariable makes the test binary a bot, for what no shipped plugin does.
const customBotVariable = "USHER_TESTS_CUSTOM_BOT"

func runCustomBot() {
	bot.Main(bot.Options{Plugins: []framework.Plugin{basics.Plugin{}, lab{gate: make(chan struct{})}, crowd{}, faulty{}, moderator{}, desk{}, handmade{}, warden{}, porter{}}})
}

// useCustomBot has the world run basics and one of the custom bot's plugins.
func (w *world) useCustomBot(plugin string) {
	w.t.Helper()
	self, err := os.Executable()
	if err != nil {
		w.t.Fatal(err)
	}
	w.binary, w.env = self, append(w.env, customBotVariable+"=1")
	w.configure(config{bot: fmt.Sprintf("plugins = ['basics', %q]", plugin)})
}

// lab has a command for each kind of argument, reply and failure.
type lab struct{ gate chan struct{} }

func (lab) Manifest() framework.Manifest {
	return framework.Manifest{Name: "lab", Description: "Commands for tests", Grants: framework.ForEveryone("lab.command.user*")}
}

func (l lab) Setup(h *framework.Host) error {
	h.Command(framework.Typed(framework.Metadata{Name: "slow", Description: "Answer once the gate opens"}, l.slow))
	h.Command(framework.Typed(framework.Metadata{Name: "open", Description: "Open the gate"}, l.open))
	h.Command(framework.Typed(framework.Metadata{Name: "kinds", Description: "Repeat typed arguments"}, repeatKinds))
	h.Command(framework.Typed(framework.Metadata{Name: "lines", Description: "Send a long code block"}, sendLines))
	h.Command(framework.Typed(framework.Metadata{Name: "card", Description: "Send an embed"}, sendCard))
	h.Command(framework.Typed(framework.Metadata{Name: "vote", Description: "Send a button for anyone"}, sendVote))
	h.Command(framework.Typed(framework.Metadata{Name: "mend", Description: "Edit a reply, and say so by DM"}, mendReply))
	h.Command(framework.Typed(framework.Metadata{Name: "busy", Description: "Set a presence"}, showBusy))
	h.Command(framework.Typed(framework.Metadata{Name: "crash", Description: "Panic"},
		func(*framework.Context, struct{}) error { panic("as asked") }))
	h.Command(framework.Typed(framework.Metadata{Name: "hang", Description: "Outlast the time-out", Timeout: time.Second},
		func(*framework.Context, struct{}) error { <-l.gate; return nil }))
	return nil
}

type slowArgs struct {
	Fail bool `arg:"fail,flag" help:"End in an error"`
}

func (l lab) slow(c *framework.Context, a slowArgs) error {
	<-l.gate
	if a.Fail {
		return framework.UserErrorf("Failed at last.")
	}
	return c.Reply("Done at last.")
}

func (l lab) open(c *framework.Context, _ struct{}) error {
	close(l.gate)
	return c.Reply("Open.")
}

type kindsArgs struct {
	Member  framework.Member     `arg:"member" help:"A member"`
	Role    framework.Role       `arg:"role" help:"A role"`
	Channel framework.Channel    `arg:"channel" help:"A channel"`
	Whole   int                  `arg:"whole" help:"An integer"`
	Part    float64              `arg:"part" help:"A number"`
	Wait    time.Duration        `arg:"wait" help:"A duration"`
	Side    string               `arg:"side" help:"A choice" choices:"heads,tails"`
	Loud    bool                 `arg:"loud,flag" help:"A flag"`
	File    framework.Attachment `arg:"file" help:"A file"`
}

func repeatKinds(c *framework.Context, a kindsArgs) error {
	data, err := a.File.Read(c)
	if err != nil {
		return err
	}
	return c.Replyf("%s %s %s %d %g %s %s %t %s", a.Member.Name, a.Role.Name, a.Channel.Name, a.Whole, a.Part, a.Wait, a.Side, a.Loud, data)
}

type linesArgs struct {
	Count int `arg:"count" help:"How many lines"`
}

func sendLines(c *framework.Context, a linesArgs) error {
	return c.Reply("```\n" + numberedLines(a.Count) + "```")
}

// numberedLines returns lines of 50 bytes each.
func numberedLines(count int) string {
	var lines strings.Builder
	for i := range count {
		fmt.Fprintf(&lines, "line %044d\n", i)
	}
	return lines.String()
}

func sendCard(c *framework.Context, _ struct{}) error {
	card := framework.Embed{Title: "Weather", Description: "Sunny", Fields: []framework.Field{{Name: "Wind", Value: "Calm"}}}
	_, err := c.Respond(framework.Reply{Embeds: []framework.Embed{card}})
	return err
}

func sendVote(c *framework.Context, _ struct{}) error {
	yes := framework.Button{Label: "Yes", Anyone: true, Press: func(c *framework.Context) error {
		return c.Replyf("%s voted.", c.Message.Sender.Name)
	}}
	_, err := c.Respond(framework.Reply{Text: "Lunch?", Buttons: []framework.Button{yes, {Label: "Menu", URL: "https://example.com"}}})
	return err
}

func mendReply(c *framework.Context, _ struct{}) error {
	id, err := c.Respond(framework.Reply{Text: "Draft", Buttons: []framework.Button{{Label: "Menu", URL: "https://example.com"}}})
	if err != nil {
		return err
	}
	if err := c.Edit(c.Message.ChannelID, id, framework.Reply{Text: "Final, @everyone"}); err != nil {
		return err
	}
	_, err = c.SendDM(c.Message.Sender.ID, framework.Reply{Text: "Mended."})
	return err
}

func showBusy(c *framework.Context, _ struct{}) error {
	adapter, _ := discord.From(c.Bot)
	if err := adapter.SetPresence(discord.Presence{Text: "chess"}); err != nil {
		return err
	}
	return c.Reply("Busy.")
}

// faulty has a listener that panics, a timer that panics and one that hangs.
type faulty struct{}

func (faulty) Manifest() framework.Manifest {
	return framework.Manifest{Name: "faulty", Description: "Fails in the background"}
}

func (faulty) Setup(h *framework.Host) error {
	h.Listen(framework.Listener{Handle: func(*framework.Context) error { panic("in a listener") }})
	h.Schedule(framework.Timer{Every: time.Second, Run: func(context.Context) error { panic("in a timer") }})
	h.Schedule(framework.Timer{Every: time.Millisecond, EachGuild: func(s *framework.Scope) error {
		s.Log.Info().Msg("hanging")
		select {}
	}})
	return nil
}

const crowdCommands, crowdFlags = 300, 40

// crowd has more commands, and its last has more flags, than Discord's menus hold.
type crowd struct{}

func (crowd) Manifest() framework.Manifest {
	return framework.Manifest{Name: "crowd", Description: "Many commands", Grants: framework.ForEveryone("crowd.command.user*")}
}

func (crowd) Setup(h *framework.Host) error {
	for i := range crowdCommands - 1 {
		meta := framework.Metadata{Name: fmt.Sprintf("job%03d", i), Description: strings.Repeat("Work hard. ", 8)}
		h.Command(framework.Typed(meta, func(c *framework.Context, _ struct{}) error { return c.Reply("Worked.") }))
	}
	h.Command(framework.Typed(framework.Metadata{Name: "flags", Description: "Take many flags"},
		func(c *framework.Context, a manyFlags) error { return c.Replyf("%t", a.F39) }))
	return nil
}

type manyFlags struct {
	F00 bool `arg:"flag00,flag" help:"One of the many switches that this command has"`
	F01 bool `arg:"flag01,flag" help:"One of the many switches that this command has"`
	F02 bool `arg:"flag02,flag" help:"One of the many switches that this command has"`
	F03 bool `arg:"flag03,flag" help:"One of the many switches that this command has"`
	F04 bool `arg:"flag04,flag" help:"One of the many switches that this command has"`
	F05 bool `arg:"flag05,flag" help:"One of the many switches that this command has"`
	F06 bool `arg:"flag06,flag" help:"One of the many switches that this command has"`
	F07 bool `arg:"flag07,flag" help:"One of the many switches that this command has"`
	F08 bool `arg:"flag08,flag" help:"One of the many switches that this command has"`
	F09 bool `arg:"flag09,flag" help:"One of the many switches that this command has"`
	F10 bool `arg:"flag10,flag" help:"One of the many switches that this command has"`
	F11 bool `arg:"flag11,flag" help:"One of the many switches that this command has"`
	F12 bool `arg:"flag12,flag" help:"One of the many switches that this command has"`
	F13 bool `arg:"flag13,flag" help:"One of the many switches that this command has"`
	F14 bool `arg:"flag14,flag" help:"One of the many switches that this command has"`
	F15 bool `arg:"flag15,flag" help:"One of the many switches that this command has"`
	F16 bool `arg:"flag16,flag" help:"One of the many switches that this command has"`
	F17 bool `arg:"flag17,flag" help:"One of the many switches that this command has"`
	F18 bool `arg:"flag18,flag" help:"One of the many switches that this command has"`
	F19 bool `arg:"flag19,flag" help:"One of the many switches that this command has"`
	F20 bool `arg:"flag20,flag" help:"One of the many switches that this command has"`
	F21 bool `arg:"flag21,flag" help:"One of the many switches that this command has"`
	F22 bool `arg:"flag22,flag" help:"One of the many switches that this command has"`
	F23 bool `arg:"flag23,flag" help:"One of the many switches that this command has"`
	F24 bool `arg:"flag24,flag" help:"One of the many switches that this command has"`
	F25 bool `arg:"flag25,flag" help:"One of the many switches that this command has"`
	F26 bool `arg:"flag26,flag" help:"One of the many switches that this command has"`
	F27 bool `arg:"flag27,flag" help:"One of the many switches that this command has"`
	F28 bool `arg:"flag28,flag" help:"One of the many switches that this command has"`
	F29 bool `arg:"flag29,flag" help:"One of the many switches that this command has"`
	F30 bool `arg:"flag30,flag" help:"One of the many switches that this command has"`
	F31 bool `arg:"flag31,flag" help:"One of the many switches that this command has"`
	F32 bool `arg:"flag32,flag" help:"One of the many switches that this command has"`
	F33 bool `arg:"flag33,flag" help:"One of the many switches that this command has"`
	F34 bool `arg:"flag34,flag" help:"One of the many switches that this command has"`
	F35 bool `arg:"flag35,flag" help:"One of the many switches that this command has"`
	F36 bool `arg:"flag36,flag" help:"One of the many switches that this command has"`
	F37 bool `arg:"flag37,flag" help:"One of the many switches that this command has"`
	F38 bool `arg:"flag38,flag" help:"One of the many switches that this command has"`
	F39 bool `arg:"flag39,flag" help:"One of the many switches that this command has"`
}
