package permissions

import "github.com/usher-bot/usher/internal/phrase"

// Reason says what decided a check.
type Reason int

// The reasons.
const (
	// ReasonNoRule denies: nothing allows the node.
	ReasonNoRule Reason = iota
	// ReasonOwner allows a bot owner.
	ReasonOwner
	// ReasonOwnerOnly denies an owner-only node to everyone else.
	ReasonOwnerOnly
	// ReasonGlobalRule is a global rule, which allows or denies.
	ReasonGlobalRule
	// ReasonAdmin allows an admin of the guild.
	ReasonAdmin
	// ReasonRule is a rule of the guild, which allows or denies.
	ReasonRule
	// ReasonDefault allows by a plugin's default grant.
	ReasonDefault
	// ReasonBlock denies by a block of the guild.
	ReasonBlock
	// ReasonGlobalBlock denies by a global block, which binds admins too.
	ReasonGlobalBlock
)

// Why says why a rule did not decide.
type Why int

// The ways to lose. [Why.String] says what each means.
const (
	LostToOwner Why = iota + 1
	LostToOwnerOnly
	LostToGlobalDeny
	LostToAdmin
	LostToGuildRule
	LostOnNode
	LostOnPlace
	LostOnSubject
	LostOnConditions
	LostToTemporary
	LostToDeny
	LostToEqual
	ConditionUnmet
	LostToBlock
)

// String returns a phrase that can follow "because".
func (w Why) String() string {
	return map[Why]string{
		LostToOwner:      phrase.Mark("bot owners are always allowed"),
		LostToOwnerOnly:  phrase.Mark("no rule reaches an owner-only node"),
		LostToGlobalDeny: phrase.Mark("a global deny is final"),
		LostToAdmin:      phrase.Mark("admins are always allowed"),
		LostToGuildRule:  phrase.Mark("the server's rules come before a global allow"),
		LostOnNode:       phrase.Mark("its node is less specific"),
		LostOnPlace:      phrase.Mark("its place is less specific"),
		LostOnSubject:    phrase.Mark("its subject ranks lower"),
		LostOnConditions: phrase.Mark("it has fewer conditions"),
		LostToTemporary:  phrase.Mark("a temporary rule wins a tie"),
		LostToDeny:       phrase.Mark("deny wins a tie"),
		LostToEqual:      phrase.Mark("an equal rule comes first"),
		ConditionUnmet:   phrase.Mark("its conditions do not hold"),
		LostToBlock:      phrase.Mark("a block comes first"),
	}[w]
}

// Translate is String in the language of translate, which is as Names.Translate.
func (w Why) Translate(translate func(singular, plural string, n int) string) string {
	return phrase.Text(translate, w.String())
}
