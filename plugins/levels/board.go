package levels

import (
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

const (
	mostListed = 100
	// mostPlaces bounds the keys that one rank reads.
	mostPlaces = 10_000
)

// view reads the guild's points, with those that were still in memory.
func (k *keeper) view(c *framework.Context, read func(storage.Reader) error) error {
	if err := k.tallies.of(&c.Scope).save(c); err != nil {
		return err
	}
	return c.GuildStorage().View(c, read)
}

type rankArgs struct {
	Member *framework.Member `arg:"member" help:"Whose level to show; yours if left out"`
}

func (k *keeper) rank(c *framework.Context, a rankArgs) error {
	userID := c.Message.Sender.ID
	if a.Member != nil {
		userID = a.Member.ID
	}
	var points int
	var ahead []standing
	err := k.view(c, func(r storage.Reader) (err error) {
		if points, err = readInt(r, pointsKey(userID)); points > 0 {
			ahead, err = readBoard(r, storage.Range{From: standing{points: points + 1}.key(), Limit: mostPlaces})
		}
		return err
	})
	switch {
	case err != nil:
		return err
	case points == 0:
		return c.Replyf("<@%s> has no points yet.", userID)
	}
	level, place := levelAt(points), c.T("Place: %d", len(ahead)+1)
	if len(ahead) == mostPlaces {
		place = c.T("Place: beyond %d", mostPlaces)
	}
	return c.Reply(c.T("<@%s> is at level %d.\nPoints: %d, of %d for the next level", userID, level, points, pointsFor(level+1)) + "\n" + place)
}

type pageArgs struct {
	Page int `arg:"page,keyword" help:"Which page to show" default:"1" min:"1"`
}

func (k *keeper) top(c *framework.Context, a pageArgs) error {
	return c.ReplyList(a.Page, func(c *framework.Context) (framework.List, error) {
		var best []standing
		err := k.view(c, func(r storage.Reader) (err error) {
			best, err = readBoard(r, storage.Range{Reverse: true, Limit: mostListed})
			return err
		})
		if len(best) == 0 {
			return framework.List{Title: c.T("Nobody has points yet.")}, err
		}
		list, place := framework.List{Title: c.T("The most points")}, 1
		for i, s := range best {
			if i > 0 && s.points < best[i-1].points {
				place = i + 1
			}
			list.Lines = append(list.Lines, c.N("`%d` <@%s>: level %d, %d point", "`%d` <@%s>: level %d, %d points", s.points, place, s.userID, levelAt(s.points), s.points))
		}
		return list, err
	})
}

type setPointsArgs struct {
	User   framework.User `arg:"member" help:"The member, or the ID of one who has left"`
	Points int            `arg:"points" help:"Their new total; 0 forgets them" min:"0" max:"1000000000"`
}

func (k *keeper) setPoints(c *framework.Context, a setPointsArgs) error {
	if err := k.tallies.of(&c.Scope).save(c); err != nil {
		return err
	}
	err := c.GuildStorage().Update(c, func(tx storage.Tx) error {
		return changePoints(tx, a.User.ID, func(int) int { return a.Points })
	})
	if err != nil {
		return err
	}
	return c.Reply(c.N("<@%s> now has %d point, which is level %d.", "<@%s> now has %d points, which is level %d.", a.Points, a.User.ID, a.Points, levelAt(a.Points)))
}
