package framework

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"slices"
	"time"

	"github.com/usher-bot/usher/framework/internal/lru"
	"github.com/usher-bot/usher/internal/phrase"
)

const (
	buttonLife        = 15 * time.Minute
	buttonsRemembered = 16384
)

// buttons holds what the buttons that were sent do.
type buttons struct {
	clock Clock
	armed *lru.Map[string, armedButton]
}

type armedButton struct {
	Button
	platform string
	plugin   *loadedPlugin
	guildID  string
	userID   string // empty when anyone may press
	expires  time.Time
	// direct is that of the call that was answered, so that the next page of help
	// is about the same bots.
	direct bool
}

func newButtons(clock Clock) *buttons {
	return &buttons{clock, lru.New[string, armedButton](buttonsRemembered)}
}

// arm returns the reply with an ID on each button that has a handler.
func (b *buttons) arm(s *Scope, reply Reply) (Reply, error) {
	reply.Buttons = slices.Clone(reply.Buttons)
	for i := range reply.Buttons {
		button := &reply.Buttons[i]
		button.Node = cmp.Or(button.Node, s.node)
		switch {
		case button.Label == "" || (button.Press == nil) == (button.URL == ""):
			return reply, fmt.Errorf("button %q needs a Label, and either Press or URL", button.Label)
		case button.Press == nil:
			continue
		case button.Node == "":
			return reply, fmt.Errorf("button %q needs a Node, as no command's node guards it", button.Label)
		}
		button.ID = rand.Text()
		armed := armedButton{*button, s.Bot.platform, s.plugin, s.GuildID, s.userID, b.clock.Now().Add(cmp.Or(button.Life, buttonLife)), !s.shared}
		if button.Anyone {
			armed.userID = ""
		}
		b.armed.Set(button.ID, armed)
	}
	return reply, nil
}

func (a *arrival) handlePress(id string) Outcome {
	router := a.bot.router
	a.pressed = true
	if !a.isNew() {
		return OutcomeIgnored
	}
	button, known := router.buttons.armed.Get(id)
	var err error
	switch {
	case !known || button.platform != a.bot.platform || button.guildID != a.message.GuildID || router.opts.Clock.Now().After(button.expires):
		return a.conclude(router.plugins[0], "button", refuse(OutcomeUsage, "This button has expired. Run the command again for a new one."))
	case !a.bot.runs(button.plugin, button.guildID):
		err = refuse(OutcomeDenied, "This button is part of the plugin %s, which is off here.", Code(button.plugin.Name))
	case button.userID != "" && button.userID != a.message.Sender.ID:
		err = refuse(OutcomeDenied, "This button is for <@%s>. Run the command yourself to get your own.", button.userID)
	default:
		a.direct, a.forAll = button.direct, button.plugin.builtin()
		err = a.press(button)
	}
	return a.conclude(button.plugin, "button", err)
}

func (a *arrival) press(button armedButton) error {
	if err := a.identify(); err != nil {
		return err
	}
	router := a.bot.router
	return button.plugin.presses.Run(router.ctx, button.guildID, router.opts.Timeout, func(ctx context.Context) error {
		c := a.context(ctx, button.plugin, button.Node)
		if err := c.require(button.Node, phrase.New("this button")); err != nil {
			return err
		}
		return button.Press(c)
	})
}
