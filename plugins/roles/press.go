package roles

import (
	"errors"
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/plugins/internal/handout"
	"github.com/usher-bot/usher/storage"
)

// choice is what a button holds. Posted menus keep it for good.
type choice struct {
	Menu int `json:"m"`
	// Index is the role's place in the menu.
	Index int `json:"i"`
}

func (ms *menus) press(c *framework.Context, chosen choice) error {
	var m menu
	err := c.GuildStorage().View(c, func(r storage.Reader) (err error) {
		m, err = storage.Get[menu](r, menuKey(chosen.Menu))
		return err
	})
	if errors.Is(err, storage.ErrNotFound) || err == nil && chosen.Index >= len(m.Roles) {
		return framework.UserErrorf("This role menu has been deleted.")
	} else if err != nil {
		return err
	}
	// The roles that came with a press lack that of a press just before it.
	member, err := c.Bot.Adapter().Member(c, c.GuildID, c.Message.Sender.ID)
	if err != nil {
		return err
	}
	give, take := m.changes(member.Roles, m.Roles[chosen.Index])
	if err := handout.Check(&c.Scope, ms.rules, m.Maker, slices.Concat(give, take)...); err != nil {
		return err
	}
	reason := c.For("").T("Role menu %d", m.Number)
	var told []string
	// Taking comes first, so that a failure leaves nobody with two.
	for _, id := range take {
		if err := c.TakeRole(member.ID, id, reason); err != nil {
			return err
		}
		told = append(told, c.T("You no longer have <@&%s>.", id))
	}
	for _, id := range give {
		if err := c.GiveRole(member.ID, id, reason); err != nil {
			return err
		}
		told = append(told, c.T("You now have <@&%s>.", id))
	}
	_, err = c.Respond(framework.Reply{Text: strings.Join(told, "\n"), Private: true})
	return err
}

// changes returns what a press does to a member who holds some roles.
func (m menu) changes(held []string, pressed string) (give, take []string) {
	if slices.Contains(held, pressed) {
		return nil, []string{pressed}
	}
	for _, id := range m.Roles {
		if m.One && slices.Contains(held, id) {
			take = append(take, id)
		}
	}
	return []string{pressed}, take
}
