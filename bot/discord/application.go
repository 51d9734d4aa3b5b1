package discord

import (
	"cmp"
	"context"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/pause"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/bot/discord/internal/slash"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/storage"
)

const (
	// ownersEvery is how often the owners are read again, as no event tells of a change.
	ownersEvery = 10 * time.Minute
	firstRetry  = 2 * time.Second
	slowRetry   = 5 * time.Minute
)

var errForeignApplication = errors.New("the server described another bot's application, so its owners and settings are ignored, " +
	"and no slash commands are registered: set owners in the config")

type installParams struct {
	Scopes []string `json:"scopes"`
}

type application struct {
	ID              string         `json:"id"`
	Flags           int            `json:"flags"`
	Owner           directory.User `json:"owner"`
	InteractionsURL string         `json:"interactions_endpoint_url"`
	NeedsCodeGrant  bool           `json:"bot_require_code_grant"`
	Bot             identified     `json:"bot"`
	InstallURL      string         `json:"custom_install_url"`
	Install         *installParams `json:"install_params"`
	// Installs has the settings for servers under "0".
	Installs map[string]struct {
		Params *installParams `json:"oauth2_install_params"`
	} `json:"integration_types_config"`
	Team *struct {
		OwnerID string `json:"owner_user_id"`
		Members []struct {
			User  directory.User            `json:"user"`
			Role  string                    `json:"role"`
			State discordgo.MembershipState `json:"membership_state"`
		} `json:"members"`
	} `json:"team"`
}

// owners are those who could reset the token anyway: of a team, not its
// read-only members, nor those who are merely invited.
func (app *application) owners() []string {
	if app.Team == nil {
		return []string{app.Owner.ID}
	}
	ids := []string{app.Team.OwnerID}
	for _, m := range app.Team.Members {
		if m.State == discordgo.MembershipStateAccepted && (m.Role == "admin" || m.Role == "developer") && m.User.ID != app.Team.OwnerID {
			ids = append(ids, m.User.ID)
		}
	}
	return ids
}

// installsWithoutBot reports whether the Add App button gives a server the commands alone.
func (app *application) installsWithoutBot() bool {
	params := cmp.Or(app.Installs["0"].Params, app.Install)
	return app.InstallURL == "" && params != nil && !slices.Contains(params.Scopes, "bot")
}

func (a *Adapter) fetchApplication(ctx context.Context) (*application, error) {
	app, err := rest.Get[application](ctx, a.api, "oauth2/applications/@me")
	switch {
	case err != nil:
		return nil, err
	case !rest.IsID(app.ID):
		return nil, errors.New("the answer describes no application: check api_url")
	}
	return &app, a.requireOwn(ctx, &app)
}

// requireOwn fails for the application of another bot, which some servers that
// stand in for Discord answer with. Its owner must not own this bot.
func (a *Adapter) requireOwn(ctx context.Context, app *application) (err error) {
	if app.Bot.ID == "" {
		if id := a.sessionAppID.Load(); id != nil && *id != app.ID {
			return errForeignApplication
		}
		return nil
	}
	self := a.directory.Self()
	if self.ID == "" {
		self, err = rest.Get[directory.User](ctx, a.api, "users/@me")
	}
	if err == nil && self.ID != app.Bot.ID {
		return errForeignApplication
	}
	return err
}

// confirmApplication takes the gateway's word, which comes before any command, on
// an application that does not name its bot.
func (a *Adapter) confirmApplication(id string, inbox *framework.Inbox) {
	a.sessionAppID.Store(&id)
	if app := a.application.Load(); app != nil && app.Bot.ID == "" && app.ID != id {
		a.application.Store(nil)
		inbox.SetOwners(nil)
		a.log.Warn().Err(errForeignApplication).Msg("Cannot read the application's owners; trying again later")
	}
}

func (a *Adapter) loadApplication(ctx context.Context, inbox *framework.Inbox) {
	app, err := a.fetchApplication(ctx)
	switch {
	case err == nil:
		a.application.Store(app)
		inbox.SetOwners(slices.DeleteFunc(app.owners(), func(id string) bool { return id == "" }))
	case ctx.Err() == nil && !errors.Is(err, rest.ErrUnauthorized):
		a.log.Warn().Err(err).Msg("Cannot read the application's owners; trying again later")
	}
}

// tendApplication registers the slash commands, and keeps the owners current.
func (a *Adapter) tendApplication(ctx context.Context, inbox *framework.Inbox) {
	definitions, warnings := slash.Define(inbox.Bot().Commands(), inbox.Bot().Translations)
	for _, warning := range warnings {
		a.log.Warn().Msg(warning)
	}
	registered := false
	for failures := 0; ; failures++ {
		if app := a.application.Load(); app != nil && !registered {
			registered = a.register(ctx, app, definitions, slices.Contains(inbox.Events(), interactionEvent))
		}
		wait := ownersEvery
		if !registered {
			wait = pause.Backoff(firstRetry, slowRetry, failures)
		}
		if pause.For(ctx, wait) != nil {
			return
		}
		a.loadApplication(ctx, inbox)
	}
}

// register reports whether the matter is settled, for better or worse. Plugins that
// listen to interactions may be registering menus of their own.
func (a *Adapter) register(ctx context.Context, app *application, definitions []slash.Definition, pluginsListen bool) bool {
	if app.InteractionsURL != "" {
		a.log.Warn().Msg(endpointProblem)
	}
	write := func(ctx context.Context) error {
		result, err := slash.Registry{API: a.api, ApplicationID: app.ID, Store: a.opts.Store, Shared: pluginsListen}.Sync(ctx, definitions)
		if len(result.LeftOut) > 0 {
			a.log.Warn().Strs("labels", result.LeftOut).Msg("Some right-click commands stay prefix-only, as the application's others fill the menu")
		}
		if result.Wrote && err == nil {
			a.log.Info().Int("commands", len(definitions)).Msg("Registered the slash commands")
		}
		return err
	}
	var err error
	if shared, ok := a.opts.Store.(storage.Shared); ok {
		err = shared.Lead(ctx, "discord/slash/"+app.ID, write)
	} else {
		err = write(ctx)
	}
	switch {
	case err == nil || ctx.Err() != nil:
		return true
	case rest.Status(err) == http.StatusBadRequest || rest.Status(err) == http.StatusNotFound:
		a.log.Error().Err(err).Msg("Discord refused the slash commands; the prefix and mentions still work")
		return true
	}
	a.log.Warn().Err(err).Msg("Cannot register the slash commands; trying again later")
	return false
}
