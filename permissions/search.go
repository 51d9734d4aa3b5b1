package permissions

import "math/bits"

// groupSet is a set of positions in index.groups.
type groupSet [(maxGroupsInAll + 63) / 64]uint64

// hasAdmin relies on the admin group being first.
func (s groupSet) hasAdmin() bool { return s[0]&1 != 0 }

func (s groupSet) has(group int) bool { return s[group/64]&(1<<(group%64)) != 0 }

func (s *groupSet) add(group int) { s[group/64] |= 1 << (group % 64) }

// eachSeat calls visit for the memberships of the user and of their roles.
func (ix *index) eachSeat(req *Request, visit func(seat)) {
	if len(ix.seats) == 0 || req.User == "" {
		return
	}
	for _, s := range ix.seatsOf(SubjectUser, req.User) {
		visit(s)
	}
	for _, role := range req.Roles {
		for _, s := range ix.seatsOf(SubjectRole, role) {
			visit(s)
		}
	}
}

func (ix *index) seatsOf(kind SubjectKind, id string) []seat {
	if !ix.filter.mayHave(hashSubject(kind, id) + seatOffset) {
		return nil
	}
	return ix.seats[Subject{kind, id}]
}

func (ix *index) groupsOf(req *Request, now *moment) (set groupSet) {
	ix.eachSeat(req, func(s seat) {
		if now.isBefore(s.until) {
			set.add(s.group)
		}
	})
	return set
}

// probe is one of the subjects that a request answers to.
type probe struct {
	hash uint32
	at   uint32 // a position in Request.Roles or index.groups
	kind SubjectKind
	// level orders subjects, the winner lowest. Groups of one priority share one.
	level uint32
}

// probes appends the subjects of req that may have rules, in winning order.
func (ix *index) probes(out []probe, req *Request, groups groupSet) []probe {
	add := func(hash uint32, kind SubjectKind, at, level int) {
		if ix.filter.mayHave(hash) {
			out = append(out, probe{hash, uint32(at), kind, uint32(level)})
		}
	}
	const firstRole = 1 + maxGroupsInAll
	last := firstRole + len(req.Roles)
	if req.User == "" {
		add(hashKind(SubjectGuild), SubjectGuild, 0, 0)
	} else {
		add(hashSubject(SubjectUser, req.User), SubjectUser, 0, 0)
		for i, set := range groups {
			for ; set != 0; set &= set - 1 {
				at := i*64 + bits.TrailingZeros64(set)
				add(ix.groups[at].hash, SubjectGroup, at, 1+int(ix.groups[at].level))
			}
		}
		for at, role := range req.Roles {
			add(hashSubject(SubjectRole, role), SubjectRole, at, firstRole+at)
		}
		add(hashKind(SubjectEveryone), SubjectEveryone, 0, last)
	}
	add(hashKind(SubjectAnyone), SubjectAnyone, 0, last+1)
	return out
}

// rank is how well a rule fits a request, the best fit lowest.
type rank struct{ node, place, subject int }

// search offers accept the position of each rule whose node, place and subject
// fit req, in winning order, and returns the winner among those accepted, or -1.
// It stops as soon as no other rule could win.
func (ix *index) search(c chain, req *Request, groups groupSet, accept func(at int, fit rank) bool) int {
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
			at.node, at.place, at.hash, at.fit.node, at.fit.place = node.name, place, hash, n, level
			if winner := ix.searchSpot(&at, req, probes, accept); winner >= 0 {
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
	fit         rank
}

func (ix *index) searchSpot(s *spot, req *Request, probes []probe, accept func(int, rank) bool) int {
	winner := -1
	for _, p := range probes {
		if winner >= 0 && int(p.level) != s.fit.subject {
			break
		}
		if !ix.filter.mayHave(s.hash + p.hash) {
			continue
		}
		s.fit.subject = int(p.level)
		first := ix.find(s, req, p)
		for at := first; at >= 0 && at < len(ix.rules) && ix.rules[at].isBeside(&ix.rules[first]); at++ {
			if accept(at, s.fit) {
				winner = ix.better(winner, at)
				break
			}
		}
	}
	return winner
}

func (ix *index) better(winner, challenger int) int {
	if winner >= 0 {
		if order, _ := breakTie(ix.rule(winner), ix.rule(challenger)); order <= 0 {
			return winner
		}
	}
	return challenger
}

// find returns the position of the first rule for a subject at a spot, or -1.
func (ix *index) find(s *spot, req *Request, p probe) int {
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

func (ix *index) subjectID(req *Request, p probe) string {
	switch p.kind {
	case SubjectUser:
		return req.User
	case SubjectRole:
		return req.Roles[p.at]
	case SubjectGroup:
		return ix.groups[p.at].Name
	}
	return ""
}
