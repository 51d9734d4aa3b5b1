package target

import (
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// WhoWhere is a subject in a place. The zero value is everyone, everywhere.
type WhoWhere struct {
	Who   permissions.Subject
	Place string
}

// FindEither reads a subject and a place that were typed in either order. One that is
// nil is everyone or everywhere. Words that can be read both ways are refused.
func (t *Target) FindEither(first, second *string) (WhoWhere, error) {
	mayKeep, maySwap := !looksLikePlace(first) && !looksLikeWho(second), !looksLikePlace(second) && !looksLikeWho(first)
	switch {
	case !mayKeep && !maySwap:
		return WhoWhere{}, framework.UserErrorf("Give at most one place, and one role, user or group.")
	case !maySwap:
		return t.FindBoth(first, second)
	case !mayKeep:
		return t.FindBoth(second, first)
	}
	asTyped, typedErr := t.FindBoth(first, second)
	switch swapped, swappedErr := t.FindBoth(second, first); {
	case typedErr == nil && swappedErr == nil && asTyped != swapped:
		return WhoWhere{}, framework.UserErrorf("I cannot tell who is meant from where. Mention the role or member with @, or the channel with #.")
	case swappedErr == nil && (typedErr == nil || isUnknown(typedErr)):
		return swapped, nil
	}
	return asTyped, typedErr
}

// FindBoth is [Target.FindEither] for words whose order is known.
func (t *Target) FindBoth(who, place *string) (found WhoWhere, err error) {
	if who != nil {
		if found.Who, err = t.FindSubject(*who); err != nil {
			return found, err
		}
	}
	if place != nil {
		found.Place, err = t.FindPlace(*place)
	}
	return found, err
}

func looksLikePlace(text *string) bool {
	word := folded(text)
	return meansHere(word) || meansEverywhere(word) || hasAnyPrefix(word, "#", "<#", "https://")
}

func looksLikeWho(text *string) bool {
	word := folded(text)
	_, isGroup := CutGroup(word)
	return isGroup || word == "everyone" || meansEveryone(word) || hasAnyPrefix(word, "@", "<@", "role:", "user:", "guild:")
}

func folded(text *string) string {
	if text == nil {
		return ""
	}
	return strings.ToLower(norm.NFKC.String(Plain(*text)))
}

func hasAnyPrefix(text string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(text, prefix) })
}

func isUnknown(err error) bool {
	_, unknown := errors.AsType[unknownID](err)
	return unknown || errors.Is(err, framework.ErrNotFound)
}
