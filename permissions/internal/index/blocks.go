package index

import "github.com/usher-bot/usher/permissions/internal/record"

func (ix *Index) noteBlock(r record.Rule) {
	ix.hasBlocks = true
	switch {
	case r.Subject.Kind == record.SubjectUser:
		ix.filter.add(hashText(r.Subject.ID) + blockOffset)
	case r.Place != "":
		ix.placeBlocks = true
		ix.filter.add(hashText(r.Place) + blockOffset)
	default:
		ix.wideBlocks = true
	}
}

// MayBlock is false if no block can fit, which spares most checks a second search.
func (ix *Index) MayBlock(user string, place *Place) bool {
	marked := func(id string) bool { return id != "" && ix.filter.mayHave(hashText(id)+blockOffset) }
	return ix.hasBlocks && (ix.wideBlocks || marked(user) ||
		ix.placeBlocks && (marked(place.Thread) || marked(place.Channel) || marked(place.Category)))
}
