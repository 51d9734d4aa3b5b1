// Starboard copies well-liked messages to a channel. It is the example of
// settings, an event, and a node that is checked outside a command.
package main

import (
	"errors"

	"github.com/usher-bot/usher/docs/examples/internal/demo"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

func main() { demo.Main(Plugin{}, "plugin set starboard board #games, then :react NAME ⭐") }

// Plugin is the starboard plugin.
type Plugin struct{}

// Manifest has a node, by which admins keep a private channel off the board.
func (Plugin) Manifest() framework.Manifest {
	nodes := []permissions.Node{{Name: "starboard.star", Description: "Star a message onto the board"}}
	return framework.Manifest{Name: "starboard", Nodes: nodes, Grants: framework.ForEveryone("starboard.star")}
}

type settings struct {
	Board framework.Channel `setting:"board" help:"Where starred messages go"`
	Stars int               `setting:"stars" help:"How many stars it takes" default:"3" min:"1"`
}

// Setup registers the settings and the listener.
func (Plugin) Setup(h *framework.Host) error {
	all := framework.NewSettings[settings](h, nil)
	framework.On(h, func(s *framework.Scope, r framework.Reaction) error {
		set := all.Get(s)
		if r.Emoji != "⭐" || r.Removed || set.Board.ID == "" || r.ChannelID == set.Board.ID {
			return nil
		}
		if c, err := s.As(r.Member, r.ChannelID); err != nil || !c.Check("starboard.star").Allowed {
			return err
		}
		m, err := s.FetchMessage(r.ChannelID, r.MessageID)
		if err != nil || m.Reactions["⭐"] < set.Stars {
			return err
		}
		err = s.GuildStorage().View(s, func(r storage.Reader) error { _, err := r.Get(m.ID); return err })
		if !errors.Is(err, storage.ErrNotFound) {
			return err // nil if it is on the board already
		}
		card := framework.Embed{Author: m.Sender.Name, Description: m.Text, Time: m.Sent}
		post := framework.Reply{Text: "⭐ <#" + m.ChannelID + ">", Embeds: []framework.Embed{card}, Key: m.ID}
		if _, err := s.Send(set.Board.ID, post); err != nil {
			return err
		}
		return s.GuildStorage().Update(s, func(tx storage.Tx) error { return storage.Put(tx, m.ID, true) })
	})
	return nil
}
