// Package tags is the plugin that keeps saved answers for each guild. It is the
// example of subcommands, guild storage, further nodes and meta values.
package tags

import (
	"embed"
	"errors"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

const (
	manageNode = "tags.manage"
	// defaultLimit is how many tags a member may own when no rule says.
	defaultLimit = 25
	guildLimit   = 2000
)

//go:embed locales
var catalogs embed.FS

// Plugin is the tags plugin.
type Plugin struct{}

// Manifest opens the commands to everyone, and keeps tags.manage for admins.
func (Plugin) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:        "tags",
		Description: "Saved answers for this server",
		Nodes:       []permissions.Node{{Name: manageNode, Description: "Remove other members' tags"}},
		Grants:      framework.ForEveryone("tags.command.user*"),
		Catalogs:    catalogs,
	}
}

// Setup registers the tag command.
func (Plugin) Setup(h *framework.Host) error {
	names := map[string]framework.Completer{"name": completeName}
	h.Command(framework.Group(framework.Metadata{
		Name:        "tag",
		Description: "Save answers and show them again",
		Where:       framework.GuildOnly,
		Subcommands: []framework.CommandExecutor{
			framework.Typed(framework.Metadata{Name: "show", Description: "Show a tag", Complete: names}, show),
			framework.Typed(framework.Metadata{
				Name:        "add",
				Description: "Save a new tag",
				Help:        "A member may own 25 tags, or as many as `--meta limit=N` says on the rule that allows this command.",
			}, add),
			framework.Typed(framework.Metadata{
				Name: "remove", Description: "Remove a tag of yours", Nodes: []string{manageNode}, Complete: names,
			}, remove),
			framework.Typed(framework.Metadata{Name: "list", Description: "List this server's tags"}, list),
		},
	}))
	return nil
}

type nameArgs struct {
	Name name `arg:"name" help:"The tag's name"`
}

func show(c *framework.Context, a nameArgs) error {
	var text string
	err := c.GuildStorage().View(c, func(r storage.Reader) (err error) {
		text, err = storage.Get[string](r, a.Name.textKey())
		return err
	})
	if err != nil {
		return a.Name.explain(err)
	}
	_, err = c.Post("", framework.Reply{Text: text})
	return err
}

type addArgs struct {
	Name name   `arg:"name" help:"The new tag's name"`
	Text string `arg:"text,rest" help:"What it says" max:"2000"`
}

func add(c *framework.Context, a addArgs) error {
	if strings.TrimSpace(a.Text) == "" {
		return framework.UserErrorf("A tag cannot be blank. Give some text after its name.")
	}
	limit, err := memberLimit(c)
	if err != nil {
		return err
	}
	err = c.GuildStorage().Update(c, func(tx storage.Tx) error {
		if err := checkRoom(tx, a.Name, c.Message.Sender.ID, limit); err != nil {
			return err
		}
		return errors.Join(storage.Put(tx, a.Name.ownerKey(), c.Message.Sender.ID), storage.Put(tx, a.Name.textKey(), a.Text))
	})
	if err != nil {
		return err
	}
	return c.Replyf("Saved tag %s.", a.Name.code())
}

// memberLimit returns how many tags the sender may own.
func memberLimit(c *framework.Context) (int, error) {
	// No rule decides for an admin, so none could raise their limit.
	if c.IsAdmin() {
		return guildLimit, nil
	}
	value, ok := c.Check(c.Command.Node).Meta("limit")
	if !ok {
		return defaultLimit, nil
	}
	limit, err := strconv.Atoi(value)
	if err != nil || limit < 0 {
		return 0, framework.UserErrorf("The rule that lets you add tags has the limit %s. Ask an admin to make it a whole number, 0 or more.",
			framework.Code(value))
	}
	return limit, nil
}

func checkRoom(r storage.Reader, wanted name, owner string, limit int) error {
	all, err := index(r)
	if err != nil {
		return err
	}
	owned := 0
	for _, tag := range all {
		if tag.name == wanted {
			return framework.UserErrorf("There is already a tag %s. Choose another name.", wanted.code())
		}
		if tag.owner == owner {
			owned++
		}
	}
	switch {
	case len(all) >= guildLimit:
		return framework.UserErrorf("This server has reached its limit of %d tags. Remove one first.", guildLimit)
	case limit == 0:
		return framework.UserErrorf("Your limit is 0 tags here, so you cannot add one.")
	case owned >= limit:
		return framework.UserErrorf("Your tag limit is %d, and you own %d. Remove one to make room.", limit, owned)
	}
	return nil
}

func remove(c *framework.Context, a nameArgs) error {
	mayManage := c.Check(manageNode).Allowed
	err := c.GuildStorage().Update(c, func(tx storage.Tx) error {
		owner, err := storage.Get[string](tx, a.Name.ownerKey())
		if err != nil {
			return a.Name.explain(err)
		}
		if owner != c.Message.Sender.ID && !mayManage {
			return framework.UserErrorf("You need %s to remove another member's tag.", manageNode)
		}
		return errors.Join(tx.Delete(a.Name.ownerKey()), tx.Delete(a.Name.textKey()))
	})
	if err != nil {
		return err
	}
	return c.Replyf("Removed tag %s.", a.Name.code())
}

type listArgs struct {
	Page int `arg:"page,keyword" help:"Which page to show" default:"1" min:"1"`
}

func list(c *framework.Context, a listArgs) error {
	return c.ReplyList(a.Page, func(c *framework.Context) (framework.List, error) {
		all, err := readIndex(c)
		if len(all) == 0 {
			return framework.List{Title: c.T("This server has no tags yet.")}, err
		}
		page := framework.List{Title: c.T("Tags (%d)", len(all))}
		for _, tag := range all {
			page.Lines = append(page.Lines, c.T("%s by <@%s>", tag.name.code(), tag.owner))
		}
		return page, err
	})
}

func completeName(c *framework.Context) ([]framework.Choice, error) {
	all, err := readIndex(c)
	choices := make([]framework.Choice, len(all))
	for i, tag := range all {
		choices[i].Value = string(tag.name)
	}
	return choices, err
}
