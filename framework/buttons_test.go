package framework_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
)

func (r *rig) firstReply(m framework.Message) framework.Reply {
	<-r.inbox().HandleMessage(m, r.respond)
	return r.take()[0]
}

func (r *rig) press(button framework.Button, sender string, roles ...string) {
	<-r.inbox().HandlePress(r.from(sender, "", roles...), button.ID, r.respond)
}

func TestButtonsCheckEachPress(t *testing.T) {
	bubble(t, "who, permission, switch and age", func(t *testing.T) {
		pressed := func(c *framework.Context) error { return c.Reply("pressed by " + c.Message.Sender.ID) }
		r := rigOf(t, with("p", does(adminTier("ask"), func(c *framework.Context) error {
			_, err := c.Respond(framework.Reply{Buttons: []framework.Button{
				{Label: "Mine", Press: pressed}, {Label: "Anyone's", Press: pressed, Anyone: true},
			}})
			return err
		})))
		buttons := r.firstReply(r.from("5", "!ask", "24")).Buttons
		expect := func(want string, button int, sender string, roles ...string) {
			t.Helper()
			r.press(buttons[button], sender, roles...)
			r.has(r.text(), want)
		}
		expect("pressed by 5", 0, "5", "24")
		expect("This button is for <@5>.", 0, "9")
		expect("You need p.command.ask to use this button.", 0, "5")
		expect("pressed by 9", 1, "9")
		expect("You need p.command.ask", 1, "6")
		if err := r.inbox().Bot().Switch(t.Context(), "1", "p", false); err != nil {
			t.Fatal(err)
		}
		expect("is off here", 1, "9")
		pass(15*time.Minute + time.Second)
		expect("This button has expired.", 1, "9")
	})
}

func TestListIsPaged(t *testing.T) {
	type args struct {
		Page int `arg:"page,keyword" default:"1" min:"1"`
	}
	list := framework.List{Title: "Numbers"}
	for i := range 60 {
		list.Lines = append(list.Lines, fmt.Sprint(i))
	}
	r := rigOf(t, with("p", framework.Typed(named("all"), func(c *framework.Context, a args) error {
		return c.ReplyList(a.Page, func(*framework.Context) (framework.List, error) { return list, nil })
	})))
	page := func(from, to int, end string) string {
		return "Numbers\n" + strings.Join(list.Lines[from:to], "\n") + "\n" + end
	}
	first := r.firstReply(r.from("5", "!all"))
	r.is(first.Text, page(0, 25, "Page 1 of 3. Add `page 2` for more."))
	r.press(first.Buttons[0], "5")
	second := r.take()[0]
	r.is(second.Text, page(25, 50, "Page 2 of 3. Add `page 3` for more."))
	r.is(fmt.Sprintf("%v %s %s", second.Replace, second.Buttons[0].Label, second.Buttons[1].Label), "true Previous Next")
	r.is(r.send("!all page 99"), page(50, 60, "Page 3 of 3."))
}
