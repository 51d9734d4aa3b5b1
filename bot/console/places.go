package console

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/usher-bot/usher/bot/internal/pretend"
	"github.com/usher-bot/usher/framework"
)

// operator is the ID and name of the sender of lines to real bots. No member of
// a real platform has it, so none can be taken for the operator.
const operator = "operator"

// guildsListed is how many real guilds :in lists.
const guildsListed = 50

// operatorSeat is the terminal itself, in no guild.
func operatorSeat() pretend.Seat {
	return pretend.Seat{UserID: operator, ChannelID: framework.ConsoleChannel}
}

func (c *Console) where() pretend.Seat {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.seat
}

func (c *Console) sit(seat pretend.Seat, err error) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil {
		c.seat = seat
	}
	return err
}

func (c *Console) prompt() string {
	if c.filling != nil {
		return c.filling.field().Label + ">"
	}
	seat := c.where()
	var places []string
	if guild, ok := c.inboxes()[0].Bot().Adapter().Guild(seat.GuildID); ok {
		if c.server == nil {
			places = append(places, guild.Name)
		}
		if channel, err := guild.FindChannel(seat.ChannelID); err == nil && channel.ID == seat.ChannelID {
			places = append(places, "#"+cmp.Or(channel.Name, channel.ID))
		}
	} else if c.server != nil {
		places = append(places, "dm")
	}
	name := c.message("").Sender.Name
	if len(places) == 0 {
		return name + ">"
	}
	return name + " in " + strings.Join(places, " ") + ">"
}

func (c *Console) moveTo(place string) error {
	switch {
	case place == "":
		c.screen.note(c.listPlaces())
		return nil
	case c.server != nil:
		return c.sit(c.server.In(c.where(), place))
	}
	return c.sit(c.findRealPlace(place))
}

// findRealPlace takes the ID of a guild or channel, or the name of a channel in
// the guild where the console is.
func (c *Console) findRealPlace(place string) (pretend.Seat, error) {
	seat, here := operatorSeat(), c.where().GuildID
	if strings.EqualFold(place, "dm") || strings.EqualFold(place, framework.ConsoleChannel) {
		return seat, nil
	}
	for _, guild := range c.realGuilds() {
		if guild.ID == place {
			seat.GuildID = guild.ID
			return seat, nil
		}
		channel, err := guild.FindChannel(place)
		if err == nil && (guild.ID == here || strings.Trim(place, "<#>") == channel.ID) {
			seat.GuildID, seat.ChannelID = guild.ID, channel.ID
			return seat, nil
		}
		if err != nil && guild.ID == here && !errors.Is(err, framework.ErrNotFound) {
			return seat, err
		}
	}
	return seat, fmt.Errorf("no bot of this process sees a server or channel %q; :in alone lists the servers", place)
}

// realGuilds returns the guilds of all bots, by name.
func (c *Console) realGuilds() []*framework.Guild {
	var guilds []*framework.Guild
	for _, inbox := range c.router.Inboxes() {
		adapter := inbox.Bot().Adapter()
		for _, id := range adapter.Guilds() {
			if guild, ok := adapter.Guild(id); ok {
				guilds = append(guilds, guild)
			}
		}
	}
	slices.SortFunc(guilds, func(a, b *framework.Guild) int { return strings.Compare(a.Name+a.ID, b.Name+b.ID) })
	return slices.CompactFunc(guilds, func(a, b *framework.Guild) bool { return a.ID == b.ID })
}

func (c *Console) listPlaces() string {
	if c.server != nil {
		return c.listChannels()
	}
	guilds := c.realGuilds()
	if len(guilds) == 0 {
		return "The bots see no server yet."
	}
	var rows [][]string
	for _, guild := range guilds[:min(len(guilds), guildsListed)] {
		rows = append(rows, []string{guild.ID, guild.Name})
	}
	if len(guilds) > guildsListed {
		rows = append(rows, []string{fmt.Sprintf("and %d more", len(guilds)-guildsListed)})
	}
	return table(rows)
}

func (c *Console) listChannels() string {
	guild, _ := c.server.Guild(pretend.GuildID)
	var rows [][]string
	for _, channel := range guild.Channels {
		name, remark := "#"+channel.Name, ""
		switch parent, _ := guild.FindChannel(channel.ParentID); {
		case channel.Kind == framework.KindCategory:
			name, remark = channel.Name, "a category"
		case channel.Kind == framework.KindThread:
			remark = "a thread in #" + parent.Name
		case pretend.AdminsOnly(channel.ID):
			remark = "only admins may write"
		case parent.Name != "":
			remark = "in " + parent.Name
		}
		rows = append(rows, []string{name, channel.ID, remark})
	}
	return table(rows)
}

func (c *Console) listRoles() string {
	guild, _ := c.server.Guild(pretend.GuildID)
	var rows [][]string
	for _, role := range guild.Roles {
		var holders []string
		for _, member := range c.server.Members(guild.ID) {
			if role.ID == guild.ID || slices.Contains(member.Roles, role.ID) {
				holders = append(holders, member.Name)
			}
		}
		remark := strings.Join(holders, ", ")
		if role.Admin {
			remark = strings.TrimSpace(remark + " (Administrator)")
		}
		rows = append(rows, []string{"@" + strings.TrimPrefix(role.Name, "@"), role.ID, remark})
	}
	return table(rows)
}

func (c *Console) listMembers() string {
	names := c.server.Names()
	var rows [][]string
	for _, member := range c.server.Members(pretend.GuildID) {
		var remarks []string
		if member.ID == pretend.OperatorID {
			remarks = append(remarks, "owns the bot and the server")
		}
		for _, id := range member.Roles {
			remarks = append(remarks, names["<@&"+id+">"])
		}
		rows = append(rows, []string{member.Name, member.ID, strings.Join(remarks, ", ")})
	}
	return table(rows)
}
