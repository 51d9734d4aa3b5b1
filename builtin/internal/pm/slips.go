package pm

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
)

// placeArg is a place that a subject must follow. It notices a subject in its
// stead while the arguments are read, or the answer would be that the last is missing.
type placeArg string

func (p *placeArg) ParseArg(_ *framework.Context, text string) error {
	if isMention(text, "<@") || text == "@everyone" || text == "所有人" {
		return framework.UserErrorf("Say where before who: a channel, or `*` for everywhere.")
	}
	*p = placeArg(text)
	return nil
}

func isMention(text, opening string) bool {
	id, ok := strings.CutPrefix(text, opening)
	return ok && target.IsID(strings.Trim(id, "!&>"))
}

// whoArg is a subject that allow or deny must follow.
type whoArg string

func (w *whoArg) ParseArg(c *framework.Context, text string) error {
	isValue := slices.Contains([]string{allow, "deny", "允许", "拒绝"}, strings.ToLower(text))
	if guild, ok := c.Bot.Adapter().Guild(c.GuildID); ok && isValue {
		isValue = !slices.ContainsFunc(guild.Roles, func(role framework.Role) bool { return strings.EqualFold(role.Name, text) })
	}
	if isValue || isMention(text, "<#") {
		return framework.UserErrorf("After the place, say who: a role, a user, or `*` for everyone.")
	}
	*w = whoArg(text)
	return nil
}
