package pretend

import "github.com/usher-bot/usher/framework"

// Platform keeps the rules and data of the pretend server apart from real ones.
const Platform = "console"

// The IDs that other packages need. Rules on disk hold the IDs of this file, so
// none may change.
const (
	GuildID    = "100"
	OperatorID = "200"
	GeneralID  = "401"
)

const (
	adminsID        = "301"
	modsID          = "302"
	gamesID         = "402"
	announcementsID = "403"
	communityID     = "410"
	secondGuildID   = "900"
	staffID         = "931"

	firstBotID       = 801
	firstAddedRoleID = 3000
	// dmPrefix before a member's ID makes the ID of their DM channel.
	dmPrefix = "5"
)

func firstGuild() *framework.Guild {
	return &framework.Guild{
		ID: GuildID, Name: "Pretend Server", OwnerID: OperatorID,
		Roles: []framework.Role{
			{ID: adminsID, Name: "Admins", Admin: true, Permissions: framework.PermissionAdministrator},
			{ID: modsID, Name: "Mods", Permissions: moderating},
			{ID: "303", Name: "Regulars"},
			{ID: GuildID, Name: "@everyone", Permissions: chatting},
		},
		Channels: []framework.Channel{
			{ID: GeneralID, Name: "general", ParentID: communityID},
			{ID: gamesID, Name: "games", ParentID: communityID},
			{ID: "421", Name: "chess", Kind: framework.KindThread, ParentID: gamesID},
			{ID: announcementsID, Name: "announcements"},
			{ID: communityID, Name: "Community", Kind: framework.KindCategory},
		},
	}
}

func secondGuild() *framework.Guild {
	return &framework.Guild{
		ID: secondGuildID, Name: "Second Server", OwnerID: OperatorID,
		Roles: []framework.Role{
			{ID: staffID, Name: "Staff", Admin: true, Permissions: framework.PermissionAdministrator},
			{ID: secondGuildID, Name: "@everyone", Permissions: chatting},
		},
		Channels: []framework.Channel{{ID: "941", Name: "lobby"}},
	}
}

// people begin in every guild, so their roles are those of all guilds.
func people() []framework.Member {
	return []framework.Member{
		{ID: OperatorID, Name: "operator"},
		{ID: "201", Name: "alice"},
		{ID: "202", Name: "bob", Roles: []string{staffID}},
		{ID: "203", Name: "carol", Roles: []string{modsID}},
		{ID: "204", Name: "dave", Roles: []string{adminsID}},
	}
}
