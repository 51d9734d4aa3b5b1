package framework

import (
	"context"
	"time"
)

// Adapter connects one bot to a chat platform. Its methods are safe for
// concurrent use, and all but Run work before Run is called and after it has
// returned, so that running commands can still reply during a stop.
//
// Users, roles and channels are mentioned in text as <@ID>, <@&ID> and <#ID>.
type Adapter interface {
	// Platform names the platform, such as "discord". Rules and data are kept
	// apart by it.
	Platform() string
	// Run passes what happens on the platform to the inbox until ctx ends, and
	// then returns nil. An error means that the bot cannot go on.
	Run(ctx context.Context, inbox *Inbox) error
	// Mentions returns each way in which a message can address the bot in a
	// guild, or in DMs when guildID is empty.
	Mentions(guildID string) []string

	// Send posts to a channel, and returns the message's ID.
	Send(ctx context.Context, channelID string, reply Reply) (messageID string, err error)
	// Edit replaces all of a message that the bot sent. The error for one that is
	// gone wraps ErrNotFound.
	Edit(ctx context.Context, channelID, messageID string, reply Reply) error
	// Delete removes a message.
	Delete(ctx context.Context, channelID, messageID string) error
	// DMChannel returns the ID of the bot's DM channel with a user.
	DMChannel(ctx context.Context, userID string) (channelID string, err error)

	// Guilds returns the IDs of the guilds that the bot serves in this process.
	Guilds() []string
	// Guild returns one of those guilds, without waiting on the platform.
	Guild(id string) (*Guild, bool)
	// Channel returns a channel of the guild, asking the platform if it must, or
	// an error that wraps ErrNotFound, also for a channel of another guild.
	Channel(ctx context.Context, guildID, channelID string) (Channel, error)
	// Member returns a member of the guild, or a user if guildID is empty, or an
	// error that wraps ErrNotFound. The userID is as typed, and may be no ID at all.
	Member(ctx context.Context, guildID, userID string) (Member, error)
	// CanWrite reports whether the platform's own rules let a member post in a channel.
	CanWrite(ctx context.Context, guildID, channelID string, who Member) (bool, error)
}

// Interactive is an [Adapter] that shows [Reply.Selects], whose responders open a
// [Reply.Form], and that hands their use to [Inbox.HandleInteraction].
type Interactive interface {
	// ShowsComponents reports whether it does.
	ShowsComponents() bool
}

// MemberSearcher is an [Adapter] that can find a guild's members by name.
type MemberSearcher interface {
	// SearchMembers returns the members whose user name, display name or nickname
	// is name, in any letter case. It may stop at 25.
	SearchMembers(ctx context.Context, guildID, name string) ([]Member, error)
}

// ErrorExplainer is an [Adapter] that knows which of its platform's errors a user
// can do something about, such as a missing permission.
type ErrorExplainer interface {
	// ExplainError returns an error meant for the user in place of one that a
	// handler returned in a guild, or nil if it has none.
	ExplainError(guildID string, err error) error
}

// ConsoleChannel is the channel ID of the operator's terminal. What is sent to
// it goes to [Options.Console], not to an adapter.
const ConsoleChannel = "console"

// Message is what a person sent, and where. Adapters hand in no messages of
// bots, webhooks or the platform itself.
type Message struct {
	ID string
	// GuildID is empty in a DM.
	GuildID, ChannelID string
	Sender             Member
	Text               string
	// OtherText is what else the sender put in, such as the text of a forward or
	// a poll. It is never a command.
	OtherText   []string
	Attachments []Attachment
	// Sent is when the message was first sent, and Edited, unless zero, when
	// its text was changed.
	Sent, Edited time.Time
	// ReplyTo is the message that this one replies to, or that was right-clicked. It may
	// be a bot's, and its sender's roles may be missing.
	ReplyTo *Message
	// Pinned and Reactions, the count of each emoji, are set on a message that was fetched.
	Pinned    bool
	Reactions map[string]int
	// Locale is the language of the sender's client, such as zh-CN. Discord tells it
	// for slash commands and buttons only.
	Locale string
	// Console marks a line from the terminal: it needs no prefix, and runs once
	// though every bot is given it.
	Console bool
	// Operator marks the sender as the console's operator, who may do everything.
	Operator bool
}

// Call is a slash command.
type Call struct {
	// Message gives the ID, place and sender; it has no text.
	Message Message
	// Path is the command's name and those of its subcommands.
	Path []string
	// Options are the values by argument name, as text. Users, roles and
	// channels are mentions.
	Options map[string]string
	// Attachments are the files by argument name.
	Attachments map[string]Attachment
	// Members are the users among the options, by ID, where the platform sent them along.
	Members map[string]Member
	// RightClick is set for a command of that menu. The Message's ReplyTo is then the
	// message that was clicked, or has the user who was as its Sender.
	RightClick RightClick
}

// Interaction is the use of a button, select menu or form.
type Interaction struct {
	// Message gives the ID, place and sender; it has no text.
	Message Message
	// ID is that of the [Button], [Select] or [Form].
	ID string
	// Selected holds the values of a select menu's chosen options, or the chosen IDs. It is
	// nil for anything else.
	Selected []string
	// Fields holds a form's values by the fields' names, and is nil for anything else. Users,
	// roles and channels are mentions, and a bool is "on" or "off".
	Fields map[string][]string
	// Files holds a form's uploads.
	Files map[string][]Attachment
	// Members are the chosen users, by ID, where the platform sent them along.
	Members map[string]Member
}

// Outcome is how the handling of a message, slash command, press or event ended.
type Outcome string

// The values of Outcome.
const (
	// OutcomeOK means that the handler ran and returned no error.
	OutcomeOK Outcome = "ok"
	// OutcomeWaiting means that the handler has asked a question. How it ends is the
	// outcome of the answer.
	OutcomeWaiting Outcome = "waiting"
	// OutcomeIgnored means that nothing was for this bot to run.
	OutcomeIgnored Outcome = "ignored"
	// OutcomeDenied means that the sender may not run it, or not here.
	OutcomeDenied Outcome = "denied"
	// OutcomeUsage means a bad argument or an unknown name.
	OutcomeUsage Outcome = "usage"
	// OutcomeCooldown means that the call came too soon.
	OutcomeCooldown Outcome = "cooldown"
	// OutcomeRejected means that the handler returned an error meant for the user.
	OutcomeRejected Outcome = "rejected"
	// OutcomeError means that the handler returned any other error.
	OutcomeError Outcome = "error"
	// OutcomeTimeout means that the handler ran out of time.
	OutcomeTimeout Outcome = "timeout"
	// OutcomePanic means that the handler panicked.
	OutcomePanic Outcome = "panic"
	// OutcomeShed means that a queue was full or the router is stopping. No
	// answer was sent.
	OutcomeShed Outcome = "shed"
)
