package slash

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"

	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/storage"
)

// menusKey holds the keys of the right-click commands that Usher has registered.
const menusKey = "menus"

// Registry is the global commands of one application. All the slash commands are
// Usher's, and of the other types those that it has registered.
type Registry struct {
	API           *rest.Client
	ApplicationID string
	// Store remembers which right-click commands are Usher's. Without it, none is removed.
	Store storage.Store
	// Shared says that others may register commands at any time. Each command is then
	// written by itself, as a bulk write erases what came since the list was read.
	Shared bool
}

// Result is what [Registry.Sync] did.
type Result struct {
	Wrote bool
	// LeftOut names the right-click commands for which those of others leave no room.
	LeftOut []string
}

// registered is a command as Discord has it.
type registered struct {
	Definition
	ID  string `json:"id"`
	raw json.RawMessage
}

// Sync makes Usher's commands those given, and writes only what that takes.
func (r Registry) Sync(ctx context.Context, wanted []Definition) (result Result, err error) {
	remembered, err := r.recallMenus(ctx)
	if err != nil {
		return result, err
	}
	own, others, err := r.read(ctx, slices.Concat(remembered, menuKeys(wanted)))
	if err != nil {
		return result, err
	}
	wanted, result.LeftOut = fitBeside(others, wanted)
	stale := slices.DeleteFunc(slices.Clone(own), func(c registered) bool {
		return slices.ContainsFunc(wanted, func(d Definition) bool { return d.key() == c.key() })
	})
	changed := slices.DeleteFunc(slices.Clone(wanted), func(d Definition) bool {
		return slices.ContainsFunc(own, func(c registered) bool { return c.key() == d.key() && bytes.Equal(c.canonical(), d.canonical()) })
	})
	// New menus are noted before the write, and old ones forgotten after it, so that a crash orphans none.
	menus := menuKeys(wanted)
	both := slices.Compact(slices.Sorted(slices.Values(slices.Concat(remembered, menus))))
	if err := r.rememberMenus(ctx, remembered, both); err != nil {
		return result, err
	}
	switch result.Wrote = len(stale)+len(changed) > 0; {
	case r.Shared:
		err = r.writeEach(ctx, stale, changed)
	case result.Wrote:
		err = r.writeAll(ctx, others, wanted)
	}
	if err != nil {
		return result, err
	}
	return result, r.rememberMenus(ctx, both, menus)
}

func (r Registry) path() string { return "applications/" + r.ApplicationID + "/commands" }

func (r Registry) read(ctx context.Context, ownMenus []string) (own, others []registered, err error) {
	// Without the query, Discord leaves out the localizations.
	all, err := rest.Get[[]json.RawMessage](ctx, r.API, r.path()+"?with_localizations=true")
	for _, raw := range all {
		c := registered{raw: raw}
		if json.Unmarshal(raw, &c) != nil {
			c.Description = "" // it has what Usher never writes, and must not pass for unchanged
		}
		if c.Type = max(c.Type, chatInput); c.Type == chatInput || slices.Contains(ownMenus, c.key()) {
			own = append(own, c)
		} else {
			others = append(others, c)
		}
	}
	return own, others, err
}

func (r Registry) writeAll(ctx context.Context, others []registered, wanted []Definition) error {
	body := []any{}
	for _, c := range others {
		body = append(body, c.raw)
	}
	for _, d := range wanted {
		body = append(body, d)
	}
	return r.API.Do(ctx, rest.Request{Method: http.MethodPut, Path: r.path(), Body: body}, nil)
}

// writeEach removes first, to make room. A POST replaces the command of that type and name.
func (r Registry) writeEach(ctx context.Context, stale []registered, changed []Definition) error {
	for _, c := range stale {
		err := r.API.Do(ctx, rest.Request{Method: http.MethodDelete, Path: r.path() + "/" + c.ID}, nil)
		if err != nil && rest.Status(err) != http.StatusNotFound {
			return err
		}
	}
	for _, d := range changed {
		if err := r.API.Do(ctx, rest.Request{Method: http.MethodPost, Path: r.path(), Body: d, Repeatable: true}, nil); err != nil {
			return err
		}
	}
	return nil
}

// fitBeside leaves out the menus that would make Discord refuse the write.
func fitBeside(others []registered, wanted []Definition) (fitting []Definition, leftOut []string) {
	counts := map[int]int{}
	for _, c := range others {
		counts[int(c.Type)]++
	}
	for _, d := range wanted {
		if counts[int(d.Type)]++; d.Type == chatInput || counts[int(d.Type)] <= maxMenus {
			fitting = append(fitting, d)
		} else {
			leftOut = append(leftOut, d.Name)
		}
	}
	return fitting, leftOut
}

// key is unique among an application's commands. It is stored, so its form may not change.
func (d *Definition) key() string { return fmt.Sprintf("%d:%s", int(d.Type), d.Name) }

// canonical is equal for two definitions that differ only in the order of their contexts.
func (d *Definition) canonical() []byte {
	sorted := *d
	sorted.Contexts = slices.Sorted(slices.Values(d.Contexts))
	data, _ := json.Marshal(sorted) // a Definition holds nothing that cannot be encoded
	return data
}

func menuKeys(definitions []Definition) []string {
	var keys []string
	for _, d := range definitions {
		if d.Type != chatInput {
			keys = append(keys, d.key())
		}
	}
	slices.Sort(keys)
	return keys
}

// bucket goes by the application, so that it outlasts a new token.
func (r Registry) bucket() string { return "runtime/discord/" + r.ApplicationID }

func (r Registry) recallMenus(ctx context.Context) (keys []string, err error) {
	if r.Store == nil {
		return nil, nil
	}
	err = r.Store.View(ctx, r.bucket(), func(reader storage.Reader) error {
		data, err := reader.Get(menusKey)
		if errors.Is(err, storage.ErrNotFound) || err == nil && json.Unmarshal(data, &keys) != nil {
			keys, err = nil, nil // so nothing is removed
		}
		return err
	})
	return keys, err
}

func (r Registry) rememberMenus(ctx context.Context, before, keys []string) error {
	if r.Store == nil || slices.Equal(before, keys) {
		return nil
	}
	data, _ := json.Marshal(keys) // strings can be encoded
	return r.Store.Update(ctx, r.bucket(), func(tx storage.Tx) error { return tx.Put(menusKey, data) })
}
