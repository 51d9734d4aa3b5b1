package discord

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/framework"
)

const (
	slashCommand, buttonPress, typing = 2, 3, 4
)

func TestEachSlashCommandGetsOneFirstAnswer(t *testing.T) {
	public, private := framework.Reply{Text: "open"}, framework.Reply{Text: "hush", Private: true}
	upload := framework.Reply{Files: []framework.File{{Name: "big", Data: make([]byte, quickUpload+1)}}, Private: true}
	const deferred = "callback {type:5}"
	for name, c := range map[string]struct {
		after   time.Duration
		replies []framework.Reply
		want    []string
	}{
		"quick":          {deferAfter - 1, []framework.Reply{public}, []string{"callback type:4 open parse:[] ~flags"}},
		"two":            {0, []framework.Reply{private, public}, []string{"callback hush flags:64", "POST webhooks/8/tok open ~flags"}},
		"silent":         {0, nil, []string{"callback type:4 Done. flags:64"}},
		"slow":           {deferAfter + 1, []framework.Reply{public, public}, []string{deferred, "PATCH @original open parse:[]", "POST webhooks"}},
		"slow, private":  {2 * time.Second, []framework.Reply{private}, []string{deferred, "PATCH ~hush", "POST hush flags:64", "DELETE @original"}},
		"slow, silent":   {2 * time.Second, nil, []string{deferred, "PATCH", "POST Done. flags:64", "DELETE"}},
		"a large upload": {0, []framework.Reply{upload}, []string{"callback type:5 flags:64", "PATCH filename=big"}},
	} {
		t.Run(name, func(t *testing.T) {
			run := command("go", func(ctx *framework.Context, _ struct{}) error {
				time.Sleep(c.after)
				for _, reply := range c.replies {
					if id, err := ctx.Respond(reply); id == "" || err != nil {
						t.Errorf("Respond gave %q, %v", id, err)
					}
				}
				return nil
			})
			bubble(t, run, func(r *rig) {
				r.interact(slashCommand, `{"type":1,"name":"go"}`)
				r.ids-- // delivered twice
				r.interact(slashCommand, `{"type":1,"name":"go"}`)
				r.expect(c.want...)
			})
		})
	}
}

func TestAnAnswerWhoseReceiptWasLostCounts(t *testing.T) {
	bubble(t, replying(framework.Reply{Text: "went"}), func(r *rig) {
		r.answers["callback"] = `400 {"code":40060}`
		r.interact(slashCommand, `{"type":1,"name":"go"}`)
		r.expect("callback went")
	})
}

func TestNativeOptionsAndCompletion(t *testing.T) {
	type args struct {
		Text  string               `arg:"text"`
		Count int                  `arg:"count"`
		Flag  bool                 `arg:"flag"`
		Who   framework.Member     `arg:"who"`
		Role  framework.Role       `arg:"role"`
		Where framework.Channel    `arg:"where"`
		File  framework.Attachment `arg:"file"`
	}
	offer := func(*framework.Context) ([]framework.Choice, error) {
		return []framework.Choice{{Value: "apple"}, {Value: strings.Repeat("a", 101)}}, nil
	}
	sub := framework.Typed(framework.Metadata{Name: "sub", Description: "d", Complete: map[string]framework.Completer{"text": offer}},
		func(c *framework.Context, a args) error {
			return c.Replyf("%s|%d|%t|%s|%s|%s|%s", a.Text, a.Count, a.Flag, a.Who.Name, a.Role.ID, a.Where.ID, a.File.Name)
		})
	setup := func(h *framework.Host) {
		h.Command(framework.Group(framework.Metadata{Name: "top", Description: "d", Subcommands: []framework.CommandExecutor{sub}}))
	}
	bubble(t, setup, func(r *rig) {
		r.interact(slashCommand, `{"type":1,"name":"top","options":[{"type":1,"name":"sub","options":[
			{"name":"text","type":3,"value":"\u00e9"},{"name":"count","type":4,"value":-9007199254740991},{"name":"flag","type":5,"value":true},
			{"name":"who","type":6,"value":"61"},{"name":"role","type":8,"value":"12"},{"name":"where","type":7,"value":"22"},{"name":"file","type":11,"value":"3"}]}],
			"resolved":{"users":{"61":{"id":"61","username":"bob"}},"members":{"61":{"nick":"Bob"}},"attachments":{"3":{"filename":"a.txt"}}}}`)
		r.expect("callback é|-9007199254740991|true|Bob|12|22|a.txt")

		const partial = `{"type":1,"name":"top","options":[{"type":1,"name":"sub","options":[
			{"name":"count","type":4,"value":"1x"},{"name":"text","type":3,"value":"TYPED","focused":true}]}]}`
		r.interact(typing, strings.Replace(partial, "TYPED", "a", 1))
		r.expect("{type:8,data:{choices:[{name:apple,value:apple}]}}")
		r.interact(typing, strings.Replace(partial, "TYPED", "zzz", 1))
		r.expect("{type:8,data:{choices:[]}}")
	})
}

func TestPresses(t *testing.T) {
	for name, c := range map[string]struct {
		after time.Duration
		reply framework.Reply
		want  []string
	}{
		"silent":        {0, framework.Reply{}, []string{"callback {type:6}"}},
		"replace":       {0, framework.Reply{Text: "next", Replace: true}, []string{"callback type:7 next components:[]"}},
		"answer":        {0, framework.Reply{Text: "next"}, []string{"callback type:4 next"}},
		"slow, replace": {2 * time.Second, framework.Reply{Text: "next", Replace: true}, []string{"{type:6}", "PATCH @original next"}},
		"slow, private": {2 * time.Second, framework.Reply{Text: "next", Private: true}, []string{"{type:6}", "POST webhooks next flags:64"}},
	} {
		t.Run(name, func(t *testing.T) {
			press := func(ctx *framework.Context) (err error) {
				if time.Sleep(c.after); c.reply.Text != "" {
					_, err = ctx.Respond(c.reply)
				}
				return err
			}
			bubble(t, replying(framework.Reply{Text: "pick", Buttons: []framework.Button{{Label: "a", Press: press}}}), func(r *rig) {
				r.say("!go")
				id := regexp.MustCompile(`usher:[^},]+`).FindString(r.expect("custom_id")[0])
				r.interact(buttonPress, `{"custom_id":"`+id+`"}`)
				r.expect(c.want...)
				r.interact(buttonPress, `{"custom_id":"unknown"}`)
				r.expect("callback expired flags:64")
			})
		})
	}
}

func TestAPrivateReplyReplacesOnlyAPrivateMessage(t *testing.T) {
	press := func(ctx *framework.Context) error {
		_, err := ctx.Respond(framework.Reply{Text: "hush", Replace: true, Private: true})
		return err
	}
	bubble(t, replying(framework.Reply{Text: "pick", Buttons: []framework.Button{{Label: "a", Press: press}}}), func(r *rig) {
		for flags, want := range map[string]string{"0": "type:4 hush flags:64", "64": "type:7 hush"} {
			r.say("!go")
			id := regexp.MustCompile(`usher:[^},]+`).FindString(r.expect("custom_id")[0])
			r.interact(buttonPress, `{"id":2,"component_type":2,"custom_id":"`+id+`"}`, `"message":{"flags":`+flags+`}`)
			r.expect(want)
		}
	})
}

func TestSlashCommandsWorkInThreadsThatTheBotCannotSee(t *testing.T) {
	type args struct {
		Where framework.Channel `arg:"where"`
	}
	show := command("show", func(c *framework.Context, a args) error { return c.Reply(a.Where.Name + "<" + a.Where.ParentID) })
	bubble(t, show, func(r *rig) {
		r.answers["GET channels"] = `403 {"code":50001}`
		r.interact(slashCommand, `{"type":1,"name":"show","options":[{"name":"where","type":7,"value":"51"}],
			"resolved":{"channels":{"51":{"id":"51","name":"other","type":12,"parent_id":"22","permissions":"1024"}}}}`,
			`"channel_id":"50","channel":{"id":"50","type":12,"parent_id":"21"}`)
		r.expect("callback content:other 22 ~flags")
		here, err := r.Channel(r.t.Context(), "1", "50")
		equal(r.t, "error", err, nil)
		equal(r.t, "the channel whose rules apply", here.ParentID, "21")
	})
}

func TestASlashCommandInADM(t *testing.T) {
	who := command("who", func(c *framework.Context, _ struct{}) error { return c.Reply(c.Message.Sender.Name) })
	bubble(t, who, func(r *rig) {
		r.feed("INTERACTION_CREATE", `{"id":"5","application_id":"8","token":"tok","type":2,"context":1,"app_permissions":"442368",
			"channel":{"id":"40","type":1},"user":{"id":"60","username":"ada","global_name":null},"data":{"id":"3","type":1,"name":"who"}}`)
		r.expect("callback content:ada")
	})
}

func TestAGuildCommandIsLeftToThePluginThatListens(t *testing.T) {
	const own = `{"type":1,"name":"own","guild_id":"1"}`
	listen := func(h *framework.Host) {
		On(h, func(*framework.Scope, *discordgo.InteractionCreate) error { return nil })
	}
	bubble(t, listen, func(r *rig) {
		r.interact(slashCommand, own)
		r.expect()
	})
	bubble(t, replying(framework.Reply{}), func(r *rig) {
		r.interact(slashCommand, own)
		r.expect("callback flags:64")
	})
}

func TestOpenInteractionsAreBounded(t *testing.T) {
	slow := command("go", func(c *framework.Context, _ struct{}) error {
		time.Sleep(time.Second)
		return c.Reply("went")
	})
	bubble(t, slow, func(r *rig) {
		shed := 0
		r.openInteractions, r.opts.OnShed = make(chan struct{}, 1), func() { shed++ }
		for range 2 {
			r.interact(slashCommand, `{"type":1,"name":"go"}`)
			r.interact(slashCommand, `{"type":1,"name":"go"}`)
			r.expect("went")
		}
		equal(r.t, "shed", shed, 2)
	})
}

func TestFailedInteractionsLogNoToken(t *testing.T) {
	bubble(t, replying(framework.Reply{Text: "went"}), func(r *rig) {
		r.answers["callback"] = `404 {"code":10062}`
		for _, field := range []string{`"token":"hidden"`, `"token":"hidden","type":"2"`, `"token":["hidden"]`} {
			r.interact(slashCommand, `{"type":1,"name":"go"}`, field)
		}
		r.expectLog("10062 Skipped ~hidden")
	})
}
