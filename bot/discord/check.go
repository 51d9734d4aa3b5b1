package discord

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/bot/discord/internal/directory"
	"github.com/usher-bot/usher/bot/discord/internal/render"
	"github.com/usher-bot/usher/bot/discord/internal/rest"
	"github.com/usher-bot/usher/framework"
)

const (
	// invitePermissions are what replies need, and Manage Messages for plugins that delete
	// without declaring it.
	invitePermissions = discordgo.PermissionViewChannel | discordgo.PermissionSendMessages |
		discordgo.PermissionSendMessagesInThreads | discordgo.PermissionEmbedLinks | discordgo.PermissionAttachFiles |
		discordgo.PermissionReadMessageHistory | discordgo.PermissionManageMessages

	endpointProblem = "Slash commands and buttons go to the application's Interactions Endpoint URL, not to this bot. " +
		"Clear that field on the General Information page of the developer portal."
	codeGrantProblem = "The invite link will not add the bot. Turn off Requires OAuth2 Code Grant on the Bot page of the developer portal."
	installWarning   = "The Add App button gives a server the commands without the bot, and they cannot work there. " +
		"Add the scope bot under Default Install Settings, Guild Install, on the Installation page of the developer portal."

	// maxQuoted is how many characters of a server's answer an error shows.
	maxQuoted = 300
	// maxGuildsNamed is how many of the guilds that lack a permission a report names.
	maxGuildsNamed = 10
)

func neededPermissions(inbox *framework.Inbox) framework.Permission {
	if inbox == nil {
		return 0
	}
	return inbox.Bot().NeededPermissions()
}

func inviteURL(applicationID string, inbox *framework.Inbox) string {
	return fmt.Sprintf("https://discord.com/oauth2/authorize?client_id=%s&scope=bot+applications.commands&permissions=%d",
		applicationID, uint64(invitePermissions|neededPermissions(inbox)))
}

// Report is what [Adapter.Check] found.
type Report struct {
	// Name is the bot's user name.
	Name string
	// InviteURL adds the bot to a server.
	InviteURL string
	// Problems would keep a part of the bot from working. Each says its fix.
	Problems []string
	// Warnings are settings that are likely to be mistakes. Each says its fix.
	Warnings []string
}

// Check tries the token, and compares the application's settings with what the
// inbox's plugins need. The inbox may be nil. It does not connect to the gateway.
func (a *Adapter) Check(ctx context.Context, inbox *framework.Inbox) (Report, error) {
	defer a.api.CloseIdle()
	self, err := rest.Get[directory.User](ctx, a.api, "users/@me")
	if err != nil {
		return Report{}, checkFailure(err)
	}
	app, err := a.fetchApplication(ctx)
	foreign := errors.Is(err, errForeignApplication)
	if err != nil && !foreign {
		return Report{}, checkFailure(err)
	}
	info, err := a.discover(ctx)
	if err != nil {
		return Report{}, checkFailure(err)
	}

	report := Report{Name: self.Username, InviteURL: inviteURL(app.ID, inbox)}
	if foreign {
		// All but the oldest applications share their bot's ID.
		report.InviteURL, report.Warnings = inviteURL(self.ID, inbox), []string{errForeignApplication.Error()}
	} else {
		a.checkApplication(&report, app, inbox)
	}
	report.Warnings = append(report.Warnings, a.checkGuilds(ctx, neededPermissions(inbox))...)
	if info.Limit.Exhausted() {
		wait := time.Duration(info.Limit.ResetAfter) * time.Millisecond
		report.Problems = append(report.Problems, fmt.Sprintf(
			"The bot has used up its logins for today, and can connect again in %s. Look for a restart loop.", wait.Round(time.Second)))
	}
	return report, nil
}

func (a *Adapter) checkApplication(report *Report, app *application, inbox *framework.Inbox) {
	var events []string
	if inbox != nil {
		events = inbox.Events()
	}
	for _, p := range missingPrivileges(a.intentsFor(events), app.Flags) {
		report.Problems = append(report.Problems, p.problem())
	}
	if app.InteractionsURL != "" {
		report.Problems = append(report.Problems, endpointProblem)
	}
	if app.NeedsCodeGrant {
		report.Problems = append(report.Problems, codeGrantProblem)
	}
	if app.installsWithoutBot() {
		report.Warnings = append(report.Warnings, installWarning)
	}
}

// checkGuilds names the guilds, among the 200 of Discord's first page, in which the
// bot's roles lack what its plugins need. It is advice, so a failure is passed over.
func (a *Adapter) checkGuilds(ctx context.Context, needed framework.Permission) (warnings []string) {
	if needed == 0 {
		return nil
	}
	guilds, _ := rest.Get[[]struct {
		Name        string         `json:"name"`
		Permissions directory.Bits `json:"permissions"`
	}](ctx, a.api, "users/@me/guilds")
	for _, g := range guilds {
		if missing := needed &^ g.Permissions.View(); missing != 0 && !g.Permissions.Has(discordgo.PermissionAdministrator) {
			warnings = append(warnings, fmt.Sprintf("In %q the bot lacks %s. Add that to its role, or open the invite link again.", g.Name, missing))
		}
	}
	if more := len(warnings) - maxGuildsNamed; more > 0 {
		warnings = append(warnings[:maxGuildsNamed], fmt.Sprintf("Further servers in which the bot lacks a permission: %d.", more))
	}
	return warnings
}

// checkFailure tells a server that answered from one that could not be reached.
func checkFailure(err error) error {
	switch {
	case errors.Is(err, rest.ErrUnauthorized):
		return rest.ErrUnauthorized
	case rest.Status(err) != 0:
		return fmt.Errorf("the server answered %s; check the token and api_url", render.Clip(strings.Join(strings.Fields(err.Error()), " "), maxQuoted))
	}
	return fmt.Errorf("cannot reach Discord; check the network and api_url: %w", err)
}
