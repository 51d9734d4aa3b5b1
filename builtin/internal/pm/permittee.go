package pm

import (
	"cmp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// permittee is whom the permission command is about: a subject, the guild whose
// rules hold it, and the kind of chat that it is limited to.
type permittee struct {
	typed   string
	guildID string // empty for the global rules
	subject permissions.Subject
	chat    string // empty for any
	// answer, if set, takes the place of the command.
	answer string
}

func (p *permittee) ParseArg(c *framework.Context, text string) error {
	id := strings.ToLower(norm.NFKC.String(target.Plain(text)))
	if p.answer = answerFor(c, id); p.answer != "" {
		return nil
	}
	if user, ok := strings.CutPrefix(id, "<@"); ok && c.GuildID != "" {
		id = "m" + c.GuildID + "." + strings.Trim(user, "!>")
	}
	parsed, ok := parsePermittee(id)
	if !ok {
		here := cmp.Or(c.GuildID, "123")
		return framework.UserErrorf("%s is not a permittee. Write a mention or %s for one member, or %s for all.",
			framework.Code(text), framework.Code("m"+here+".<user ID>"), framework.Code("m"+here+".*"))
	}
	*p = parsed
	p.typed = id
	return nil
}

// answerFor explains a form that is understood, but that can have no grants.
func answerFor(c *framework.Context, id string) string {
	switch {
	case id == "console":
		return c.T("`console` is the operator, who already holds everything.")
	case strings.HasPrefix(id, "<@&"):
		return c.T("A role is not a permittee. %s makes rules for roles.", framework.Code(c.Prefix()+"pm add"))
	case strings.HasPrefix(id, "t"):
		if chat, ok := parsePermittee("m" + id[1:]); ok {
			return c.T("Discord has no temporary chats. For DMs, use %s.", framework.Code("f"+cmp.Or(chat.subject.ID, "*")))
		}
	}
	return ""
}

func parsePermittee(id string) (permittee, bool) {
	if id == "" {
		return permittee{}, false
	}
	switch form, rest := id[0], id[1:]; {
	case id == "*":
		return permittee{subject: permissions.Subject{Kind: permissions.SubjectAnyone}}, true
	case id == "m*":
		return permittee{chat: "guild"}, true
	case id == "g*":
		return permittee{subject: permissions.Subject{Kind: permissions.SubjectGuild}}, true
	case form == 'g':
		return permittee{guildID: rest, subject: permissions.Subject{Kind: permissions.SubjectGuild}}, target.IsID(rest)
	case form == 'm':
		guildID, user, _ := strings.Cut(rest, ".")
		subject, ok := userOrEveryone(user)
		return permittee{guildID: guildID, subject: subject}, ok && target.IsID(guildID)
	case form == 'u':
		subject, ok := userOrEveryone(rest)
		return permittee{subject: subject}, ok
	case form == 'f':
		subject, ok := userOrEveryone(rest)
		return permittee{subject: subject, chat: "dm"}, ok
	}
	return permittee{}, false
}

func userOrEveryone(id string) (permissions.Subject, bool) {
	if id == "*" {
		return permissions.Subject{}, true
	}
	return permissions.Subject{Kind: permissions.SubjectUser, ID: id}, target.IsID(id)
}

// when returns the conditions of the permittee's own rules.
func (p permittee) when() map[string]string {
	if p.chat == "" {
		return nil
	}
	return map[string]string{"chat": p.chat}
}

// namedPermittee is the first argument of a command, and says which rules it is about.
type namedPermittee struct {
	Permittee permittee `arg:"permittee" help:"m<server>.<user>, m<server>.* or g<server>; bot owners have more"`
}

func (a namedPermittee) aim(c *call) (*target.Target, error) {
	p := a.Permittee
	if p.answer != "" {
		return nil, framework.UserErrorf("%s", p.answer)
	}
	if !c.IsOwner() && (p.guildID == "" || p.guildID != c.GuildID) {
		return nil, framework.UserErrorf("Only bot owners may name %s, which reaches beyond this server.", framework.Code(p.typed))
	}
	t := target.In(c.Context, c.host, p.guildID)
	if p.subject.Kind != permissions.SubjectUser {
		return t, nil
	}
	_, err := t.FindID(p.subject.ID, permissions.SubjectUser)
	return t, err
}
