package roles

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
	"github.com/usher-bot/usher/plugins/internal/handout"
	"github.com/usher-bot/usher/storage"
)

const (
	mostMenus = 100
	// mostRoles is Discord's limit on the buttons of a message.
	mostRoles = 25

	lastKey    = "last"
	menuPrefix = "menu/"
)

type menus struct {
	rules *permissions.Manager
	pick  framework.Action[choice]
}

// menu is stored under its number, which is never used again.
type menu struct {
	Number    int      `json:"number"`
	Title     string   `json:"title"`
	Maker     string   `json:"maker,omitempty"`
	Roles     []string `json:"roles"`
	One       bool     `json:"one,omitempty"`
	ChannelID string   `json:"channel"`
	MessageID string   `json:"message,omitempty"`
}

func menuKey(number int) string { return fmt.Sprintf("%s%010d", menuPrefix, number) }

type createArgs struct {
	Title string           `arg:"title" help:"The menu's heading" max:"200"`
	Roles []framework.Role `arg:"roles" help:"The roles to offer"`
	One   bool             `arg:"one,flag" help:"Let a member hold only one of them"`
}

func (ms *menus) create(c *framework.Context, a createArgs) (err error) {
	m := menu{Title: strings.TrimSpace(a.Title), One: a.One, ChannelID: c.Message.ChannelID}
	if m.Title == "" || strings.HasPrefix(m.Title, "<@&") {
		return framework.UserErrorf("Give the menu a title, before its roles.")
	}
	var labels []string
	for _, role := range a.Roles {
		if !slices.Contains(m.Roles, role.ID) {
			m.Roles, labels = append(m.Roles, role.ID), append(labels, cmp.Or(role.Name, role.ID))
		}
	}
	if len(m.Roles) > mostRoles {
		return framework.UserErrorf("A menu has %d roles at most. Make a second one for the rest.", mostRoles)
	}
	if m.Maker, err = handout.Offer(c, ms.rules, m.Roles...); err != nil {
		return err
	}
	if err := c.GuildStorage().Update(c, m.add); err != nil {
		return err
	}
	m.MessageID, err = c.Post("", ms.render(c.For(""), m, labels))
	return errors.Join(err, c.GuildStorage().Update(c, func(tx storage.Tx) error {
		if _, gone := tx.Get(menuKey(m.Number)); err != nil || errors.Is(gone, storage.ErrNotFound) {
			return tx.Delete(menuKey(m.Number))
		}
		return storage.Put(tx, menuKey(m.Number), m)
	}))
}

// add numbers the menu and saves it, before it is posted and so can be pressed.
func (m *menu) add(tx storage.Tx) error {
	count := 0
	if err := tx.Scan(menuPrefix, func(string, []byte) error { count++; return nil }); err != nil {
		return err
	}
	if count >= mostMenus {
		return framework.UserErrorf("This server has reached its limit of %d role menus. Delete one first.", mostMenus)
	}
	last, err := storage.Get[int](tx, lastKey)
	if err != nil && !errors.Is(err, storage.ErrNotFound) {
		return err
	}
	m.Number = last + 1
	return errors.Join(storage.Put(tx, lastKey, m.Number), storage.Put(tx, menuKey(m.Number), m))
}

func (ms *menus) render(s *framework.Scope, m menu, labels []string) framework.Reply {
	hint := s.T("Press a role to get it, and again to drop it.")
	if m.One {
		hint = s.T("Choose one role. Press it again to drop it.")
	}
	reply := framework.Reply{Text: m.Title + "\n" + hint}
	for i, label := range labels {
		reply.Buttons = append(reply.Buttons, framework.Button{Label: label, Action: ms.pick.With(choice{m.Number, i}), Anyone: true})
	}
	return reply
}

type listArgs struct {
	Page int `arg:"page,keyword" help:"Which page to show" default:"1" min:"1"`
}

func listMenus(c *framework.Context, a listArgs) error {
	return c.ReplyList(a.Page, func(c *framework.Context) (framework.List, error) {
		list := framework.List{Title: c.T("This server has no role menus.")}
		err := c.GuildStorage().View(c, func(r storage.Reader) error {
			return storage.Scan(r, menuPrefix, func(_ string, m menu) error {
				line := c.T("`%d` in a channel that is gone, or that you cannot view", m.Number)
				if c.CanView(m.ChannelID) {
					line = c.T("`%d` in <#%s>: %s", m.Number, m.ChannelID, framework.Escape(m.Title))
				}
				list.Title, list.Lines = c.T("Role menus"), append(list.Lines, line)
				return nil
			})
		})
		return list, err
	})
}

type deleteArgs struct {
	Number int `arg:"number" help:"The menu's number in the list" min:"1"`
}

func deleteMenu(c *framework.Context, a deleteArgs) error {
	var m menu
	err := c.GuildStorage().Update(c, func(tx storage.Tx) (err error) {
		if m, err = storage.Get[menu](tx, menuKey(a.Number)); err != nil {
			return err
		}
		return tx.Delete(menuKey(a.Number))
	})
	if errors.Is(err, storage.ErrNotFound) {
		return framework.UserErrorf("There is no role menu %d. %s shows their numbers.", a.Number, framework.Code(c.Prefix()+"rolemenu list"))
	} else if err != nil {
		return err
	}
	if m.MessageID != "" && m.ChannelID != framework.ConsoleChannel {
		// A message that stays does no harm: its buttons say that the menu is gone.
		if err := c.Bot.Adapter().Delete(c, m.ChannelID, m.MessageID); err != nil {
			c.Log.Debug().Err(err).Str("guild", c.GuildID).Msg("cannot delete the message of a role menu")
		}
	}
	return c.Replyf("Deleted role menu %d.", a.Number)
}
