package bot

import (
	"context"
	"fmt"
	"os"

	"github.com/rs/zerolog"

	"github.com/usher-bot/usher/bot/console"
	"github.com/usher-bot/usher/bot/discord"
	"github.com/usher-bot/usher/bot/internal/config"
	"github.com/usher-bot/usher/bot/internal/monitor"
	"github.com/usher-bot/usher/builtin"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/storage"
)

// parts are what the run, console and check commands each supply in their own
// way to make a router.
type parts struct {
	store    storage.Store
	log      zerolog.Logger
	console  *console.Console
	metrics  *monitor.Metrics
	web      *builtin.Web
	refusals *discord.Refusals // of all the bots, as Discord counts by IP address
	pretend  bool              // the bots sit in the console's pretend server
}

func (p *process) newRouter(ctx context.Context, parts parts) (*framework.Router, error) {
	opts := framework.Options{
		Store: parts.store,
		Permissions: permissions.New(parts.store, permissions.Options{OnError: func(err error) {
			parts.log.Warn().Err(err).Msg("cannot reload rules; trying again")
		}}),
		Builtins:         builtin.New(builtin.Options{Backup: p.liveBackup(parts.store), Web: parts.web}),
		Plugins:          p.Plugins,
		PluginOptions:    p.pluginOptions(),
		Prefix:           p.config.Prefix,
		Language:         p.config.Language,
		StrictPriorities: p.config.PriorityConflict == "error",
		DataDir:          p.config.DataDir,
		Log:              parts.log,
		Console:          parts.console.Respond,
		Observe:          parts.metrics.Observe,
	}
	if p.config.Catalogs != "" {
		opts.Catalogs = os.DirFS(p.config.Catalogs)
	}
	parts.refusals = new(discord.Refusals)
	for _, b := range p.config.Bots {
		adapter, err := p.newAdapter(b, parts)
		if err != nil {
			return nil, fmt.Errorf("the bot %q: %w", b.Name, err)
		}
		opts.Bots = append(opts.Bots, framework.BotOptions{Name: b.Name, Adapter: adapter, Plugins: b.Plugins, Owners: p.owners()})
	}
	return framework.NewRouter(ctx, opts)
}

func (p *process) newAdapter(b config.Bot, parts parts) (framework.Adapter, error) {
	log := parts.log.With().Str("bot", b.Name).Logger()
	switch {
	case parts.pretend:
		return parts.console.Pretend(b.Name), nil
	case p.NewAdapter != nil:
		return p.NewAdapter(Account{Name: b.Name, Token: b.Token, Log: log})
	}
	hooks := parts.metrics.Hooks(b.Name)
	return discord.New(discord.Options{
		Token: b.Token, APIURL: b.APIURL, RequestsPerSecond: b.RequestsPerSecond,
		ShardCount: b.ShardCount, ShardIDs: b.ShardIDs, Store: parts.store, Log: log,
		NoMessageContent: !b.MessageContent, Refusals: parts.refusals,
		OnReconnect: hooks.Reconnect, OnRateLimit: hooks.RateLimit, OnShed: hooks.Shed,
	})
}

func (p *process) pluginOptions() map[string]framework.PluginOptions {
	all := map[string]framework.PluginOptions{}
	for name, table := range p.config.Plugins {
		all[name] = framework.PluginOptions{
			Priority: table.Priority, Rename: table.Rename, Aliases: table.Aliases,
			Decode: func(into any) error { return p.config.DecodePlugin(name, into) },
		}
	}
	return all
}

func (p *process) owners() []string {
	var ids []string
	for _, id := range p.config.Owners {
		ids = append(ids, string(id))
	}
	return ids
}
