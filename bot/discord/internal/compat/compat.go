// Package compat rewrites JSON from Discord that discordgo cannot decode.
package compat

import (
	"bytes"
	"encoding/json"
	"slices"

	"github.com/bwmarrin/discordgo"
)

// Mend returns data without the components that discordgo does not know, any one
// of which fails the whole message, and with numeric application IDs as strings.
// A modal's label becomes a row, so that what was typed into it is kept.
// Data that needs none of this, or is not JSON, is returned as it is.
func Mend(data []byte) []byte {
	if !bytes.Contains(data, []byte(`"components"`)) && !bytes.Contains(data, []byte(`"application_id"`)) {
		return data
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	var tree any
	if decoder.Decode(&tree) != nil || !mend(tree) {
		return data
	}
	mended, err := json.Marshal(tree)
	if err != nil {
		return data
	}
	return mended
}

// Decode fills one of discordgo's types, mending the data only if that fails.
func Decode[T any](data []byte) (*T, error) {
	value := new(T)
	if json.Unmarshal(data, value) == nil {
		return value, nil
	}
	value = new(T)
	return value, json.Unmarshal(Mend(data), value)
}

func mend(node any) (changed bool) {
	switch node := node.(type) {
	case []any:
		for _, item := range node {
			changed = mend(item) || changed
		}
	case map[string]any:
		if id, ok := node["application_id"].(json.Number); ok {
			node["application_id"], changed = id.String(), true
		}
		if components, ok := node["components"].([]any); ok && slices.ContainsFunc(components, unknownComponent) {
			for i := range components {
				components[i] = labelAsRow(components[i])
			}
			node["components"], changed = slices.DeleteFunc(components, unknownComponent), true
		}
		for _, value := range node {
			changed = mend(value) || changed
		}
	}
	return changed
}

func labelAsRow(node any) any {
	const row, label = json.Number("1"), json.Number("18")
	if component, _ := node.(map[string]any); component["type"] == label && component["component"] != nil {
		return map[string]any{"type": row, "components": []any{component["component"]}}
	}
	return node
}

func unknownComponent(node any) bool {
	component, _ := node.(map[string]any)
	number, _ := component["type"].(json.Number)
	kind, err := number.Int64()
	return err != nil || kind < int64(discordgo.ActionsRowComponent) || kind > int64(discordgo.ChannelSelectMenuComponent)
}
