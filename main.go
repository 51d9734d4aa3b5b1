// Usher is a Discord bot with a permission check in front of every command.
// Run it with --help for its commands.
package main

import (
	"github.com/usher-bot/usher/bot"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/basics"
	"github.com/usher-bot/usher/plugins/filter"
	"github.com/usher-bot/usher/plugins/levels"
	"github.com/usher-bot/usher/plugins/mod"
	"github.com/usher-bot/usher/plugins/remind"
	"github.com/usher-bot/usher/plugins/roles"
	"github.com/usher-bot/usher/plugins/tags"
	"github.com/usher-bot/usher/plugins/welcome"
)

func main() {
	bot.Main(bot.Options{ShowAllPlugins: true, Plugins: []framework.Plugin{
		basics.Plugin{},
		tags.Plugin{},
		remind.Plugin{},
		welcome.Plugin{},
		filter.Plugin{},
		mod.Plugin{},
		roles.Plugin{},
		levels.Plugin{},
	}})
}
