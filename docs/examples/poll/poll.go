// Poll runs votes. It is the example of lasting buttons for everyone, an embed,
// and a job that edits a message.
package main

import (
	"errors"
	"strconv"
	"time"

	"github.com/usher-bot/usher/docs/examples/internal/demo"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

func main() { demo.Main(Plugin{}, "poll Lunch? pizza soup") }

// Plugin is the poll plugin.
type Plugin struct{}

// Manifest describes the plugin.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{Name: "poll", Grants: framework.ForEveryone("poll.command.user*")}
}

// Setup registers the command, what its buttons do, and the job that closes a poll.
func (Plugin) Setup(h *framework.Host) error {
	ps := &polls{host: h}
	h.Command(framework.Typed(framework.Metadata{
		Name: "poll", Description: "Start a vote", Where: framework.GuildOnly,
		Cooldown: framework.Cooldown{Wait: time.Minute},
	}, ps.start))
	ps.voting = framework.NewAction(h, "vote", "poll.command.poll", ps.vote)
	ps.closing = framework.NewJob(h, "close", closePoll)
	return nil
}

type polls struct {
	host    *framework.Host
	voting  framework.Action[choice]
	closing framework.Job[string]
}

type choice struct {
	Key    string
	Answer int
}

type poll struct {
	Key, ChannelID, MessageID string
	Question                  string
	Answers                   []string
	Votes                     map[string]int // by user ID
}

type startArgs struct {
	Question string        `arg:"question" help:"What to ask" max:"200"`
	Answers  []string      `arg:"answers" help:"What can be chosen"`
	For      time.Duration `arg:"for,flag" help:"How long it stays open" default:"1h" min:"1m" max:"1d"`
}

func (ps *polls) start(c *framework.Context, args startArgs) (err error) {
	if len(args.Answers) < 2 || len(args.Answers) > 10 {
		return framework.UserErrorf("Give 2 to 10 answers.")
	}
	p := poll{
		Key: c.Message.ID, ChannelID: c.Message.ChannelID, Question: args.Question, Answers: args.Answers,
		Votes: map[string]int{},
	}
	if p.MessageID, err = c.Respond(ps.ballot(p)); err != nil {
		return err
	}
	if err := ps.closing.Schedule(&c.Scope, p.Key, ps.host.Now().Add(args.For), p.Key); err != nil {
		return err
	}
	return c.GuildStorage().Update(c, func(tx storage.Tx) error { return storage.Put(tx, p.Key, p) })
}

func (ps *polls) ballot(p poll) framework.Reply {
	reply := p.tally("Open")
	for i, answer := range p.Answers {
		reply.Buttons = append(reply.Buttons, framework.Button{Label: answer, Anyone: true, Action: ps.voting.With(choice{p.Key, i})})
	}
	return reply
}

func (ps *polls) vote(c *framework.Context, chosen choice) error {
	var p poll
	err := c.GuildStorage().Update(c, func(tx storage.Tx) (err error) {
		if p, err = storage.Get[poll](tx, chosen.Key); err != nil {
			return err
		}
		p.Votes[c.Message.Sender.ID] = chosen.Answer
		return storage.Put(tx, p.Key, p)
	})
	if errors.Is(err, storage.ErrNotFound) {
		return framework.UserErrorf("That poll is not open.")
	} else if err != nil {
		return err
	}
	reply := ps.ballot(p)
	reply.Replace = true
	_, err = c.Respond(reply)
	return err
}

// closePoll forgets the poll only once its message shows the result, or is gone.
// If it fails, the job runs again.
func closePoll(s *framework.Scope, key string) error {
	var p poll
	err := s.GuildStorage().View(s, func(r storage.Reader) (err error) {
		p, err = storage.Get[poll](r, key)
		return err
	})
	if errors.Is(err, storage.ErrNotFound) {
		return nil
	} else if err != nil {
		return err
	}
	err = s.Edit(p.ChannelID, p.MessageID, p.tally("Closed"))
	if err != nil && !errors.Is(err, framework.ErrNotFound) {
		return err
	}
	return s.GuildStorage().Update(s, func(tx storage.Tx) error { return tx.Delete(p.Key) })
}

func (p poll) tally(state string) framework.Reply {
	counts := make([]int, len(p.Answers))
	for _, answer := range p.Votes {
		counts[answer]++
	}
	card := framework.Embed{Title: p.Question, Footer: state}
	for i, answer := range p.Answers {
		card.Fields = append(card.Fields, framework.Field{Name: answer, Value: strconv.Itoa(counts[i])})
	}
	return framework.Reply{Embeds: []framework.Embed{card}}
}
