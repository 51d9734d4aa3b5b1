package builtin

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/builtin/internal/target"
	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/phrase"
	"github.com/usher-bot/usher/permissions"
)

const (
	languageNode    = "system.command.language"
	ownLanguageNode = "system.command.language.me"
	setLanguageNode = "system.command.language.set"
	languageKey     = "language"
)

type languageArgs struct {
	Language *string `arg:"language" max:"35" help:"The server's new language; leave it out to see what there is"`
	settingFlags
}

type languageSetArgs struct {
	Language string `arg:"language" max:"35" help:"A language such as zh-CN, or reset"`
	settingFlags
}

type ownLanguageArgs struct {
	Language string `arg:"language" max:"35" help:"A language such as zh-CN, or reset"`
}

type language struct{ host *framework.Host }

func (l language) command() framework.CommandExecutor {
	complete := map[string]framework.Completer{"language": languageChoices}
	return framework.Typed(framework.Metadata{
		Name:        "language",
		Description: "Show or change the language of answers",
		Help:        "Your own choice comes first, then for slash commands your Discord's language, and then the server's.",
		SlashSelf:   "show",
		GivesWay:    true,
		Subcommands: []framework.CommandExecutor{
			framework.Typed(framework.Metadata{Name: "me", Description: "Choose your own language, in every server", Complete: complete}, setOwnLanguage),
			framework.Typed(framework.Metadata{Name: "set", Description: "Change the server's language", Tier: permissions.TierAdmin, Complete: complete}, l.set),
		},
	}, l.showOrSet)
}

func (l language) showOrSet(c *framework.Context, a languageArgs) error {
	switch {
	case a.Language == nil:
		return l.show(c, a.GuildFlag)
	case c.Message.Text == "": // a slash call, which comes here under the name "show"
		return framework.UserErrorf("`/language show` changes nothing. Use `/language me` or `/language set`.")
	case !c.Check(setLanguageNode).Allowed:
		return framework.UserErrorf("You need %s to change the server's language. For your own, use %s.",
			setLanguageNode, framework.Code(c.Prefix()+"language me "+*a.Language))
	}
	return l.set(c, languageSetArgs{*a.Language, a.settingFlags})
}

func (l language) show(c *framework.Context, flag target.GuildFlag) error {
	t, err := target.Settings(c, l.host, flag)
	if err != nil {
		return err
	}
	var all []string
	for _, known := range c.Bot.Languages() {
		all = append(all, languageName(known))
	}
	var lines []string
	if scope, ok := l.host.Scope(c, t.Bot, t.Scope.Guild); ok && t.Scope.Guild != "" {
		lines = append(lines, c.T("The server's language is %s.", languageOf(c, scope)))
	}
	return c.Reply(t.Noted(append(lines,
		c.T("I answer you in %s.", languageOf(c, &c.Scope)),
		c.T("I speak %s.", phrase.Commas(all)),
		c.T("%s chooses your own.", framework.Code(c.Prefix()+"language me <language>")),
	)...))
}

func (l language) set(c *framework.Context, a languageSetArgs) error {
	t, err := target.Server(c, l.host, a.GuildFlag)
	if err != nil {
		return err
	}
	change := framework.SettingChange{
		GuildID: t.Scope.Guild, Plugin: pluginName, Key: languageKey, Value: a.Language, Reset: meansReset(a.Language), DryRun: a.DryRun,
	}
	setting, err := c.ChangeSetting(change)
	switch {
	case err != nil:
		return err
	case change.Reset && a.DryRun:
		return c.Reply(t.Noted(target.DryRunNotice(c), c.T("The server would have the bot's default language.")))
	case change.Reset:
		return c.Reply(t.Noted(c.T("The server has the bot's default language again.")))
	}
	chosen, err := c.Bot.FindLanguage(setting.Values[0])
	if err != nil {
		return err
	}
	if a.DryRun {
		return c.Reply(t.Noted(target.DryRunNotice(c), c.T("The server's language would be %s.", languageName(chosen))))
	}
	return c.Reply(t.Noted(c.T("The server's language is now %s.", languageName(chosen))))
}

func setOwnLanguage(c *framework.Context, a ownLanguageArgs) error {
	if meansReset(a.Language) {
		if err := c.Bot.SetMemberLanguage(c, c.Message.Sender.ID, ""); err != nil {
			return err
		}
		return c.Replyf("You have no language of your own now.")
	}
	chosen, err := c.Bot.FindLanguage(a.Language)
	if err == nil {
		err = c.Bot.SetMemberLanguage(c, c.Message.Sender.ID, chosen.Tag)
	}
	if err != nil {
		return err
	}
	return c.Replyf("I now answer you in %s.", languageName(chosen))
}

func meansReset(word string) bool {
	return slices.Contains([]string{"reset", "default", "重置", "默认"}, strings.ToLower(word))
}

// languageOf names the language in which the built-ins answer in a scope.
func languageOf(c *framework.Context, scope *framework.Scope) string {
	known, _ := c.Bot.FindLanguage(scope.Language())
	return languageName(known)
}

func languageName(l framework.Language) string {
	if l.Name == l.Tag {
		return framework.Code(l.Tag)
	}
	return framework.Escape(l.Name) + " (" + framework.Code(l.Tag) + ")"
}

func languageChoices(c *framework.Context) ([]framework.Choice, error) {
	var all []framework.Choice
	for _, l := range c.Bot.Languages() {
		all = append(all, framework.Choice{Name: l.Name + " (" + l.Tag + ")", Value: l.Tag})
	}
	return append(all, framework.Choice{Value: "reset"}), nil
}
