package console

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

func (c *Console) press(ctx context.Context, label string) error {
	for _, text := range []string{label, strings.Trim(label, "[]")} {
		if button, ok := c.components.FindButton(c.where().ChannelID, text); ok {
			return c.use(ctx, button, framework.Interaction{})
		}
	}
	return fmt.Errorf("no button here is labelled %q", label)
}

// choose takes choices with commas between them, perhaps after a placeholder and a colon.
func (c *Console) choose(ctx context.Context, arg string) error {
	channelID, placeholder := c.where().ChannelID, ""
	menus := c.components.Menus(channelID)
	for _, menu := range menus {
		if n := len(menu.Label) + 1; placeholder == "" && n > 1 && len(arg) >= n && strings.EqualFold(arg[:n], menu.Label+":") {
			placeholder, arg = menu.Label, strings.TrimSpace(arg[n:])
		}
	}
	choices := pretend.SplitList(arg)
	// A label may have a comma of its own.
	if slices.ContainsFunc(menus, func(menu pretend.Component) bool {
		return slices.ContainsFunc(menu.Menu.Options, func(o framework.SelectOption) bool { return strings.EqualFold(o.Label, arg) })
	}) {
		choices = []string{arg}
	}
	menu, values, err := c.components.Choose(channelID, placeholder, choices, c.names(c.inboxes()[0].Bot()))
	if err != nil {
		return err
	}
	return c.use(ctx, menu, framework.Interaction{Selected: values})
}

// use hands the use of a component or form to the bot that showed it.
func (c *Console) use(ctx context.Context, component pretend.Component, used framework.Interaction) error {
	if err := c.canAct(); err != nil {
		return err
	}
	used.Message, used.ID = c.message(""), component.ID
	for _, inbox := range c.inboxes() {
		// What a timer sends to the console does not say which bot it is from.
		if component.Bot == inbox.Bot().Name() || component.Bot == "" {
			c.await(ctx, inbox.HandleInteraction(used, c.responder(inbox, &component)))
			return nil
		}
	}
	return fmt.Errorf("the bot %s is not here", component.Bot)
}
