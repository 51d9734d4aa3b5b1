package index

import (
	"math/bits"

	"github.com/usher-bot/usher/permissions/internal/record"
)

// Query is who asks, and where.
type Query struct {
	// User is "" for the guild itself.
	User string
	// Roles are the user's roles, highest first.
	Roles []string
	// Guild is "" in a DM.
	Guild string
	Place *Place
}

// Place is a thread, channel or category, with what it lies in.
type Place struct{ Thread, Channel, Category string }

// at returns the thread, the channel, the category and then "".
func (p *Place) at(level int) string {
	switch level {
	case 0:
		return p.Thread
	case 1:
		return p.Channel
	case 2:
		return p.Category
	}
	return ""
}

// probe is one of the subjects that a request answers to.
type probe struct {
	hash uint32
	at   uint32 // a position in Query.Roles or Index.groups
	kind record.SubjectKind
	// level orders subjects, the winner lowest. Groups of one priority share one.
	level uint32
}

// probes appends the subjects of req that may have rules, in winning order. One
// probe stands for all the groups, as there may be a hundred.
func (ix *Index) probes(out []probe, req *Query, groups GroupSet) []probe {
	add := func(hash uint32, kind record.SubjectKind, at, level int) {
		if ix.filter.mayHave(hash) {
			out = append(out, probe{hash, uint32(at), kind, uint32(level)})
		}
	}
	const firstRole = 1 + record.MaxGroups
	last := firstRole + len(req.Roles) + 1
	if req.User == "" {
		add(hashKind(record.SubjectGuild), record.SubjectGuild, 0, 0)
	} else {
		add(hashSubject(record.SubjectUser, req.User), record.SubjectUser, 0, 0)
		if groups != (GroupSet{}) {
			out = append(out, probe{hash: groupOffset, kind: record.SubjectGroup})
		}
		for at, role := range req.Roles {
			add(hashSubject(record.SubjectRole, role), record.SubjectRole, at, firstRole+at)
		}
		if ix.namesGuilds && req.Guild != "" {
			add(hashSubject(record.SubjectGuildMembers, req.Guild), record.SubjectGuildMembers, 0, last-1)
		}
		add(hashKind(record.SubjectEveryone), record.SubjectEveryone, 0, last)
	}
	add(hashKind(record.SubjectAnyone), record.SubjectAnyone, 0, last+1)
	return out
}

// Rank is how well a rule fits a request, the best fit lowest.
type Rank struct{ Node, Place, Subject int }

// Search offers accept the position of each rule whose node, place and subject
// fit req, in winning order, and returns the winner among those accepted, or -1.
// It stops as soon as no other rule could win.
func (ix *Index) Search(c Chain, req *Query, groups GroupSet, accept func(at int, fit Rank) bool) int {
	if len(ix.rules) == 0 {
		return -1
	}
	// The probes and the hashes of the places are worked out when first needed.
	var probeSpace [8]probe
	var probes []probe
	places := [...]uint32{3: placeOffset}
	var at spot
	for n := range c {
		node := &c[n]
		if !ix.filter.mayHave(node.hash) {
			continue
		}
		for level := range places {
			place := req.Place.at(level)
			if places[level] == 0 {
				if place == "" {
					continue
				}
				places[level] = hashPlace(place)
			}
			hash := node.hash + places[level]
			if !ix.filter.mayHave(hash) {
				continue
			}
			if probes == nil {
				probes = ix.probes(probeSpace[:0], req, groups)
			}
			at.node, at.place, at.hash, at.fit.Node, at.fit.Place = node.Name, place, hash, n, level
			if winner := ix.searchSpot(&at, req, probes, groups, accept); winner >= 0 {
				return winner
			}
		}
	}
	return -1
}

// spot is one node in one place.
type spot struct {
	node, place string
	hash        uint32
	fit         Rank
}

func (ix *Index) searchSpot(s *spot, req *Query, probes []probe, groups GroupSet, accept func(int, Rank) bool) int {
	for _, p := range probes {
		if !ix.filter.mayHave(s.hash + p.hash) {
			continue
		}
		var winner int
		if p.kind == record.SubjectGroup {
			winner = ix.searchGroups(s, req, groups, accept)
		} else {
			winner = ix.searchSubject(s, req, p, accept)
		}
		if winner >= 0 {
			return winner
		}
	}
	return -1
}

func (ix *Index) searchGroups(s *spot, req *Query, groups GroupSet, accept func(int, Rank) bool) int {
	winner := -1
	for i, set := range groups {
		for ; set != 0; set &= set - 1 {
			at := i*64 + bits.TrailingZeros64(set)
			p := probe{ix.groups[at].hash, uint32(at), record.SubjectGroup, 1 + uint32(ix.groups[at].level)}
			if winner >= 0 && int(p.level) != s.fit.Subject {
				return winner
			}
			if !ix.filter.mayHave(s.hash + p.hash) {
				continue
			}
			if found := ix.searchSubject(s, req, p, accept); found >= 0 {
				winner = ix.better(winner, found)
			}
		}
	}
	return winner
}

// searchSubject returns the first of one subject's rules at a spot that is accepted.
func (ix *Index) searchSubject(s *spot, req *Query, p probe, accept func(int, Rank) bool) int {
	s.fit.Subject = int(p.level)
	first := ix.find(s, req, p)
	for at := first; at >= 0 && at < len(ix.rules) && ix.rules[at].isBeside(&ix.rules[first]); at++ {
		if accept(at, s.fit) {
			return at
		}
	}
	return -1
}

func (ix *Index) better(winner, challenger int) int {
	if winner >= 0 {
		if order, _ := record.BreakTie(ix.Rule(winner), ix.Rule(challenger)); order <= 0 {
			return winner
		}
	}
	return challenger
}

// find returns the position of the first rule for a subject at a spot, or -1.
func (ix *Index) find(s *spot, req *Query, p probe) int {
	hash, mask := s.hash+p.hash, len(ix.slots)-1
	for slot := int(hash) & mask; ix.slots[slot] != 0; slot = (slot + 1) & mask {
		at := int(ix.slots[slot]) - 1
		if r := &ix.rules[at]; r.hash == hash && r.kind == p.kind &&
			ix.symbol(r.node) == s.node && ix.symbol(r.place) == s.place && ix.symbol(r.subject) == ix.subjectID(req, p) {
			return at
		}
	}
	return -1
}

func (ix *Index) subjectID(req *Query, p probe) string {
	switch p.kind {
	case record.SubjectUser:
		return req.User
	case record.SubjectRole:
		return req.Roles[p.at]
	case record.SubjectGroup:
		return ix.groups[p.at].Name
	case record.SubjectGuildMembers:
		return req.Guild
	}
	return ""
}
