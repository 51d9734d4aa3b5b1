package discord

import (
	"net/http"
	"strings"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

// The JSON error codes that discordgo has no names for.
const (
	codeCloudflare      = 40333
	codeNoMutualGuilds  = 50278
	codeTwoFactor       = 60003
	codeReactionBlocked = 90001
	codeNeedsHistory    = 160002
	codeAutoMod         = 200000
	codeAutoModTitle    = 200001
)

const permissionPinMessages = 1 << 51

// ExplainError puts into words for the user a refusal by Discord, of one of the
// adapter's calls or of a [Adapter.Session]'s. It names the missing permission
// where the route and the bot's roles tell which. For any other error it returns nil.
func (a *Adapter) ExplainError(guildID string, err error) error {
	switch code := rest.Code(err); {
	case code == discordgo.ErrCodeCannotSendMessagesToThisUser || code == codeNoMutualGuilds:
		return framework.UserErrorf("Discord did not let me send that direct message. Its recipient can allow direct messages from this server.")
	case code == codeAutoMod || code == codeAutoModTitle:
		return framework.UserErrorf("This server's AutoMod blocked my message.")
	case code == codeTwoFactor:
		return framework.UserErrorf("This server requires two-factor authentication for moderation. The bot's owner must turn it on for their account.")
	case code == codeReactionBlocked:
		return framework.UserErrorf("Discord blocked my reaction to that message.")
	case code == discordgo.ErrCodeTooManyReactions:
		return framework.UserErrorf("That message has as many different reactions as Discord allows.")
	case rest.Status(err) == http.StatusRequestEntityTooLarge:
		return framework.UserErrorf("Discord refused the upload, as it is too large.")
	case !forbidden(err):
		return nil
	}
	route, id := rest.RefusedRoute(err)
	needed := routeNeeds(route)
	switch {
	case strings.Contains(route, " /guilds/"):
		return framework.MissingPermission("", (needed &^ a.heldIn(id, nil)).View())
	case !strings.Contains(route, " /channels/"):
		return framework.MissingPermission("", 0)
	case rest.Code(err) == discordgo.ErrCodeThreadIsLocked:
		return framework.MissingPermission(id, framework.PermissionManageThreads)
	case rest.Code(err) == codeNeedsHistory:
		return framework.MissingPermission(id, framework.PermissionReadMessageHistory)
	}
	return a.lacking(guildID, id, needed, rest.Code(err))
}

// forbidden reports a 403 from Discord itself, and not from a proxy on the way.
func forbidden(err error) bool {
	return rest.Status(err) == http.StatusForbidden && rest.FromAPI(err) && rest.Code(err) != codeCloudflare
}

// lacking returns the error which names those of the needed permissions that the
// bot lacks in a channel. The code is that of Discord's refusal, if there was one.
func (a *Adapter) lacking(guildID, channelID string, needed directory.Bits, code int) error {
	var missing directory.Bits
	if c, known := a.knownChannel(guildID, channelID); known {
		held := a.heldIn(guildID, &c)
		if c.IsThread() && needed == discordgo.PermissionManageChannels {
			needed = discordgo.PermissionManageThreads
		}
		if missing = needed &^ held; !held.Has(discordgo.PermissionViewChannel) {
			missing = discordgo.PermissionViewChannel
		}
		if c.IsThread() && missing.Has(discordgo.PermissionSendMessages) {
			missing = missing&^discordgo.PermissionSendMessages | discordgo.PermissionSendMessagesInThreads
			if held.Has(discordgo.PermissionSendMessagesInThreads) {
				missing = discordgo.PermissionManageThreads // it is locked
			}
		}
	}
	if missing == 0 && code == discordgo.ErrCodeMissingAccess {
		missing = discordgo.PermissionViewChannel
	}
	return framework.MissingPermission(channelID, missing.View())
}

// heldIn returns the bot's permissions in a channel, or in the guild at large if
// c is nil. It returns all of them when the directory cannot tell.
func (a *Adapter) heldIn(guildID string, c *directory.Channel) directory.Bits {
	if g, ok := a.directory.Guild(guildID); ok && g.Self != nil {
		return g.Permissions(*g.Self, c, time.Now())
	}
	return directory.All
}

// routeNeeds returns the permissions that Discord documents for a route, or none
// where they depend on the request's body.
func routeNeeds(route string) directory.Bits {
	const history = discordgo.PermissionReadMessageHistory
	method, path, _ := strings.Cut(route, " ")
	switch route {
	case "POST /channels/:id/messages":
		return discordgo.PermissionSendMessages
	case "GET /channels/:id/messages", "GET /channels/:id/messages/:id":
		return history
	case "DELETE /channels/:id/messages/:id", "POST /channels/:id/messages/bulk-delete",
		"DELETE /channels/:id/messages/:id/reactions", "DELETE /channels/:id/messages/:id/reactions/:name",
		"DELETE /channels/:id/messages/:id/reactions/:name/:id":
		return discordgo.PermissionManageMessages
	case "PUT /channels/:id/messages/:id/reactions/:name/@me":
		return discordgo.PermissionAddReactions | history
	case "POST /guilds/:id/channels", "PATCH /guilds/:id/channels", "DELETE /channels/:id", "GET /channels/:id/invites":
		return discordgo.PermissionManageChannels
	case "POST /channels/:id/messages/:id/threads":
		return discordgo.PermissionCreatePublicThreads
	case "POST /channels/:id/invites":
		return discordgo.PermissionCreateInstantInvite
	case "DELETE /guilds/:id/members/:id":
		return discordgo.PermissionKickMembers
	case "POST /guilds/:id/bulk-ban":
		return discordgo.PermissionBanMembers | discordgo.PermissionManageServer
	case "PATCH /guilds/:id", "GET /guilds/:id/invites":
		return discordgo.PermissionManageServer
	case "GET /guilds/:id/audit-logs":
		return discordgo.PermissionViewAuditLogs
	}
	switch {
	case strings.Contains(path, "/bans"):
		return discordgo.PermissionBanMembers
	case strings.HasSuffix(path, "/pins/:id"):
		return permissionPinMessages
	case strings.HasSuffix(path, "/webhooks"):
		return discordgo.PermissionManageWebhooks
	case method != http.MethodGet && (strings.Contains(path, "/roles") || strings.Contains(path, "/permissions/")):
		return discordgo.PermissionManageRoles
	}
	return 0
}
