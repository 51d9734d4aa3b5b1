package slash

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"slices"

	"github.com/usher-bot/usher/bot/discord/internal/rest"
)

// Register makes the application's slash commands those given, and reports
// whether that took a write. Commands of other types are kept as they are.
func Register(ctx context.Context, api *rest.Client, applicationID string, wanted []Definition) (wrote bool, err error) {
	path := "applications/" + applicationID + "/commands"
	// Without the query, the commands that are kept would lose their translations.
	registered, err := rest.Get[[]json.RawMessage](ctx, api, path+"?with_localizations=true")
	if err != nil {
		return false, err
	}
	var current []Definition
	body := []any{}
	foreign := false
	for _, raw := range registered {
		var d Definition
		err := json.Unmarshal(raw, &d)
		if d.Type > chatInput {
			body = append(body, raw)
			continue
		}
		d.Type = chatInput
		current, foreign = append(current, d), foreign || err != nil
	}
	if !foreign && bytes.Equal(canonical(current), canonical(wanted)) {
		return false, nil
	}
	for _, d := range wanted {
		body = append(body, d)
	}
	return true, api.Do(ctx, rest.Request{Method: http.MethodPut, Path: path, Body: body}, nil)
}

// canonical is equal for two lists of commands that differ only in order.
func canonical(definitions []Definition) []byte {
	sorted := slices.SortedFunc(slices.Values(definitions), func(a, b Definition) int { return cmp.Compare(a.Name, b.Name) })
	for i := range sorted {
		sorted[i].Contexts = slices.Sorted(slices.Values(sorted[i].Contexts))
	}
	data, _ := json.Marshal(sorted) // a Definition holds nothing that cannot be encoded
	return data
}
