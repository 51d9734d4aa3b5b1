// Package index packs the records of one scope into little memory, and finds the
// rules that fit a request, in winning order and without allocating. It knows
// nothing of time or of conditions: its caller accepts or refuses each rule.
package index

import (
	"slices"

	"github.com/usher-bot/usher/permissions/internal/record"
)

// Index is one revision of a scope, laid out for checks. It is never altered.
// Its rules hold no pointers, so a million of them cost the collector nothing.
type Index struct {
	revision int

	rules []packedRule // in the order of record.CompareRules
	// slots is a hash table by node, place and subject. Each holds one more
	// than the position of the first such rule, or 0.
	slots []uint16
	// filter knows each rule by its node, its node and place, its subject, and all
	// three; and the members of groups. It spares most looks at the tables.
	filter filter
	// denied has the hash of each node that some rule denies, in order.
	denied []uint32

	// Symbol i is text[bounds[i]:bounds[i+1]].
	text   string
	bounds []uint32

	// namesGuilds spares the rules of a guild, which cannot, the hash of its ID.
	namesGuilds bool
	// Blocks are found by their user, or else by their place, or else are wide.
	hasBlocks, placeBlocks, wideBlocks bool

	groups []indexedGroup // in the order of record.CompareGroups
	seats  map[record.Subject][]Seat
}

// symbol is a string that an index keeps once. Symbol 0 is "".
type symbol uint16

type packedRule struct {
	until                            record.Instant
	id                               int
	node, place, subject, when, meta symbol
	kind                             record.SubjectKind
	allow                            bool
	hash                             uint32
}

// New lays out sorted records. It keeps none of their strings, which may
// be parts of one that is much larger.
func New(revision int, rs record.Set) *Index {
	ix := &Index{revision: revision}
	if rs.IsEmpty() {
		return ix
	}
	ix.filter = newFilter(3*len(rs.Rules) + len(rs.Members))
	ix.addRules(rs.Rules)
	if len(rs.Groups)+len(rs.Members) > 0 || slices.ContainsFunc(rs.Rules, func(r record.Rule) bool { return r.Subject.Kind == record.SubjectGroup }) {
		ix.addGroups(rs.Groups)
		ix.addMembers(rs.Members)
	}
	return ix
}

func (ix *Index) addRules(rules []record.Rule) {
	text, bounds := []byte{}, []uint32{0, 0}
	symbols := make(map[string]symbol, len(rules))
	intern := func(s string) symbol {
		sym, known := symbols[s]
		if !known && s != "" {
			sym = symbol(len(bounds) - 1)
			text = append(text, s...)
			symbols[s], bounds = sym, append(bounds, uint32(len(text)))
		}
		return sym
	}
	ix.rules = make([]packedRule, len(rules))
	ix.slots = make([]uint16, powerOfTwo(2*len(rules)))
	for i, r := range rules {
		node, place, subject := hashText(r.Node), hashPlace(r.Place), hashSubject(r.Subject.Kind, r.Subject.ID)
		ix.rules[i] = packedRule{
			until: r.Until, id: r.ID, kind: r.Subject.Kind, allow: r.Allow, hash: node + place + subject,
			node: intern(r.Node), place: intern(r.Place), subject: intern(r.Subject.ID),
			when: intern(string(r.When)), meta: intern(string(r.Meta)),
		}
		ix.namesGuilds = ix.namesGuilds || r.Subject.Kind == record.SubjectGuildMembers
		if r.IsBlock() {
			ix.noteBlock(r)
		} else if at, known := slices.BinarySearch(ix.denied, node); !r.Allow && !known {
			ix.denied = slices.Insert(ix.denied, at, node)
		}
		if r.Subject.Kind == record.SubjectGroup {
			ix.filter.add(node + place + groupOffset)
		}
		for _, hash := range [...]uint32{node, node + place, node + place + subject, subject} {
			ix.filter.add(hash)
		}
		if i == 0 || !ix.rules[i].isBeside(&ix.rules[i-1]) {
			slot := int(ix.rules[i].hash) & (len(ix.slots) - 1)
			for ix.slots[slot] != 0 {
				slot = (slot + 1) & (len(ix.slots) - 1)
			}
			ix.slots[slot] = uint16(i + 1)
		}
	}
	ix.text, ix.bounds = string(text), slices.Clone(bounds)
}

// isBeside reports whether two rules have the same node, place and subject.
func (p *packedRule) isBeside(other *packedRule) bool {
	return p.node == other.node && p.place == other.place && p.kind == other.kind && p.subject == other.subject
}

func (ix *Index) symbol(s symbol) string { return ix.text[ix.bounds[s]:ix.bounds[s+1]] }

// Revision returns the revision of the scope that the index was made from.
func (ix *Index) Revision() int { return ix.revision }

// HasRules reports whether there is any rule to search for.
func (ix *Index) HasRules() bool { return len(ix.rules) > 0 }

// MayDeny is false if no rule denies a node to anyone, anywhere, blocks aside.
func (ix *Index) MayDeny(c Chain) bool {
	for i := range c {
		if _, found := slices.BinarySearch(ix.denied, c[i].hash); found {
			return true
		}
	}
	return false
}

// HasBlocks reports whether any of the rules is a block.
func (ix *Index) HasBlocks() bool { return ix.hasBlocks }

// IsBroad reports whether the rule at a position is for every user.
func (ix *Index) IsBroad(at int) bool { return record.Subject{Kind: ix.rules[at].kind}.IsBroad() }

// Allows returns the value of the rule at a position. Like Until, When and
// Meta, it spares a check the unpacking of the whole rule.
func (ix *Index) Allows(at int) bool { return ix.rules[at].allow }

// Until returns the end of the rule at a position.
func (ix *Index) Until(at int) record.Instant { return ix.rules[at].until }

// When returns the conditions of the rule at a position.
func (ix *Index) When(at int) record.Pairs { return ix.pairs(ix.rules[at].when) }

// Meta returns the meta values of the rule at a position.
func (ix *Index) Meta(at int) record.Pairs { return ix.pairs(ix.rules[at].meta) }

func (ix *Index) pairs(s symbol) record.Pairs {
	if s == 0 {
		return ""
	}
	return record.Pairs(ix.symbol(s))
}

// Rule unpacks the rule at a position.
func (ix *Index) Rule(at int) record.Rule {
	p := &ix.rules[at]
	return record.Rule{
		ID: p.id, Node: ix.symbol(p.node), Place: ix.symbol(p.place), Subject: record.Subject{Kind: p.kind, ID: ix.symbol(p.subject)},
		Allow: p.allow, Until: p.until, When: ix.pairs(p.when), Meta: ix.pairs(p.meta),
	}
}

// Records unpacks the index, with a record for each built-in group.
func (ix *Index) Records() record.Set {
	rs := record.Set{Groups: ix.Groups(), Rules: make([]record.Rule, len(ix.rules))}
	for at := range ix.rules {
		rs.Rules[at] = ix.Rule(at)
	}
	for who, seats := range ix.seats {
		for _, s := range seats {
			rs.Members = append(rs.Members, record.Member{MemberKey: record.MemberKey{Group: ix.groups[s.Group].Name, Subject: who}, Until: s.Until})
		}
	}
	slices.SortFunc(rs.Members, record.CompareMembers)
	return rs
}
