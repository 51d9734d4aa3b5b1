package target

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// Plain undoes what people do to keep a chat from reading text as Markdown:
// backticks around it, and a backslash before * or _.
func Plain(text string) string {
	return strings.NewReplacer(`\*`, "*", `\_`, "_").Replace(strings.Trim(text, "`"))
}

// FindPlace returns the ID of the place that text names, or "" for *. Unless a
// channel has that name, "everywhere" and "here" mean what they say.
func (t *Target) FindPlace(text string) (string, error) {
	plain := norm.NFKC.String(Plain(text))
	if plain == "*" {
		return "", nil
	}
	id, _ := between(plain, "<#", ">")
	guild := t.directory.guild
	if guild == nil {
		if IsID(id) {
			return id, nil
		}
		return "", framework.UserErrorf("I cannot look up channels there. Give an ID or `*` in place of %s.", framework.Code(text))
	}
	channel, err := t.Bot.FindChannel(t.c, guild.ID, Plain(text))
	if err == nil {
		t.directory.remember(channel)
		return channel.ID, nil
	}
	if errors.Is(err, framework.ErrNotFound) {
		switch word := strings.ToLower(plain); {
		case word == "everywhere":
			return "", nil
		case word == "here" && t.mentions() && t.c.Message.ChannelID != framework.ConsoleChannel:
			return t.FindPlace(t.c.Message.ChannelID)
		case id == plain && !IsID(id) && !strings.HasPrefix(plain, "#"):
			err = framework.UserErrorf("%w For everywhere, write `*`.", err)
		}
	}
	rules, rulesErr := t.host.Permissions().Rules(t.c, t.Scope)
	if id != "" && slices.ContainsFunc(rules, func(r permissions.Rule) bool { return r.Place == id }) {
		return id, nil
	}
	return "", cmp.Or(rulesErr, err)
}

// FindSubject returns whom text names: everyone, a group, a role or a user.
func (t *Target) FindSubject(text string) (permissions.Subject, error) {
	plain := norm.NFKC.String(Plain(text))
	kind, name, _ := strings.Cut(plain, ":")
	switch kind = strings.ToLower(kind); {
	case plain == "*" || strings.EqualFold(plain, "@everyone"):
		return permissions.Subject{}, nil
	case kind == "group" && name != "":
		return t.findGroup(name)
	case kind == "role" && IsID(name):
		return t.FindID(name, permissions.SubjectRole)
	case kind == "user" && IsID(name):
		return t.FindID(name, permissions.SubjectUser)
	}
	if id, ok := between(plain, "<@&", ">"); ok {
		return t.FindID(id, permissions.SubjectRole)
	}
	if id, ok := between(plain, "<@", ">"); ok {
		return t.FindID(strings.TrimPrefix(id, "!"), permissions.SubjectUser)
	}
	if !IsID(plain) {
		return t.findName(Plain(text))
	}
	// An ID goes before a name, or a role could be named so as to pass for a user.
	subject, err := t.FindID(plain, permissions.SubjectRole, permissions.SubjectUser)
	if errors.Is(err, errUnknownID) && t.directory.guild != nil {
		if named, nameErr := t.findName(plain); !errors.Is(nameErr, framework.ErrNotFound) {
			return named, nameErr
		}
	}
	return subject, err
}

func (t *Target) findGroup(name string) (permissions.Subject, error) {
	group, err := t.host.Permissions().Group(t.c, t.Scope, name)
	if err != nil || group.Name == permissions.EveryoneGroup {
		return permissions.Subject{}, err
	}
	return permissions.Subject{Kind: permissions.SubjectGroup, ID: group.Name}, nil
}

func (t *Target) findName(name string) (permissions.Subject, error) {
	guild := t.directory.guild
	if guild == nil {
		return permissions.Subject{}, framework.UserErrorf(
			"I cannot look up names there. Write `user:ID`, `role:ID` or `*` in place of %s.", framework.Code(name))
	}
	role, err := guild.FindRole(name)
	if !errors.Is(err, framework.ErrNotFound) {
		return t.role(role.ID), err
	}
	if member, err := t.Bot.FindMember(t.c, guild.ID, name); !errors.Is(err, framework.ErrNotFound) {
		return permissions.Subject{Kind: permissions.SubjectUser, ID: member.ID}, err
	}
	advice := "For a member, give a mention or an ID."
	if group, err := t.host.Permissions().Group(t.c, t.Scope, name); err == nil {
		advice = "For the group, write " + framework.Code("group:"+group.Name) + "."
	}
	return permissions.Subject{}, framework.UserErrorf("%w %s", err, advice)
}

var errUnknownID = errors.New("has the ID")

// FindID returns the subject of one of the kinds that has the ID: one that the
// platform knows, or one that is gone but that a rule or group still names.
func (t *Target) FindID(id string, kinds ...permissions.SubjectKind) (permissions.Subject, error) {
	role, user := t.role(id), permissions.Subject{Kind: permissions.SubjectUser, ID: id}
	mayBeRole, mayBeUser := slices.Contains(kinds, permissions.SubjectRole), slices.Contains(kinds, permissions.SubjectUser)
	unseen := !t.Global() && t.Guild == nil && len(kinds) == 1 && IsID(id)
	if _, known := t.directory.roles[id]; mayBeRole && (known || unseen) {
		return role, nil
	}
	if mayBeUser && unseen {
		return user, nil
	}
	named, err := t.namedSubjects()
	switch {
	case err != nil:
		return user, err
	case mayBeRole && named[role]:
		return role, nil
	case mayBeUser && named[user]:
		return user, nil
	case !mayBeUser:
		return role, framework.UserErrorf("No role here %w %s.", errUnknownID, framework.Code(id))
	}
	member, err := t.member(id)
	switch user.ID = member.ID; {
	case !errors.Is(err, framework.ErrNotFound):
		return user, err
	case !mayBeRole:
		return user, framework.UserErrorf("No member here %w %s.", errUnknownID, framework.Code(id))
	case !t.Global() && t.Guild == nil:
		return user, framework.UserErrorf("I cannot see who %w %s there. Write `role:ID` or `user:ID`.", errUnknownID, framework.Code(id))
	}
	return user, framework.UserErrorf("No role or member here %w %s.", errUnknownID, framework.Code(id))
}

// member looks among the guild's members or, for a guild that is not served and
// for the global rules, among all the platform's users.
func (t *Target) member(id string) (framework.Member, error) {
	if guild := t.directory.guild; guild != nil {
		member, err := t.Bot.Adapter().Member(t.c, guild.ID, id)
		if !t.Global() || !errors.Is(err, framework.ErrNotFound) {
			return member, err
		}
	}
	return t.Bot.Adapter().Member(t.c, "", id)
}

// role returns everyone for the role that has the guild's own ID.
func (t *Target) role(id string) permissions.Subject {
	if guild := t.directory.guild; !t.Global() && id == t.Scope.Guild || guild != nil && id == guild.ID {
		return permissions.Subject{}
	}
	return permissions.Subject{Kind: permissions.SubjectRole, ID: id}
}

func (t *Target) namedSubjects() (map[permissions.Subject]bool, error) {
	manager, named := t.host.Permissions(), map[permissions.Subject]bool{}
	rules, err := manager.Rules(t.c, t.Scope)
	for _, rule := range rules {
		named[rule.Subject] = true
	}
	if err != nil || t.Global() {
		return named, err
	}
	groups, err := manager.Groups(t.c, t.Scope)
	for _, group := range groups {
		members, err := manager.Members(t.c, t.Scope, group.Name)
		if err != nil {
			return nil, err
		}
		for _, member := range members {
			named[member.Subject] = true
		}
	}
	return named, err
}

// between returns what lies between an opening and a closing, or else the text.
func between(text, opening, closing string) (string, bool) {
	if strings.HasPrefix(text, opening) && strings.HasSuffix(text, closing) {
		return text[len(opening) : len(text)-len(closing)], true
	}
	return text, false
}
