// Package builtin holds the commands that every bot has: help, pm, permission,
// plugin, prefix, language and backup. They are one ordinary plugin, named "system", that
// uses nothing but the public API of packages framework and permissions. Their
// reference is docs/commands.md.
//
// Package bot adds it to every bot, so only a program that makes its own
// [framework.Router] calls [New].
package builtin

import (
	"cmp"
	"context"
	"embed"

	"github.com/usher-bot/usher/builtin/internal/editor"
	"github.com/usher-bot/usher/builtin/internal/pm"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

const pluginName = "system"

//go:embed locales internal/editor/locales
var catalogs embed.FS

// Options configure the built-in commands. The zero value works.
type Options struct {
	// Backup writes a backup of the whole store and returns the file's path.
	// Without it, the backup command says that there are none.
	Backup func(context.Context) (path string, err error)
	// Web configures the web editor. It serves one router.
	Web *Web
}

// New returns the plugin for [framework.Options.Builtins].
func New(opts Options) framework.Plugin { return system{opts} }

type system struct{ opts Options }

func (system) Manifest() framework.Manifest {
	return framework.Manifest{
		Name:        pluginName,
		Description: "The built-in commands",
		Nodes: append(pm.Nodes(),
			permissions.Node{Name: prefixNode, Description: "Show and change the prefix", Tier: permissions.TierAdmin},
			permissions.Node{Name: backupNode, Description: "Write a backup", Tier: permissions.TierAdmin, OwnerOnly: true},
		),
		Grants:   framework.ForEveryone("system.command.help", languageNode, ownLanguageNode),
		Catalogs: catalogs,
	}
}

func (s system) Setup(host *framework.Host) error {
	host.Command(help{host}.command())
	web := cmp.Or(s.opts.Web, new(Web))
	web.editor = editor.New(host, web.Listen, web.URL)
	pm.Setup(host, func(c *framework.Context, words []string, page int) error {
		return help{host}.run(c, helpArgs{words, page})
	}, web.editor.Command())
	host.Command(switches{host}.command())
	host.Command(prefix{host}.command())
	host.Command(language{host}.command())
	host.Command(backupCommand(s.opts.Backup))
	return nil
}
