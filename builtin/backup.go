package builtin

import (
	"context"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const backupNode = "system.command.backup"

func backupCommand(write func(context.Context) (string, error)) framework.CommandExecutor {
	return framework.Typed(framework.Metadata{
		Name:        "backup",
		Description: "Write a backup of the bot's store",
		Help:        "The file holds every server's data, so it stays on the bot's machine. `usher restore FILE` reads it.",
		Tier:        permissions.TierAdmin,
		Node:        backupNode,
		Timeout:     10 * time.Minute,
	}, func(c *framework.Context, _ struct{}) error {
		if write == nil {
			return framework.UserErrorf("This bot was built without backups.")
		}
		path, err := write(c)
		if err != nil {
			c.Log.Error().Err(err).Msg("cannot write a backup")
			// Only owners get here, and the cause is theirs to mend.
			return framework.UserErrorf("No backup was written: %s", framework.Code(err.Error()))
		}
		_, err = c.Respond(framework.Reply{Text: c.T("Backup written to %s.", framework.Code(path)), Private: true})
		return err
	})
}
