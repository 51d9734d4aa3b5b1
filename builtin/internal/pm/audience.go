package pm

import (
	"context"
	"slices"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
)

// audience is who reads a watch's reports: the watcher, and the holders of each
// role that opens the channel where they are posted. It is empty where a bot owner
// reads them alone.
func (w *watch) audience(ctx context.Context) []framework.Member {
	guild, ok := w.bot.Adapter().Guild(w.guildID)
	if w.guildID == "" || w.channelID == framework.ConsoleChannel {
		return nil
	}
	readers := []framework.Member{w.watcher}
	if !ok {
		return append(readers, target.Holder())
	}
	for _, role := range guild.Roles {
		if holder := target.Holder(role.ID); target.Views(ctx, w.bot, w.guildID, w.channelID, holder) {
			readers = append(readers, holder)
		}
	}
	return readers
}

// mayReport reports whether all of an audience can view a channel.
func (w *watch) mayReport(ctx context.Context, audience []framework.Member, channelID string) bool {
	return channelID == w.channelID || !slices.ContainsFunc(audience, func(reader framework.Member) bool {
		return !target.Views(ctx, w.bot, w.guildID, channelID, reader)
	})
}

// leavesOut reports whether the guild has a channel whose checks are not reported.
func (w *watch) leavesOut(ctx context.Context, guild *framework.Guild) bool {
	audience := w.audience(ctx)
	return slices.ContainsFunc(guild.Channels, func(channel framework.Channel) bool {
		// To ask about a private thread takes a request.
		return channel.Kind == framework.KindChannel && !w.mayReport(ctx, audience, channel.ID)
	})
}
