package permissions

import (
	"slices"
	"strings"
)

const maxGroupsInAll = MaxGroups + 2

// index is one revision of a scope, laid out for checks. It is never altered.
// Its rules hold no pointers, so a million of them cost the collector nothing.
type index struct {
	revision int

	rules []packedRule // in the order of compareRules
	// slots is a hash table by node, place and subject. Each holds one more
	// than the position of the first such rule, or 0.
	slots []uint16
	// filter knows each rule by its node, its node and place, its subject, and all
	// three; and the members of groups. It spares most looks at the tables.
	filter filter
	// Symbol i is text[bounds[i]:bounds[i+1]].
	text   string
	bounds []uint32

	groups []indexedGroup // in the order of compareGroups
	seats  map[Subject][]seat
}

// symbol is a string that an index keeps once. Symbol 0 is "".
type symbol uint16

type packedRule struct {
	until                            instant
	id                               int
	node, place, subject, when, meta symbol
	kind                             SubjectKind
	allow                            bool
	hash                             uint32
}

type indexedGroup struct {
	Group
	hash uint32
	// level is the position of the first group of equal priority.
	level uint16
}

// seat is a membership, seen from the member.
type seat struct {
	group int // a position in index.groups
	until instant
}

// newIndex lays out sorted records. It keeps none of their strings, which may
// be parts of one that is much larger.
func newIndex(revision int, rs records) *index {
	ix := &index{revision: revision}
	if rs.isEmpty() {
		return ix
	}
	ix.filter = newFilter(3*len(rs.rules) + len(rs.members))
	ix.addRules(rs.rules)
	if len(rs.groups)+len(rs.members) > 0 || slices.ContainsFunc(rs.rules, func(r rule) bool { return r.subject.Kind == SubjectGroup }) {
		ix.addGroups(rs.groups)
		ix.addMembers(rs.members)
	}
	return ix
}

func (ix *index) addRules(rules []rule) {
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
		node, place, subject := hashText(r.node), hashPlace(r.place), hashSubject(r.subject.Kind, r.subject.ID)
		ix.rules[i] = packedRule{
			until: r.until, id: r.id, kind: r.subject.Kind, allow: r.allow, hash: node + place + subject,
			node: intern(r.node), place: intern(r.place), subject: intern(r.subject.ID),
			when: intern(string(r.when)), meta: intern(string(r.meta)),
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

func (ix *index) addGroups(stored []Group) {
	for i, g := range withBuiltIns(stored) {
		g.Name, g.Display = strings.Clone(g.Name), strings.Clone(g.Display)
		level := uint16(i)
		if i > 1 && ix.groups[i-1].Priority == g.Priority {
			level = ix.groups[i-1].level
		}
		ix.groups = append(ix.groups, indexedGroup{g, hashSubject(SubjectGroup, g.Name), level})
	}
}

// withBuiltIns returns sorted groups, with admin first and everyone last.
func withBuiltIns(stored []Group) []Group {
	groups := slices.Clone(stored)
	if len(groups) == 0 || groups[0].Name != AdminGroup {
		groups = slices.Insert(groups, 0, Group{Name: AdminGroup})
	}
	if groups[len(groups)-1].Name != EveryoneGroup {
		groups = append(groups, Group{Name: EveryoneGroup})
	}
	return groups
}

func (ix *index) addMembers(members []member) {
	if len(members) == 0 {
		return
	}
	positions := make(map[string]int, len(ix.groups))
	for i, g := range ix.groups {
		positions[g.Name] = i
	}
	ix.seats = make(map[Subject][]seat, len(members))
	for _, m := range members {
		if group, ok := positions[m.group]; ok {
			who := Subject{m.subject.Kind, strings.Clone(m.subject.ID)}
			ix.seats[who] = append(ix.seats[who], seat{group, m.until})
			ix.filter.add(hashSubject(who.Kind, who.ID) + seatOffset)
		}
	}
}

func (ix *index) symbol(s symbol) string { return ix.text[ix.bounds[s]:ix.bounds[s+1]] }

func (ix *index) rule(at int) rule {
	p := &ix.rules[at]
	return rule{
		id: p.id, node: ix.symbol(p.node), place: ix.symbol(p.place), subject: Subject{p.kind, ix.symbol(p.subject)},
		allow: p.allow, until: p.until, when: pairs(ix.symbol(p.when)), meta: pairs(ix.symbol(p.meta)),
	}
}

func (ix *index) allGroups() []Group {
	groups := make([]Group, len(ix.groups))
	for i, g := range ix.groups {
		groups[i] = g.Group
	}
	return withBuiltIns(groups)
}

// records unpacks the index, with a record for each built-in group.
func (ix *index) records() records {
	rs := records{groups: ix.allGroups(), rules: make([]rule, len(ix.rules))}
	for at := range ix.rules {
		rs.rules[at] = ix.rule(at)
	}
	for who, seats := range ix.seats {
		for _, s := range seats {
			rs.members = append(rs.members, member{memberKey{ix.groups[s.group].Name, who}, s.until})
		}
	}
	slices.SortFunc(rs.members, compareMembers)
	return rs
}
