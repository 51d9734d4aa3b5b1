package framework_test

import (
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
)

type interactive struct{ platform }

func (interactive) ShowsComponents() bool { return true }

func TestAFormComesBackAfterAPanicOrATimeOut(t *testing.T) {
	type note struct {
		Text string `label:"Text"`
	}
	for name, fail := range map[string]func(*framework.Context) error{
		"panic":    func(*framework.Context) error { panic("oops") },
		"time-out": func(c *framework.Context) error { <-c.Done(); time.Sleep(time.Second); return c.Err() },
	} {
		bubble(t, name, func(t *testing.T) {
			bots := []framework.BotOptions{{Name: "main", Adapter: interactive{platform{"<@100>"}}}}
			r := newRig(t, framework.Options{Bots: bots}, with("p", does(named("note"), func(c *framework.Context) error {
				return framework.OpenForm(c, "Note", note{}, func(c *framework.Context, _ note) error { return fail(c) })
			})))
			use := func(id string, fields map[string][]string) framework.Reply {
				<-r.inbox().HandleInteraction(framework.Interaction{Message: r.from("5", ""), ID: id, Fields: fields}, r.respond)
				pass(2 * time.Second)
				return r.take()[0]
			}
			<-r.inbox().HandleMessage(r.from("5", "!note"), r.respond)
			form := use(r.take()[0].Buttons[0].ID, nil).Form
			apology := use(form.ID, map[string][]string{"text": {"much work"}})
			if len(apology.Buttons) != 1 {
				t.Fatalf("%q has no way back to the form", apology.Text)
			}
			again := use(apology.Buttons[0].ID, nil)
			if again.Form == nil {
				t.Fatalf("the button gave %q", again.Text)
			}
			r.is(again.Form.Fields[0].Values[0], "much work")
		})
	}
}

func TestAFormAfterAQuestionIsOfferedByAButton(t *testing.T) {
	type note struct {
		Text string `label:"Text"`
	}
	bubble(t, "", func(t *testing.T) {
		bots := []framework.BotOptions{{Name: "main", Adapter: interactive{platform{"<@100>"}}}}
		r := newRig(t, framework.Options{Bots: bots}, asker(func(c *framework.Context) error {
			return framework.OpenForm(c, "Note", note{}, func(*framework.Context, note) error { return nil })
		}))
		<-r.inbox().HandleCall(framework.Call{Message: r.from("5", ""), Path: []string{"ask"}}, r.respond)
		r.is(r.text(), "Name?")
		<-r.inbox().HandleMessage(r.from("5", "Ann"), r.respond)
		offer := r.take()[1]
		if offer.Form != nil || len(offer.Buttons) != 1 {
			t.Fatalf("the typed answer got %+v, want a button", offer)
		}
		<-r.inbox().HandleInteraction(framework.Interaction{Message: r.from("5", ""), ID: offer.Buttons[0].ID}, r.respond)
		if opened := r.take()[0]; opened.Form == nil {
			t.Errorf("the button gave %q", opened.Text)
		}
	})
}
