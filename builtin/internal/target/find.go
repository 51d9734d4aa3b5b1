package target

import (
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

// FindSubject returns whom text names: everyone, a group, a role, a user or, in
// the global rules, the members of one guild.
func (t *Target) FindSubject(text string) (permissions.Subject, error) {
	plain := norm.NFKC.String(Plain(text))
	kind, name, _ := strings.Cut(plain, ":")
	group, isGroup := CutGroup(plain)
	switch kind = strings.ToLower(kind); {
	case strings.EqualFold(plain, "@everyone") && t.directory.guild != nil:
		return t.role(t.directory.guild.ID)
	case plain == "*" || strings.EqualFold(plain, "@everyone"):
		return permissions.Subject{}, nil
	case kind == "guild" && IsID(name) && t.Global():
		return permissions.Subject{Kind: permissions.SubjectGuildMembers, ID: name}, nil
	case kind == "guild" && IsID(name):
		return permissions.Subject{}, framework.UserErrorf("%s is for the global rules only. For everyone in this server, write `*`.", framework.Code(plain))
	case isGroup && group != "":
		return t.findGroup(group)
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
	if _, unknown := errors.AsType[unknownID](err); unknown && t.directory.guild != nil {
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
	if err == nil {
		return t.role(role.ID)
	}
	if !errors.Is(err, framework.ErrNotFound) {
		return permissions.Subject{}, err
	}
	if meansEveryone(name) {
		return t.role(guild.ID)
	}
	// Members choose their own names, and must not get what is meant for a group.
	if group, groupErr := t.host.Permissions().Group(t.c, t.Scope, name); groupErr == nil {
		return permissions.Subject{}, framework.UserErrorf("%w For the group, write %s.", err, framework.Code("group:"+group.Name))
	}
	if member, err := t.Bot.FindMember(t.c, guild.ID, name); !errors.Is(err, framework.ErrNotFound) {
		return permissions.Subject{Kind: permissions.SubjectUser, ID: member.ID}, err
	}
	return permissions.Subject{}, framework.UserErrorf("%w For a member, give a mention or an ID.", err)
}

// unknownID marks a refusal of an ID that nothing has.
type unknownID struct{ error }

func (e unknownID) Unwrap() error { return e.error }

// FindID returns the subject of one of the kinds that has the ID: one that the
// platform knows, or one that is gone but that a rule or group still names.
func (t *Target) FindID(id string, kinds ...permissions.SubjectKind) (permissions.Subject, error) {
	role, user := permissions.Subject{Kind: permissions.SubjectRole, ID: id}, permissions.Subject{Kind: permissions.SubjectUser, ID: id}
	mayBeRole, mayBeUser := slices.Contains(kinds, permissions.SubjectRole), slices.Contains(kinds, permissions.SubjectUser)
	unseen := !t.Global() && t.Guild == nil && len(kinds) == 1 && IsID(id)
	if _, known := t.directory.roles[id]; mayBeRole && (known || unseen || t.Global() && t.serves(id)) {
		return t.role(id)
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
		return role, unknownID{framework.UserErrorf("No role here has the ID %s.", framework.Code(id))}
	}
	member, err := t.member(id)
	switch user.ID = member.ID; {
	case !errors.Is(err, framework.ErrNotFound):
		return user, err
	case !mayBeRole:
		return user, unknownID{framework.UserErrorf("No member here has the ID %s.", framework.Code(id))}
	case t.Global():
		return user, unknownID{framework.UserErrorf("No role or user has the ID %s. For the members of a server, write %s.",
			framework.Code(id), framework.Code("guild:"+id))}
	case t.Guild == nil:
		return user, unknownID{framework.UserErrorf("I cannot see who has the ID %s there. Write `role:ID` or `user:ID`.", framework.Code(id))}
	}
	return user, unknownID{framework.UserErrorf("No role or member here has the ID %s.", framework.Code(id))}
}

// member looks among the guild's members, and then among all the platform's
// users, as a rule may be for someone who has left.
func (t *Target) member(id string) (framework.Member, error) {
	if guild := t.directory.guild; guild != nil {
		member, err := t.Bot.Adapter().Member(t.c, guild.ID, id)
		if !errors.Is(err, framework.ErrNotFound) {
			return member, err
		}
	}
	return t.Bot.Adapter().Member(t.c, "", id)
}

// role returns everyone for the role that has a guild's own ID. In the global rules
// it refuses that, as everyone there is far more than the guild's members.
func (t *Target) role(id string) (permissions.Subject, error) {
	switch {
	case t.Global() && t.serves(id):
		return permissions.Subject{}, framework.UserErrorf(
			"In the global rules, write %s for the members of that server, or `*` for everyone in every server.", framework.Code("guild:"+id))
	case !t.Global() && id == t.Scope.Guild:
		return permissions.Subject{}, nil
	}
	return permissions.Subject{Kind: permissions.SubjectRole, ID: id}, nil
}

func (t *Target) serves(guildID string) bool {
	_, ok := BotsIn(t.c, t.host, guildID)[0].Adapter().Guild(guildID)
	return ok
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
