package framework_test

import (
	"context"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/usher-bot/usher/framework"
)

// asker repeats the answer, and then does what follows.
func asker(then func(*framework.Context) error) plugin {
	return open("p", func(h *framework.Host) {
		h.Command(says(named("ping"), "pong"))
		h.Command(does(named("ask"), func(c *framework.Context) error {
			answer, err := c.Ask("Name?", 5*time.Minute)
			if err == nil {
				err = errors.Join(c.Err(), c.Reply("Hi "+answer.Text))
			}
			if err != nil || then == nil {
				return err
			}
			return then(c)
		}))
	})
}

func TestAQuestionHoldsNeitherTheSendersLaneNorTheTimeLimit(t *testing.T) {
	bubble(t, "", func(t *testing.T) {
		r := rigOf(t, asker(nil))
		asking := r.from("5", "!ask")
		if outcome := <-r.inbox().HandleMessage(asking, r.respond); outcome != framework.OutcomeWaiting || !r.inbox().Wants("1", "Ann") {
			t.Errorf("the outcome is %s, or the answer is not wanted", outcome)
		}
		r.is(r.text(), "Name?")
		r.is(r.deliver(r.from("5", "!ping")), "pong")
		r.is(r.deliver(r.from("6", "Bob")), "")
		asking.Text, asking.Edited = "!ask ", time.Now()
		r.is(r.deliver(asking), "")
		pass(4 * time.Minute)
		r.is(r.deliver(r.from("5", "Ann")), "Hi Ann")
		r.is(r.deliver(r.from("5", "Ann")), "")
		if r.inbox().Wants("1", "Ann") {
			t.Error("chatter is still wanted")
		}
	})
}

func TestAQuestionEndsWithItsTimeANewerOneOrAStop(t *testing.T) {
	bubble(t, "", func(t *testing.T) {
		const gaveUp = "I got no answer, so I have stopped waiting."
		r := rigOf(t, asker(nil))
		r.deliver(r.from("5", "!ask"))
		r.is(r.deliver(r.from("5", "!ask")), "Name?|"+gaveUp)
		pass(5 * time.Minute)
		r.is(r.text(), gaveUp)
		r.deliver(r.from("5", "!ask"))
		began := time.Now()
		r.close()
		if r.is(r.text(), gaveUp); time.Since(began) > 0 {
			t.Errorf("the stop waited for %v", time.Since(began))
		}
	})
}

func TestTheTimeLimitStartsAnewWithTheAnswer(t *testing.T) {
	bubble(t, "", func(t *testing.T) {
		r := rigOf(t, asker(func(c *framework.Context) error { <-c.Done(); return context.Cause(c) }))
		r.deliver(r.from("5", "!ask"))
		pass(20 * time.Second)
		began := time.Now()
		if r.has(r.deliver(r.from("5", "Ann")), "Hi Ann", "took too long"); time.Since(began) != 30*time.Second {
			t.Errorf("the handler had %v after the answer", time.Since(began))
		}
	})
}

// A dial of net/http may read the context of a request at any later time, so a
// question must not put another in its place.
func TestAQuestionKeepsTheHandlersContext(t *testing.T) {
	type key struct{}
	bubble(t, "", func(t *testing.T) {
		r := rigOf(t, open("p", func(h *framework.Host) {
			h.Command(does(named("ask"), func(c *framework.Context) error {
				c.Context = context.WithValue(c.Context, key{}, "kept")
				forBob := c.For("6")
				derived, cancel := context.WithCancel(c)
				defer cancel()
				go c.Value(key{})
				if _, err := c.Ask("Name?", 5*time.Minute); err != nil {
					return err
				}
				return c.Reply(fmt.Sprint(c.Value(key{}), c.Err(), forBob.Err(), derived.Err()))
			}))
		}))
		r.deliver(r.from("5", "!ask"))
		pass(4 * time.Minute)
		r.is(r.deliver(r.from("5", "Ann")), fmt.Sprint("kept", nil, nil, context.DeadlineExceeded))
	})
}

func TestAHandlerThatAsksOnGivesWayToANewerOneAndToAStop(t *testing.T) {
	bubble(t, "", func(t *testing.T) {
		const gaveUp = "I got no answer, so I have stopped waiting."
		r := rigOf(t, open("p", func(h *framework.Host) {
			h.Command(does(named("quiz"), func(c *framework.Context) error {
				for {
					if _, err := c.Ask("Next?", 0); err != nil && !errors.Is(err, framework.ErrNoAnswer) {
						return err
					}
				}
			}))
		}))
		r.deliver(r.from("5", "!quiz"))
		r.is(r.deliver(r.from("5", "!quiz")), "Next?|"+gaveUp)
		pass(time.Minute)
		r.is(r.text(), "Next?")
		r.close()
		r.is(r.text(), gaveUp)
	})
}

func TestACommandHasItsTimeAfterMiddlewareHasAsked(t *testing.T) {
	bubble(t, "", func(t *testing.T) {
		r := rigOf(t, open("p", func(h *framework.Host) {
			h.Command(does(named("work"), func(c *framework.Context) error { return errors.Join(c.Err(), c.Reply("done")) }))
			h.Use(func(c *framework.Context, next func() error) error {
				if _, err := c.Ask("Why?", 5*time.Minute); err != nil {
					return err
				}
				return next()
			})
		}))
		r.deliver(r.from("5", "!work"))
		pass(4 * time.Minute)
		r.is(r.deliver(r.from("5", "because")), "done")
	})
}
