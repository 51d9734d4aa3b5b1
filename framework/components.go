package framework

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework/internal/seal"
	"github.com/usher-bot/usher/framework/internal/supervise"
	"github.com/usher-bot/usher/internal/phrase"
)

const (
	buttonLife        = 15 * time.Minute
	buttonsRemembered = 16384

	// These are Discord's limits. They hold on every platform, so that a test meets them too.
	mostRows      = 5
	buttonsPerRow = 5
	mostOptions   = 25
	longestOption = 100 - seal.Overhead
)

// armed is what the use of a component or form runs, and who may use it.
type armed struct {
	plugin *loadedPlugin
	node   string
	run    func(*Context) error
	runs   *supervise.Handler
	// direct is that of the call that was answered, so that the next page of help
	// is about the same bots.
	direct bool

	// These are for one that is kept in memory. The user is empty when anyone may use it.
	platform, guildID, userID string
	expires                   time.Time
}

// remember returns the ID under which a function waits in memory.
func (s *Scope) remember(node string, anyone bool, life time.Duration, run func(*Context) error) string {
	router, id := s.Bot.router, rand.Text()
	kept := armed{s.plugin, node, run, &s.plugin.presses, !s.shared, s.Bot.platform, s.GuildID, s.userID, router.opts.Clock.Now().Add(life)}
	if anyone {
		kept.userID = ""
	}
	router.remembered.Set(id, kept)
	return id
}

// arm returns the reply with an ID on each component.
func (s *Scope) arm(reply Reply) (_ Reply, err error) {
	if len(reply.Selects) > 0 {
		if !s.Bot.showsComponents() {
			return reply, unsupported(phrase.New("select menus"))
		}
		if rows := len(reply.Selects) + (len(reply.Buttons)+buttonsPerRow-1)/buttonsPerRow; rows > mostRows {
			return reply, fmt.Errorf("a reply has room for %d rows, each a select menu or %d buttons, and this has %d", mostRows, buttonsPerRow, rows)
		}
	}
	reply.Buttons, reply.Selects = slices.Clone(reply.Buttons), slices.Clone(reply.Selects)
	for i := 0; i < len(reply.Buttons) && err == nil; i++ {
		err = s.armButton(&reply.Buttons[i], i)
	}
	for i := 0; i < len(reply.Selects) && err == nil; i++ {
		err = s.armSelect(&reply.Selects[i], i)
	}
	return reply, err
}

func (s *Scope) armButton(button *Button, place int) (err error) {
	does := len(slices.DeleteFunc([]bool{button.Press != nil, button.Action != nil, button.URL != ""}, func(set bool) bool { return !set }))
	switch {
	case button.Label+button.Emoji == "" || does != 1:
		return fmt.Errorf("button %q needs a Label, and either Press or URL or Action", button.Label)
	case button.Action != nil && (button.Node != "" || button.Life != 0):
		return fmt.Errorf("button %q has an Action, which has its own node and lasts; remove Node and Life", button.Label)
	case button.Action != nil:
		button.ID, err = button.Action.sealID(s, shape{place: place, kind: buttonKind}, button.Anyone)
		return err
	}
	switch button.Node = cmp.Or(button.Node, s.node); {
	case button.Press == nil:
	case button.Node == "":
		return fmt.Errorf("button %q needs a Node, as no command's node guards it", button.Label)
	default:
		button.ID = s.remember(button.Node, button.Anyone, cmp.Or(button.Life, buttonLife), button.Press)
	}
	return nil
}

func (s *Scope) armSelect(menu *Select, place int) (err error) {
	if menu.Max = cmp.Or(menu.Max, 1); menu.Kind == SelectTexts {
		menu.Max = min(menu.Max, len(menu.Options))
	}
	switch {
	case menu.Action == nil || menu.Kind < SelectTexts || menu.Kind > SelectChannels:
		return fmt.Errorf("select menu %q needs an Action, and one of the kinds", menu.Placeholder)
	case (menu.Kind == SelectTexts) != (len(menu.Options) > 0) || len(menu.Options) > mostOptions:
		return fmt.Errorf("select menu %q has %d options; one of texts has 1 to %d, and any other none", menu.Placeholder, len(menu.Options), mostOptions)
	case menu.Min < 0 || menu.Min > menu.Max || menu.Max > mostOptions:
		return fmt.Errorf("select menu %q takes %d to %d values; keep Min up to Max, and Max up to %d", menu.Placeholder, menu.Min, menu.Max, mostOptions)
	}
	if menu.ID, err = menu.Action.sealID(s, shape{place, int(menu.Kind), menu.Min, menu.Max}, menu.Anyone); err != nil {
		return err
	}
	menu.Options = slices.Clone(menu.Options)
	seen := map[string]bool{}
	for i, option := range menu.Options {
		value := cmp.Or(option.Value, option.Label)
		if option.Label == "" || seen[value] || utf8.RuneCountInString(value) > longestOption {
			return fmt.Errorf("option %q needs a Label, and a Value of its own of %d characters at most", option.Label, longestOption)
		}
		seen[value] = true
		if menu.Options[i].Value, err = s.Bot.router.sealer.Seal(s, value, menu.ID); err != nil {
			return err
		}
	}
	return nil
}

// handleInteraction is the one path of presses, selections and forms.
func (a *arrival) handleInteraction(in *Interaction) Outcome {
	router := a.bot.router
	if a.interaction = in; !a.isNew() {
		return OutcomeIgnored
	}
	if id, ok := strings.CutPrefix(in.ID, confirmMark); ok {
		return a.pressConfirm(id)
	}
	used, err := a.findArmed()
	if err != nil {
		return a.conclude(router.plugins[0], "component", err)
	}
	switch guildID := a.message.GuildID; {
	case !a.bot.runs(used.plugin, guildID):
		err = refuse(OutcomeDenied, "This button is part of the plugin %s, which is off here.", Code(used.plugin.Name))
	case used.userID != "" && used.userID != a.message.Sender.ID:
		err = refuse(OutcomeDenied, "This button is for <@%s>. Run the command yourself to get your own.", used.userID)
	default:
		a.direct, a.forAll = used.direct, used.plugin.builtin()
		err = used.runs.RunWithin(router.ctx, &a.turn.limit, guildID, router.opts.Timeout, func(ctx context.Context) error {
			return a.use(ctx, used)
		})
	}
	return a.conclude(used.plugin, "component", err)
}

func (a *arrival) findArmed() (armed, error) {
	router, in := a.bot.router, a.interaction
	if strings.HasPrefix(in.ID, anyoneMark) || strings.HasPrefix(in.ID, senderMark) {
		ctx, cancel := context.WithTimeout(router.ctx, router.opts.Timeout)
		defer cancel()
		return a.openAction(ctx)
	}
	kept, known := router.remembered.Get(in.ID)
	switch {
	case known && kept.platform == a.bot.platform && kept.guildID == a.message.GuildID && !router.opts.Clock.Now().After(kept.expires):
		return kept, nil
	case in.Fields == nil:
		return kept, refuse(OutcomeUsage, "This button has expired. Run the command again for a new one.")
	}
	var written []string
	for _, name := range slices.Sorted(maps.Keys(in.Fields)) {
		written = append(written, in.Fields[name]...)
	}
	return kept, refuse(OutcomeUsage, "This form has expired. Run the command again for a new one. You wrote:\n%s", strings.Join(written, "\n"))
}

func (a *arrival) use(ctx context.Context, used armed) error {
	if err := a.identifyWithin(ctx); err != nil {
		return err
	}
	what := phrase.New("this button")
	if a.interaction.Fields != nil {
		what = phrase.New("this form")
	} else if a.interaction.Selected != nil {
		what = phrase.New("this menu")
	}
	c := a.context(ctx, used.plugin, used.node)
	if err := c.require(used.node, what); err != nil {
		return err
	}
	return used.run(c)
}

func (b *Bot) showsComponents() bool {
	adapter, ok := b.adapter.(Interactive)
	return ok && adapter.ShowsComponents()
}
