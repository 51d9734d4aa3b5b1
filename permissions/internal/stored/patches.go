package stored

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/usher-bot/usher/permissions/internal/record"
	"github.com/usher-bot/usher/storage"
)

// A change is written as a patch to the records, so that it costs in proportion
// to itself. Each patch earns its own size, or patchCredit bytes if that is
// more. Once they have earned the size of the records, those are written whole
// again. So the rewriting adds only that much to the average change, and a load
// reads at most twice the size of the records.
const patchCredit = 2 << 10

// Records of up to smallRecords bytes are always written whole. Most guilds are
// that small, and a scan for patches would add about half to their load.
const smallRecords = 16 << 10

// The numbers start again after each rewrite, so a scan passes few deleted keys.
func patchKey(n int) string { return fmt.Sprintf("%s%06d", patchPrefix, n) }

func writeRecords(tx storage.Tx, h *Head, c Change) error {
	patch := encodeDiff(nil, record.Compare(c.Before, c.After))
	if h.RecordsBytes > smallRecords && max((h.Patches+1)*patchCredit, h.PatchBytes+len(patch)) < h.RecordsBytes {
		h.Patches++
		h.PatchBytes += len(patch)
		return tx.Put(patchKey(h.Patches), patch)
	}
	for ; h.Patches > 0; h.Patches-- {
		if err := tx.Delete(patchKey(h.Patches)); err != nil {
			return err
		}
	}
	data := encodeRecords(make([]byte, 0, h.RecordsBytes+len(patch)), c.After)
	h.RecordsBytes, h.PatchBytes = len(data), 0
	return tx.Put(recordsKey, data)
}

// applyPatches returns the sorted records rs as the patches leave them.
func applyPatches(r storage.Reader, h Head, rs record.Set) (record.Set, error) {
	d, err := readPatches(r, h)
	if err != nil {
		return record.Set{}, err
	}
	var groupsFit, membersFit, rulesFit bool
	rs.Groups, groupsFit = patched(rs.Groups, d.Removed.Groups, d.Added.Groups, record.CompareGroups)
	rs.Members, membersFit = patched(rs.Members, d.Removed.Members, d.Added.Members, record.CompareMembers)
	rs.Rules, rulesFit = patched(rs.Rules, d.Removed.Rules, d.Added.Rules, record.CompareRules)
	if !groupsFit || !membersFit || !rulesFit {
		return record.Set{}, damaged("a patch")
	}
	return rs, checkSize(rs)
}

// readPatches returns what the patches come to together, sorted.
func readPatches(r storage.Reader, h Head) (d record.Diff, err error) {
	net := map[string]int{} // how much more often each line is added than removed
	count, size := 0, 0
	err = r.Scan(patchPrefix, func(key string, data []byte) error {
		removed, added, ok := splitDiff(string(data))
		if !ok || added != "" && !strings.HasSuffix(added, "\n") {
			return damaged(key)
		}
		for line := range strings.Lines(removed) {
			net[line]--
		}
		for line := range strings.Lines(added) {
			net[line]++
		}
		count, size = count+1, size+len(data)
		return nil
	})
	if err != nil {
		return d, err
	}
	if count != h.Patches || size != h.PatchBytes {
		return d, damaged("a patch")
	}
	var removed, added strings.Builder
	for line, n := range net {
		switch n {
		case 0:
		case -1:
			removed.WriteString(line)
		case 1:
			added.WriteString(line)
		default:
			return d, damaged("a patch")
		}
	}
	var removedErr, addedErr error
	d.Removed, removedErr = decodeRecords(removed.String())
	d.Added, addedErr = decodeRecords(added.String())
	d.Removed.Sort()
	d.Added.Sort()
	return d, errors.Join(removedErr, addedErr)
}

// patched takes removed out of list and puts added in, in place. All three are
// sorted. It reports whether list held all of removed, and no twin of added.
func patched[T comparable](list, removed, added []T, compare func(T, T) int) (_ []T, fits bool) {
	list = slices.DeleteFunc(list, func(item T) bool {
		goes := len(removed) > 0 && item == removed[0]
		if goes {
			removed = removed[1:]
		}
		return goes
	})
	end := len(list) // of the items that are yet to be moved up
	list = append(list, added...)
	for i, item := range slices.Backward(added) {
		at, twin := slices.BinarySearchFunc(list[:end], item, compare)
		if twin {
			return nil, false
		}
		copy(list[at+i+1:], list[at:end])
		list[at+i], end = item, at
	}
	return list, len(removed) == 0
}
