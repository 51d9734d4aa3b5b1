package fakediscord

import (
	"errors"
	"fmt"
	"slices"
)

// slashInput plays Discord's client, which lets a user enter only what a
// command's or component's definition allows.
type slashInput struct {
	user     *User
	channel  *Channel
	args     Args
	resolved map[string]object
	focus    int
}

func (in *slashInput) options(defined []Option, path []string) ([]object, error) {
	if len(path) == 0 {
		return in.parameters(defined)
	}
	for _, o := range defined {
		if o.nests() && o.Name == path[0] {
			inner, err := in.options(o.Options, path[1:])
			return []object{{"name": o.Name, "type": o.Type, "options": inner}}, err
		}
	}
	return nil, fmt.Errorf("no subcommand %q", path[0])
}

func (in *slashInput) parameters(defined []Option) ([]object, error) {
	options, missing := []object{}, ""
	for _, o := range defined {
		arg, given := in.args[o.Name]
		switch {
		case o.nests():
			return nil, errors.New("a subcommand is needed")
		case given:
			value, ok := in.value(o, arg)
			if !ok || !o.offers(value) {
				return nil, fmt.Errorf("option %+v does not take %T %[2]v", o, arg)
			}
			options = append(options, object{"name": o.Name, "type": o.Type, "value": value})
			if _, typing := arg.(Typing); typing {
				options[len(options)-1]["focused"], in.focus = true, o.Type
			}
		case o.Required:
			missing = o.Name
		}
	}
	if len(options) < len(in.args) {
		return nil, fmt.Errorf("the options are %q, not %v", each(defined, func(o Option) string { return o.Name }), in.args)
	}
	if missing != "" && in.focus == 0 {
		return nil, fmt.Errorf("option %q is required", missing)
	}
	return options, nil
}

func (in *slashInput) value(o Option, arg any) (value any, fits bool) {
	switch v := arg.(type) {
	case Typing:
		return string(v), o.Autocomplete
	case string:
		return v, o.Type == stringOption
	case int:
		return float64(v), o.Type == integerOption || o.Type == numberOption
	case float64:
		return v, o.Type == numberOption
	case bool:
		return v, o.Type == booleanOption
	case *User:
		if g := in.channel.Guild; g != nil && g.members[v] != nil {
			in.resolve("members", v.ID, g.members[v].json().without("user", "deaf", "mute").with("permissions", in.channel.permissionsOf(v)))
		}
		return in.resolve("users", v.ID, v.json()), o.Type == userOption || o.Type == mentionableOption
	case *Role:
		return in.resolve("roles", v.ID, v.json()), o.Type == roleOption || o.Type == mentionableOption
	case *Channel:
		partial := v.json().without("permission_overwrites").with("permissions", v.permissionsOf(in.user))
		return in.resolve("channels", v.ID, partial), o.Type == channelOption && (o.ChannelTypes == nil || slices.Contains(o.ChannelTypes, int(v.Kind)))
	case File:
		v = in.user.server.upload(v)
		return in.resolve("attachments", v.id, in.user.server.fileJSON(v)), o.Type == attachmentOption
	}
	return nil, false
}

func (in *slashInput) resolve(kind, id string, value object) string {
	if in.resolved[kind] == nil {
		in.resolved[kind] = object{}
	}
	in.resolved[kind][id] = value
	return id
}

// attach adds what was resolved, if anything, to an interaction's data.
func (in *slashInput) attach(data object) object {
	if len(in.resolved) > 0 {
		data["resolved"] = in.resolved
	}
	return data
}

// offers reports whether the value is among the option's choices and within its bounds.
func (o Option) offers(value any) bool {
	if n, ok := value.(float64); ok && (o.MinValue != nil && n < *o.MinValue || o.MaxValue != nil && n > *o.MaxValue) {
		return false
	}
	return len(o.Choices) == 0 || slices.ContainsFunc(o.Choices, func(c Choice) bool { return c.Value == value })
}
