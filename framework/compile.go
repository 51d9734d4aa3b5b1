package framework

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework/internal/args"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/internal/spelling"
	"github.com/usher-bot/usher/permissions"
)

// deepestPath is a command and two levels of subcommands, as in Discord's menu.
const deepestPath = 3

// lineage is what a command inherits from those above it.
type lineage struct {
	codePath []string // their names in the code, which nodes are made of
	path     string   // their names as typed, with a space at the end
	tier     permissions.Tier
	where    Where
}

func (r *Router) addCommand(plugin *loadedPlugin, executor CommandExecutor) error {
	command, err := r.compile(plugin, executor, lineage{})
	if err != nil {
		return err
	}
	fixed := slices.DeleteFunc(slices.Clone(r.plugins[0].commands), func(c *Command) bool { return c.givesWay })
	if word := clash(command, fixed); word != "" && !plugin.builtin() {
		return fmt.Errorf("command %s: %q is a built-in; give it another name, in the code or with rename under [plugins.%s]", command.Path, word, plugin.Name)
	}
	plugin.commands, err = appendCommand(plugin.commands, command)
	return err
}

func appendCommand(siblings []*Command, command *Command) ([]*Command, error) {
	if word := clash(command, siblings); word != "" {
		return siblings, fmt.Errorf("command %s: another command is also called %q; rename one", command.Path, word)
	}
	return append(siblings, command), nil
}

// clash returns a name or alias of command that one of the others also has.
func clash(command *Command, others []*Command) string {
	for _, word := range command.words {
		if slices.ContainsFunc(others, func(other *Command) bool { return slices.Contains(other.words, word) }) {
			return word
		}
	}
	return ""
}

func (r *Router) compile(plugin *loadedPlugin, executor CommandExecutor, above lineage) (*Command, error) {
	if executor == nil {
		return nil, errors.New("a command is nil")
	}
	meta := executor.Metadata()
	own := lineage{
		codePath: append(slices.Clone(above.codePath), meta.Name),
		tier:     cmp.Or(meta.Tier, above.tier),
		where:    cmp.Or(meta.Where, above.where),
	}
	codePath := strings.Join(own.codePath, " ")
	plugin.codePaths = append(plugin.codePaths, token.Fold(codePath))
	command := &Command{
		Name:        cmp.Or(lookUp(plugin.options.Rename, codePath), meta.Name),
		Aliases:     slices.Concat(meta.Aliases, lookUp(plugin.options.Aliases, codePath)),
		Description: meta.Description, Help: meta.Help, Nodes: meta.Nodes,
		Where: own.where, Cooldown: meta.Cooldown, Plugin: plugin.Name,
		BotPermissions: meta.BotPermissions, RightClick: meta.rightClick,
		codeName: meta.Name, givesWay: meta.GivesWay && plugin.builtin(),
		owner: plugin, executor: executor, timeout: cmp.Or(meta.Timeout, r.opts.Timeout),
	}
	if meta.rightClick != NoRightClick {
		command.Label = cmp.Or(lookUp(plugin.options.Rename, codePath), meta.Label, meta.Name)
	}
	command.Path = above.path + command.Name
	own.path = command.Path + " "
	if err := r.define(command, meta, own); err != nil {
		return nil, fmt.Errorf("command %s: %w", codePath, err)
	}
	for _, executor := range meta.Subcommands {
		sub, err := r.compile(plugin, executor, own)
		if err == nil {
			command.Subcommands, err = appendCommand(command.Subcommands, sub)
		}
		if err != nil {
			return nil, err
		}
	}
	if meta.DefaultSubcommand != "" {
		at := slices.IndexFunc(command.Subcommands, func(sub *Command) bool { return sub.codeName == meta.DefaultSubcommand && sub.Node != "" })
		if at < 0 || !meta.isGroup {
			return nil, fmt.Errorf("command %s: DefaultSubcommand is %q; set it on a group, to a subcommand that runs", codePath, meta.DefaultSubcommand)
		}
		command.fallback = command.Subcommands[at]
	}
	if command.Node != "" && len(command.Subcommands) > 0 {
		command.SlashSelf = cmp.Or(meta.SlashSelf, "run")
		if command.subcommand(command.SlashSelf) != nil {
			return nil, fmt.Errorf("command %s: SlashSelf is %q, as is a subcommand; set it to another word", codePath, command.SlashSelf)
		}
	}
	return command, nil
}

// define gives a command its names, node and arguments.
func (r *Router) define(command *Command, meta Metadata, own lineage) error {
	for _, word := range slices.Concat([]string{command.Name}, command.Aliases) {
		if err := token.CheckName(word); err != nil {
			return err
		}
		if !command.Is(word) {
			command.words = append(command.words, token.Fold(word))
		}
	}
	if err := errors.Join(checkUnit("Timeout", meta.Timeout), checkUnit("Cooldown.Wait", meta.Cooldown.Wait)); err != nil {
		return err
	}
	switch {
	case meta.lacksRun:
		return errors.New("its function is nil; for a command that only holds subcommands, use Group")
	case meta.Description == "":
		return errors.New("it has no Description; give it one line for help and the slash menu")
	case meta.rightClick != NoRightClick && len(own.codePath)+len(meta.Subcommands) > 1:
		return errors.New("a right-click command is no subcommand, and has none")
	case len(own.codePath) > deepestPath:
		return errors.New("subcommands nest two deep at most; move it up")
	case meta.isGroup && (len(meta.Subcommands) == 0 || meta.Node != ""):
		return errors.New("a group needs Subcommands, and has no Node; set the nodes on the subcommands")
	case meta.isGroup:
		return nil
	case meta.Node == "" && strings.ContainsAny(strings.Join(own.codePath, ""), ".:"):
		return errors.New("a node cannot be made of a name with . or :; set Node")
	}
	name := cmp.Or(meta.Node, command.Plugin+".command."+strings.Join(own.codePath, "."))
	if err := r.declareNode(command.owner, permissions.Node{Name: name, Description: meta.Description, Tier: own.tier}); err != nil {
		return err
	}
	node, _ := r.opts.Permissions.Lookup(name)
	command.Node = node.Name
	for _, further := range meta.Nodes {
		if err := r.needNode(command.owner, further); err != nil {
			return err
		}
	}
	if meta.args == nil {
		command.Params = []Param{{Name: rawParam, Help: "What follows the command", style: args.Rest}}
		return nil
	}
	return command.declareArgs(meta)
}

// checkUnit catches a bare number, which Go takes for nanoseconds.
func checkUnit(field string, d time.Duration) error {
	if d > 0 && d < time.Millisecond {
		return fmt.Errorf("%s is %v; give it a unit, as in %d * time.Second", field, d, d)
	}
	return nil
}

// lookUp finds a command's entry in a table of the config, in any letter case.
func lookUp[V any](table map[string]V, codePath string) (value V) {
	for key, found := range table {
		if token.Fold(key) == token.Fold(codePath) {
			return found
		}
	}
	return value
}

func (p *loadedPlugin) checkRenames() error {
	keys := slices.Concat(slices.Sorted(maps.Keys(p.options.Rename)), slices.Sorted(maps.Keys(p.options.Aliases)))
	for _, key := range keys {
		if !slices.Contains(p.codePaths, token.Fold(key)) {
			return fmt.Errorf("the config renames or aliases %q, which is none of its commands; the nearest is %q", key, spelling.Nearest(key, p.codePaths))
		}
	}
	return nil
}

// warnIfHidden points at a command that another of its name comes before by chance,
// where no priority says that it should.
func (b *Bot) warnIfHidden(command *Command) {
	first := b.commands[command.words[0]][0].owner
	if owner := command.owner; first != owner && first.Priority == owner.Priority {
		owner.log.Warn().Str("bot", b.name).Msgf("plugin %s has a command %s too, and answers first; rename one, or set a priority", first.Name, command.Name)
	}
}

// needNode checks that a node is one that the plugin has declared.
func (r *Router) needNode(plugin *loadedPlugin, name string) error {
	node, known := r.opts.Permissions.Lookup(name)
	if !known || !strings.HasPrefix(node.Name, plugin.Name+".") {
		return fmt.Errorf("node %q is not one of the plugin's; declare it in the manifest, as %s.NAME", name, plugin.Name)
	}
	return nil
}

// declareNode registers a command's node, unless the manifest or another command has.
func (r *Router) declareNode(plugin *loadedPlugin, node permissions.Node) error {
	declared, known := r.opts.Permissions.Lookup(node.Name)
	if !known {
		return r.opts.Permissions.Register(plugin.Name, node)
	}
	if node.Tier == permissions.TierAdmin && declared.Tier != node.Tier && !declared.OwnerOnly {
		return fmt.Errorf("it is in the admin tier, but its node %s is declared in the user tier; give both the same", node.Name)
	}
	return r.needNode(plugin, node.Name)
}
