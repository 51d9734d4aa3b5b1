package permissions

import "github.com/usher-bot/usher/permissions/internal/record"

// The limits of one scope.
const (
	// MaxRules is how many rules a scope may have.
	MaxRules = 5_000
	// MaxGroups is how many groups a guild may have beside admin and everyone.
	MaxGroups = 100
	// MaxMemberships is how many members the groups of a guild may have in all.
	MaxMemberships = 10_000
	// MaxEntries is how many changes the journal keeps.
	MaxEntries = 1_000
	// MaxImportSize is the size in bytes of the largest file that [Import] reads.
	MaxImportSize = 16 << 20
)

const (
	maxNodeBytes    = 200
	maxIDBytes      = 40
	maxPairsBytes   = 200 // a rule's conditions, or its meta values, together
	maxNameRunes    = 32
	maxDisplayRunes = 100
	maxNoteRunes    = 200
	maxBatch        = 1_000
	maxPriority     = 1_000_000
	maxJournalBytes = 16 << 20
)

// What a change may save must load again. This fails to compile if it could not.
const _ = uint(record.MaxRules-MaxRules) + uint(record.MaxGroups-MaxGroups-2)
