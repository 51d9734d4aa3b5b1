package permissions

import (
	"encoding/binary"
	"math/bits"
)

// A check hashes each of its nodes, places and subjects once. The hash of a
// combination is the sum of its parts' hashes, so trying one costs an addition.
// The salts keep the parts apart. A collision costs time, never correctness.
const (
	nodeSalt    = 0x9e3779b97f4a7c15
	placeSalt   = 0xc2b2ae3d27d4eb4f
	subjectSalt = 0x165667b19e3779f9
	multiplier  = 0xd6e8feb86659fd93
)

// hashText is several times faster on IDs than hash/maphash, which would take
// as long as all the rest of a check.
func hashText(text string, salt uint64) uint32 {
	h := salt + uint64(len(text))
	var tail uint64
	if len(text) >= 8 {
		tail = word(text[len(text)-8:])
		for ; len(text) > 8; text = text[8:] {
			h = mix(h ^ word(text))
		}
	} else {
		for i := range len(text) {
			tail = (tail | uint64(text[i])) << 8
		}
	}
	return uint32(mix(h^tail) >> 16)
}

func word(text string) uint64 { return binary.LittleEndian.Uint64([]byte(text[:8])) }

func mix(x uint64) uint64 {
	high, low := bits.Mul64(x, multiplier)
	return high ^ low
}

func hashSubject(kind SubjectKind, id string) uint32 {
	return hashText(id, subjectSalt*uint64(kind+1))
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
