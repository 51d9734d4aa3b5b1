// Package tags is the plugin that keeps saved answers for each guild. It is the
// example of subcommands, guild storage, further nodes and meta values.
package tags

import (
	"cmp"
	"embed"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

const (
	manageNode = "tags.manage"
	addNode    = "tags.command.tag.add"
	listNode   = "tags.command.tag.list"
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
		Nodes:       []permissions.Node{{Name: manageNode, Description: "Change and remove other members' tags"}},
		Grants:      framework.ForEveryone("tags.command.user*"),
		Catalogs:    catalogs,
	}
}

// Setup registers the tag command.
func (Plugin) Setup(h *framework.Host) error {
	names := map[string]framework.Completer{"name": completeName}
	h.Command(framework.Group(framework.Metadata{
		Name:              "tag",
		Description:       "Save answers and show them again",
		DefaultSubcommand: "show",
		Where:             framework.GuildOnly,
		Subcommands: []framework.CommandExecutor{
			framework.Typed(framework.Metadata{Name: "show", Description: "Show a tag", Help: "`{{PREFIX}}tag rules` is short for `{{PREFIX}}tag show rules`.", Complete: names}, show),
			framework.Typed(framework.Metadata{
				Name:        "add",
				Description: "Save a new tag",
				Help:        "A member may own 25 tags, or as many as `--meta limit=N` says on the rule that allows this command.",
			}, add),
			framework.Typed(framework.Metadata{
				Name: "remove", Description: "Remove a tag of yours", Nodes: []string{manageNode}, Complete: names,
			}, remove),
			framework.Typed(framework.Metadata{Name: "list", Description: "List this server's tags"}, list),
			framework.Typed(framework.Metadata{
				Name: "edit", Description: "Change the text or picture of a tag of yours", Nodes: []string{addNode, manageNode}, Complete: names,
			}, edit),
			framework.Typed(framework.Metadata{
				Name: "alias", Description: "Give a tag of yours a further name", Nodes: []string{addNode, manageNode}, Complete: names,
			}, addAlias),
			framework.Typed(framework.Metadata{Name: "search", Description: "Find tags by name or text", Nodes: []string{listNode}}, search),
		},
	}))
	return nil
}

type nameArgs struct {
	Name name `arg:"name" help:"The tag's name"`
}

func show(c *framework.Context, a nameArgs) error {
	var reply framework.Reply
	err := c.GuildStorage().View(c, func(r storage.Reader) error {
		tag, _, err := resolve(r, a.Name)
		if err == nil {
			reply.Text, err = storage.Get[string](r, tag.key(textPrefix))
		}
		if err == nil {
			reply.Files, err = readPicture(r, tag)
		}
		return err
	})
	if err == nil {
		_, err = c.Post("", reply)
	}
	return err
}

type listArgs struct {
	Page int `arg:"page,keyword" help:"Which page to show" default:"1" min:"1"`
}

func list(c *framework.Context, a listArgs) error {
	return c.ReplyList(a.Page, func(c *framework.Context) (framework.List, error) {
		return listing(c, "", c.T("This server has no tags yet."))
	})
}

type searchArgs struct {
	listArgs
	Text string `arg:"text,rest" help:"What to look for" max:"100"`
}

func search(c *framework.Context, a searchArgs) error {
	return c.ReplyList(a.Page, func(c *framework.Context) (framework.List, error) {
		if !c.Check(listNode).Allowed {
			return framework.List{}, framework.UserErrorf("You need %s to search the tags.", listNode)
		}
		return listing(c, plain(a.Text), c.T("No tag has %s in its name or text.", framework.Code(a.Text)))
	})
}

// listing lists the tags that have the wanted text in a name or in what they say.
func listing(c *framework.Context, wanted, ifNone string) (page framework.List, err error) {
	err = c.GuildStorage().View(c, func(r storage.Reader) error {
		all, err := index(r)
		others, aliasErr := aliases(r)
		if err = cmp.Or(err, aliasErr); err != nil {
			return err
		}
		for _, tag := range all {
			names := []string{tag.name.code()}
			for _, alias := range others[tag.name] {
				names = append(names, alias.code())
			}
			line, text := strings.Join(names, " = "), ""
			if !strings.Contains(line, wanted) {
				if text, err = storage.Get[string](r, tag.name.key(textPrefix)); err != nil {
					return err
				}
			}
			if strings.Contains(line, wanted) || strings.Contains(plain(text), wanted) {
				page.Lines = append(page.Lines, c.T("%s by <@%s>", line, tag.owner))
			}
		}
		return nil
	})
	if page.Title = c.T("Tags (%d)", len(page.Lines)); len(page.Lines) == 0 {
		page.Title = ifNone
	}
	return page, err
}

func completeName(c *framework.Context) ([]framework.Choice, error) {
	all, err := readIndex(c)
	choices := make([]framework.Choice, len(all))
	for i, tag := range all {
		choices[i].Value = string(tag.name)
	}
	return choices, err
}
