// Package pass keeps the editor's links and sessions, in the bucket of their guild.
// The store holds only the hashes of their secrets, so a backup lets nobody in.
package pass

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"slices"
	"time"

	"github.com/usher-bot/usher/builtin/internal/editor/draft"
	"github.com/usher-bot/usher/storage"
)

const (
	// LinkLife is how long a link works, if it is not used.
	LinkLife = 10 * time.Minute
	// SessionLife is how long a session lasts, used or not.
	SessionLife = 8 * time.Hour
	// MostEach is how many links, and how many sessions, a member has in a guild.
	// One more ends their oldest.
	MostEach = 5

	prefix   = "editor/"
	links    = prefix + "link/"
	sessions = prefix + "session/"
)

// ErrUnknown means that a secret opens nothing: it is wrong, spent or too old.
var ErrUnknown = errors.New("no such link or session")

// Pass is a link, or the session that came of it.
type Pass struct {
	User string `json:"user"`
	// Bot is the name of the bot that was asked, which a rule's conditions may name.
	Bot string `json:"bot"`
	// Locale is the language of the member's client, if they used a slash command.
	Locale string `json:"locale,omitzero"`
	// Operator is set if the console's operator asked.
	Operator bool        `json:"operator,omitzero"`
	Until    time.Time   `json:"until"`
	Draft    draft.Draft `json:"draft,omitzero"`
}

// Book holds the passes of one guild, as of one moment.
type Book struct {
	Bucket storage.Bucket
	Now    time.Time
}

// NewLink returns the secret of a new link.
func (b Book) NewLink(ctx context.Context, p Pass) (string, error) {
	secret := rand.Text()
	p.Until = b.Now.Add(LinkLife)
	return secret, b.Bucket.Update(ctx, func(tx storage.Tx) error { return b.add(tx, links, secret, p) })
}

// Spend ends a link, and returns the secret of a session in its place.
func (b Book) Spend(ctx context.Context, link string) (string, error) {
	// A guess must not make the guild's writers wait.
	if _, err := b.view(ctx, key(links, link)); err != nil {
		return "", err
	}
	secret := rand.Text()
	return secret, b.Bucket.Update(ctx, func(tx storage.Tx) error {
		p, err := b.get(tx, key(links, link))
		if err != nil {
			return err
		}
		p.Until = b.Now.Add(SessionLife)
		return errors.Join(tx.Delete(key(links, link)), b.add(tx, sessions, secret, p))
	})
}

// Session returns the session that a secret opens.
func (b Book) Session(ctx context.Context, secret string) (Pass, error) {
	return b.view(ctx, key(sessions, secret))
}

// Edit replaces the draft of a session. The function may be called more than once.
func (b Book) Edit(ctx context.Context, secret string, edit func(draft.Draft) (draft.Draft, error)) error {
	return b.Bucket.Update(ctx, func(tx storage.Tx) error {
		p, err := b.get(tx, key(sessions, secret))
		if err != nil {
			return err
		}
		if p.Draft, err = edit(p.Draft); err != nil {
			return err
		}
		return storage.Put(tx, key(sessions, secret), p)
	})
}

// End ends one session.
func (b Book) End(ctx context.Context, secret string) error {
	return b.Bucket.Update(ctx, func(tx storage.Tx) error { return tx.Delete(key(sessions, secret)) })
}

// EndAll ends every link and session of a user.
func (b Book) EndAll(ctx context.Context, user string) error {
	return b.Bucket.Update(ctx, func(tx storage.Tx) error { return b.prune(tx, prefix, user, 0) })
}

func (b Book) add(tx storage.Tx, kind, secret string, p Pass) error {
	return errors.Join(b.prune(tx, kind, p.User, MostEach-1), storage.Put(tx, key(kind, secret), p))
}

// prune deletes the passes that have ended, and all but the newest few of one user.
func (b Book) prune(tx storage.Tx, kind, user string, keep int) error {
	type held struct {
		key   string
		until time.Time
	}
	var ended, own []held
	err := tx.Scan(kind, func(key string, value []byte) error {
		if p, err := b.decode(value); err != nil {
			ended = append(ended, held{key: key})
		} else if p.User == user {
			own = append(own, held{key, p.Until})
		}
		return nil
	})
	slices.SortFunc(own, func(a, b held) int { return b.until.Compare(a.until) })
	for _, h := range append(ended, own[min(keep, len(own)):]...) {
		err = errors.Join(err, tx.Delete(h.key))
	}
	return err
}

func (b Book) view(ctx context.Context, key string) (p Pass, err error) {
	err = b.Bucket.View(ctx, func(r storage.Reader) (err error) {
		p, err = b.get(r, key)
		return err
	})
	return p, err
}

func (b Book) get(r storage.Reader, key string) (Pass, error) {
	value, err := r.Get(key)
	switch {
	case errors.Is(err, storage.ErrNotFound):
		return Pass{}, ErrUnknown
	case err != nil:
		return Pass{}, err
	}
	return b.decode(value)
}

func (b Book) decode(value []byte) (p Pass, err error) {
	if json.Unmarshal(value, &p) != nil || !b.Now.Before(p.Until) {
		return Pass{}, ErrUnknown
	}
	return p, nil
}

func key(kind, secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return kind + hex.EncodeToString(sum[:])
}
