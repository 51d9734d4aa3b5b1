package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/usher-bot/usher/storage"
)

// startingPoints is level 4, and too far from the next for a run to reach it.
const startingPoints = 1000

// storePoints gives each member points, in the stored format of the levels plugin.
// traffic.verify fails unless the bot has read them.
func (g *guild) storePoints(ctx context.Context, store storage.Store) error {
	return store.Update(ctx, "plugin/levels/discord/guild/"+g.ID, func(tx storage.Tx) error {
		err := storage.Put(tx, "count", len(g.members))
		for _, m := range g.members {
			err = errors.Join(err, storage.Put(tx, "points/"+m.ID, startingPoints), tx.Put(fmt.Sprintf("board/%010d/%s", startingPoints, m.ID), nil))
		}
		return err
	})
}
