package index

import (
	"encoding/binary"
	"math/bits"

	"github.com/usher-bot/usher/permissions/internal/record"
)

// A check hashes each of its nodes, places and subjects once. The hash of a
// combination is the sum of its parts' hashes, so trying one costs an addition.
// The offsets keep the parts apart. A collision costs time, never correctness.
const (
	placeOffset   = 0x27d4eb4f
	subjectOffset = 0x9e3779b9
	blockOffset   = 0x61c88647 // marks a user or a place that has a block
	groupOffset   = 0x165667b1 // marks a node and place where some group has a rule
	seatOffset    = 0x5bd1e995 // tells a member of a group from the subject of a rule
)

func hashPlace(id string) uint32 { return hashText(id) + placeOffset }

func hashSubject(kind record.SubjectKind, id string) uint32 { return hashText(id) + hashKind(kind) }

// hashKind is the hash of a subject that has no ID.
func hashKind(kind record.SubjectKind) uint32 { return subjectOffset * uint32(kind+1) }

// hashText is several times faster on IDs than hash/maphash, which would take
// as long as all the rest of a check. It gives 0 for "".
func hashText(text string) uint32 {
	h := uint64(len(text))
	if len(text) < 8 {
		for i := range len(text) {
			h = h<<8 | uint64(text[i])
		}
		return uint32(mix(mix(h)))
	}
	tail := word(text[len(text)-8:])
	for ; len(text) > 8; text = text[8:] {
		h = mix(h ^ word(text))
	}
	return uint32(mix(h^tail) >> 16)
}

func word(text string) uint64 { return binary.LittleEndian.Uint64([]byte(text[:8])) }

func mix(x uint64) uint64 {
	high, low := bits.Mul64(x, 0xd6e8feb86659fd93)
	return high ^ low
}

// filter is a Bloom filter of hashes, whose length is a power of two.
type filter []uint64

func newFilter(hashes int) filter { return make(filter, powerOfTwo(hashes/6)) }

func (f filter) locate(hash uint32) (*uint64, uint64) {
	return &f[int(hash>>12)&(len(f)-1)], 1<<(hash&63) | 1<<(hash>>6&63)
}

func (f filter) add(hash uint32) {
	cell, mask := f.locate(hash)
	*cell |= mask
}

func (f filter) mayHave(hash uint32) bool {
	cell, mask := f.locate(hash)
	return *cell&mask == mask
}

// powerOfTwo returns the least power of two above n.
func powerOfTwo(n int) int { return 1 << bits.Len(uint(n)) }
