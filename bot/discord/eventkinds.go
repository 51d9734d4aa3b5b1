package discord

import "github.com/bwmarrin/discordgo"

// eventKinds lists, by name, the events that the gateway sends unasked.
func eventKinds() map[string]eventKind {
	const (
		reactions = discordgo.IntentGuildMessageReactions | discordgo.IntentDirectMessageReactions
		typing    = discordgo.IntentGuildMessageTyping | discordgo.IntentDirectMessageTyping
		polls     = 1<<24 | 1<<25
	)
	return map[string]eventKind{
		"READY":                                  kind[discordgo.Ready](baseIntents),
		"RESUMED":                                kind[discordgo.Resumed](baseIntents),
		"USER_UPDATE":                            kind[discordgo.UserUpdate](baseIntents),
		"INTERACTION_CREATE":                     kind[discordgo.InteractionCreate](baseIntents),
		"APPLICATION_COMMAND_PERMISSIONS_UPDATE": kind[discordgo.ApplicationCommandPermissionsUpdate](baseIntents),
		"VOICE_SERVER_UPDATE":                    kind[discordgo.VoiceServerUpdate](baseIntents),
		"GUILD_CREATE":                           kind[discordgo.GuildCreate](baseIntents),
		"GUILD_UPDATE":                           kind[discordgo.GuildUpdate](baseIntents),
		"GUILD_DELETE":                           kind[discordgo.GuildDelete](baseIntents),
		"GUILD_ROLE_CREATE":                      kind[discordgo.GuildRoleCreate](baseIntents),
		"GUILD_ROLE_UPDATE":                      kind[discordgo.GuildRoleUpdate](baseIntents),
		"GUILD_ROLE_DELETE":                      kind[discordgo.GuildRoleDelete](baseIntents),
		"CHANNEL_CREATE":                         kind[discordgo.ChannelCreate](baseIntents),
		"CHANNEL_UPDATE":                         kind[discordgo.ChannelUpdate](baseIntents),
		"CHANNEL_DELETE":                         kind[discordgo.ChannelDelete](baseIntents),
		"CHANNEL_PINS_UPDATE":                    kind[discordgo.ChannelPinsUpdate](baseIntents),
		"THREAD_CREATE":                          kind[discordgo.ThreadCreate](baseIntents),
		"THREAD_UPDATE":                          kind[discordgo.ThreadUpdate](baseIntents),
		"THREAD_DELETE":                          kind[discordgo.ThreadDelete](baseIntents),
		"THREAD_LIST_SYNC":                       kind[discordgo.ThreadListSync](baseIntents),
		"THREAD_MEMBER_UPDATE":                   kind[discordgo.ThreadMemberUpdate](baseIntents),
		"STAGE_INSTANCE_CREATE":                  kind[discordgo.StageInstanceEventCreate](baseIntents),
		"STAGE_INSTANCE_UPDATE":                  kind[discordgo.StageInstanceEventUpdate](baseIntents),
		"STAGE_INSTANCE_DELETE":                  kind[discordgo.StageInstanceEventDelete](baseIntents),
		"MESSAGE_CREATE":                         kind[discordgo.MessageCreate](baseIntents),
		"MESSAGE_UPDATE":                         kind[discordgo.MessageUpdate](baseIntents),
		"MESSAGE_DELETE":                         kind[discordgo.MessageDelete](baseIntents),
		"MESSAGE_DELETE_BULK":                    kind[discordgo.MessageDeleteBulk](baseIntents),

		"VOICE_CHANNEL_STATUS_UPDATE":     {},
		"VOICE_CHANNEL_START_TIME_UPDATE": {},
		"ENTITLEMENT_CREATE":              {},
		"ENTITLEMENT_UPDATE":              {},
		"ENTITLEMENT_DELETE":              {},
		"SUBSCRIPTION_CREATE":             {},
		"SUBSCRIPTION_UPDATE":             {},
		"SUBSCRIPTION_DELETE":             {},

		"GUILD_MEMBER_ADD":      kind[discordgo.GuildMemberAdd](discordgo.IntentGuildMembers),
		"GUILD_MEMBER_UPDATE":   kind[discordgo.GuildMemberUpdate](discordgo.IntentGuildMembers),
		"GUILD_MEMBER_REMOVE":   kind[discordgo.GuildMemberRemove](discordgo.IntentGuildMembers),
		"THREAD_MEMBERS_UPDATE": kind[discordgo.ThreadMembersUpdate](discordgo.IntentGuildMembers),

		"GUILD_AUDIT_LOG_ENTRY_CREATE": kind[discordgo.GuildAuditLogEntryCreate](discordgo.IntentGuildModeration),
		"GUILD_BAN_ADD":                kind[discordgo.GuildBanAdd](discordgo.IntentGuildModeration),
		"GUILD_BAN_REMOVE":             kind[discordgo.GuildBanRemove](discordgo.IntentGuildModeration),

		"GUILD_EMOJIS_UPDATE":            kind[discordgo.GuildEmojisUpdate](discordgo.IntentGuildEmojis),
		"GUILD_STICKERS_UPDATE":          {intents: discordgo.IntentGuildEmojis},
		"GUILD_SOUNDBOARD_SOUND_CREATE":  {intents: discordgo.IntentGuildEmojis},
		"GUILD_SOUNDBOARD_SOUND_UPDATE":  {intents: discordgo.IntentGuildEmojis},
		"GUILD_SOUNDBOARD_SOUND_DELETE":  {intents: discordgo.IntentGuildEmojis},
		"GUILD_SOUNDBOARD_SOUNDS_UPDATE": {intents: discordgo.IntentGuildEmojis},

		"GUILD_INTEGRATIONS_UPDATE": kind[discordgo.GuildIntegrationsUpdate](discordgo.IntentGuildIntegrations),
		"INTEGRATION_CREATE":        {intents: discordgo.IntentGuildIntegrations},
		"INTEGRATION_UPDATE":        {intents: discordgo.IntentGuildIntegrations},
		"INTEGRATION_DELETE":        {intents: discordgo.IntentGuildIntegrations},

		"WEBHOOKS_UPDATE": kind[discordgo.WebhooksUpdate](discordgo.IntentGuildWebhooks),

		"INVITE_CREATE": kind[discordgo.InviteCreate](discordgo.IntentGuildInvites),
		"INVITE_DELETE": kind[discordgo.InviteDelete](discordgo.IntentGuildInvites),

		"VOICE_STATE_UPDATE":        kind[discordgo.VoiceStateUpdate](discordgo.IntentGuildVoiceStates),
		"VOICE_CHANNEL_EFFECT_SEND": {intents: discordgo.IntentGuildVoiceStates},

		"PRESENCE_UPDATE": kind[discordgo.PresenceUpdate](discordgo.IntentGuildPresences),

		"MESSAGE_REACTION_ADD":          kind[discordgo.MessageReactionAdd](reactions),
		"MESSAGE_REACTION_REMOVE":       kind[discordgo.MessageReactionRemove](reactions),
		"MESSAGE_REACTION_REMOVE_ALL":   kind[discordgo.MessageReactionRemoveAll](reactions),
		"MESSAGE_REACTION_REMOVE_EMOJI": {intents: reactions},

		"TYPING_START": kind[discordgo.TypingStart](typing),

		"GUILD_SCHEDULED_EVENT_CREATE":      kind[discordgo.GuildScheduledEventCreate](discordgo.IntentGuildScheduledEvents),
		"GUILD_SCHEDULED_EVENT_UPDATE":      kind[discordgo.GuildScheduledEventUpdate](discordgo.IntentGuildScheduledEvents),
		"GUILD_SCHEDULED_EVENT_DELETE":      kind[discordgo.GuildScheduledEventDelete](discordgo.IntentGuildScheduledEvents),
		"GUILD_SCHEDULED_EVENT_USER_ADD":    kind[discordgo.GuildScheduledEventUserAdd](discordgo.IntentGuildScheduledEvents),
		"GUILD_SCHEDULED_EVENT_USER_REMOVE": kind[discordgo.GuildScheduledEventUserRemove](discordgo.IntentGuildScheduledEvents),

		"AUTO_MODERATION_RULE_CREATE": kind[discordgo.AutoModerationRuleCreate](discordgo.IntentAutoModerationConfiguration),
		"AUTO_MODERATION_RULE_UPDATE": kind[discordgo.AutoModerationRuleUpdate](discordgo.IntentAutoModerationConfiguration),
		"AUTO_MODERATION_RULE_DELETE": kind[discordgo.AutoModerationRuleDelete](discordgo.IntentAutoModerationConfiguration),

		"AUTO_MODERATION_ACTION_EXECUTION": kind[discordgo.AutoModerationActionExecution](discordgo.IntentAutoModerationExecution),

		"MESSAGE_POLL_VOTE_ADD":    {intents: polls},
		"MESSAGE_POLL_VOTE_REMOVE": {intents: polls},
	}
}
