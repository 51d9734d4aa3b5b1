package permissions

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/permissions/internal/plaintext"
	"github.com/usher-bot/usher/permissions/internal/record"
)

type provider func(context.Context, *Request) (string, error)

// Provide adds a key that conditions can use. A check calls fn at most once,
// and only if a rule that could decide asks for the key. If fn fails or panics,
// a deny that asks for the key applies, and an allow does not.
//
// Fn may run while a change to the guild is being judged, so it must not call
// [Manager.Apply]; nor may it check a node whose rules ask for its own key.
func (m *Manager) Provide(key string, fn func(context.Context, *Request) (string, error)) error {
	key = plaintext.Fold(key)
	return m.declare(func(r *registry) error {
		switch {
		case !isKey(key):
			return fmt.Errorf("%q cannot be the key of a condition: use one word without =", key)
		case fn == nil:
			return fmt.Errorf("the provider of the condition %q is nil", key)
		case r.provides(key):
			return fmt.Errorf("the condition %q is already provided: choose another key", key)
		}
		r.providers[key] = fn
		return nil
	})
}

// Provides reports whether a condition's key is built in or has a provider. Ask it
// before acting for good on a deny, which also applies when its provider is missing.
func (m *Manager) Provides(key string) bool { return m.registry.Load().provides(plaintext.Fold(key)) }

func (r *registry) conditions() []string {
	keys := slices.AppendSeq([]string{record.ChatKey, record.BotKey}, maps.Keys(r.providers))
	slices.Sort(keys)
	return keys
}

func (r *registry) provides(key string) bool {
	return key == record.ChatKey || key == record.BotKey || r.providers[key] != nil
}

func parseConditions(given map[string]string) (record.Pairs, *Error) {
	if len(given) == 0 {
		return "", nil
	}
	folded := make(map[string]string, len(given))
	for key, value := range given {
		folded[key] = plaintext.Fold(value)
	}
	when, err := parsePairs(folded, conditionFaults())
	if chat, ok := when.Get(record.ChatKey); ok && chat != "guild" && chat != "dm" {
		return "", fail(ErrInvalid, "the condition chat is guild or dm, not %s", typed(chat))
	}
	return when, err
}

// moment is the time and the facts of one check, each found out when it is
// first needed.
type moment struct {
	clock func() time.Time // nil once now is known
	now   record.Instant
	// A supposing moment calls no provider, and takes supposed to hold.
	supposing bool
	supposed  record.Pairs
	// pastBroadBlocks leaves out the blocks that are for everyone.
	pastBroadBlocks bool
	facts           []fact
	err             error // the first failure of a provider that this check asked
}

type fact struct {
	key, value string
	err        error
}

func (m *moment) isBefore(end record.Instant) bool { return end == record.Never || m.time() < end }

func (m *moment) time() record.Instant {
	if m.clock != nil {
		m.now, m.clock = record.Instant(m.clock().UnixMilli()), nil
	}
	return m.now
}

// meets reports whether a rule with these conditions applies. A condition that
// cannot be told counts against the user.
func (m *moment) meets(ctx context.Context, r *registry, req *Request, when record.Pairs, allow bool) bool {
	// The built-in keys go first, as they may spare a provider its call.
	for _, builtIn := range [...]bool{true, false} {
		for key, wanted := range when.All() {
			if builtIn != (key == record.ChatKey || key == record.BotKey) {
				continue
			}
			if met, known := m.test(ctx, r, req, key, wanted); !met && (known || allow) {
				return false
			}
		}
	}
	return true
}

func (m *moment) test(ctx context.Context, r *registry, req *Request, key, wanted string) (met, known bool) {
	if key == record.ChatKey {
		return (wanted == "dm") == (req.Scope.Guild == ""), true
	}
	if value, ok := m.supposed.Get(key); ok {
		return value == wanted, true
	}
	switch {
	case key == record.BotKey:
		return req.Bot == wanted || strings.EqualFold(req.Bot, wanted), true
	case r.providers[key] == nil:
		return false, false
	case m.supposing:
		return false, true
	}
	f := m.learn(ctx, r.providers[key], req, key)
	if f.err != nil {
		m.err = cmp.Or(m.err, f.err)
		return false, false
	}
	return f.value == wanted, true
}

func (m *moment) learn(ctx context.Context, fn provider, req *Request, key string) fact {
	for _, f := range m.facts {
		if f.key == key {
			return f
		}
	}
	value, err := fn.call(ctx, req.clone())
	if err != nil {
		err = fmt.Errorf("the provider of the condition %q: %w", key, err)
	}
	f := fact{key, plaintext.Fold(value), err}
	m.facts = append(m.facts, f)
	return f
}

func (fn provider) call(ctx context.Context, req *Request) (value string, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return fn(ctx, req)
}
