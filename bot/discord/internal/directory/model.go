package directory

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"math/big"
	"slices"
	"strconv"
	"time"

	"github.com/bwmarrin/discordgo"

	"github.com/usher-bot/usher/framework"
)

// Bits is a set of Discord permissions.
type Bits int64

// UnmarshalJSON keeps the low 63 bits of a number that Discord lets grow without bound.
func (b *Bits) UnmarshalJSON(data []byte) error {
	text := string(bytes.Trim(data, `"`))
	if n, err := strconv.ParseInt(text, 10, 64); err == nil || text == "null" {
		*b = Bits(n)
		return nil
	}
	var number json.Number
	err := json.Unmarshal(data, &number)
	n, ok := new(big.Int).SetString(number.String(), 10)
	if err != nil || !ok {
		return errors.New("permissions are not a number")
	}
	*b = Bits(n.And(n, big.NewInt(int64(All))).Int64())
	return nil
}

// Has reports whether b holds all of want.
func (b Bits) Has(want Bits) bool { return b&want == want }

// View returns the permissions as the framework sees them.
func (b Bits) View() framework.Permission { return framework.Permission(uint64(b & All)) }

// User is an account.
type User struct {
	ID         string `json:"id"`
	Username   string `json:"username"`
	GlobalName string `json:"global_name"`
	Bot        bool   `json:"bot"`
	System     bool   `json:"system"`
}

// Member is a user in a guild. Messages leave its User out.
type Member struct {
	User         User      `json:"user"`
	Nick         string    `json:"nick"`
	Roles        []string  `json:"roles"`
	TimeoutUntil time.Time `json:"communication_disabled_until"`
}

// View returns the member as the framework sees one.
func (m Member) View() framework.Member {
	return framework.Member{ID: m.User.ID, Name: cmp.Or(m.Nick, m.User.GlobalName, m.User.Username), Roles: m.Roles, Bot: m.User.Bot}
}

type role struct {
	ID          string `json:"id"`
	Name        string `json:"name"`
	Position    int    `json:"position"`
	Permissions Bits   `json:"permissions"`
	Managed     bool   `json:"managed"`
	Tags        struct {
		BotID string `json:"bot_id"`
	} `json:"tags"`
}

// roleExtra is what a role's view leaves out.
type roleExtra struct {
	position int32
	// own is true for the role that Discord made for the bot.
	own bool
}

// byRank puts the highest role first. Of two in one position, the older is higher.
func byRank(a, b role) int {
	return cmp.Or(cmp.Compare(b.Position, a.Position), cmp.Compare(len(a.ID), len(b.ID)), cmp.Compare(a.ID, b.ID))
}

// Guild is a snapshot of a guild, which nothing alters once it is in the directory.
type Guild struct {
	View framework.Guild
	// Mentions are the ways to address the bot here.
	Mentions []string
	// Self is the bot's own member, if Discord has sent it.
	Self *Member
	// Boosted says that the guild may take larger files than others do.
	Boosted bool

	shard    int
	extras   []roleExtra // one for each of View.Roles
	channels []Channel
}

// Channel returns a channel, category or active thread.
func (g *Guild) Channel(id string) (Channel, bool) {
	for i := range g.channels {
		if g.channels[i].ID == id {
			return g.channels[i], true
		}
	}
	return Channel{}, false
}

func (g *Guild) setRoles(roles []role, self account) {
	slices.SortFunc(roles, byRank)
	if i := slices.IndexFunc(roles, func(r role) bool { return r.ID == g.View.ID }); i >= 0 {
		everyone := roles[i]
		roles = append(slices.Delete(roles, i, i+1), everyone)
	}
	g.extras, g.Mentions = make([]roleExtra, len(roles)), slices.Clip(self.mentions)
	g.View.Roles = make([]framework.Role, len(roles))
	for i, r := range roles {
		g.View.Roles[i] = framework.Role{
			ID: r.ID, Name: r.Name, Admin: r.Permissions.Has(discordgo.PermissionAdministrator),
			Permissions: r.Permissions.View(), Managed: r.Managed,
		}
		g.extras[i] = roleExtra{int32(r.Position), r.Tags.BotID != "" && r.Tags.BotID == self.ID}
		// Discord's picker offers the bot's own role under the bot's name.
		if g.extras[i].own {
			g.Mentions = append(g.Mentions, "<@&"+r.ID+">")
		}
	}
}

// roles returns a copy of what setRoles was given.
func (g *Guild) roles(self account) []role {
	roles := make([]role, len(g.extras))
	for i, r := range g.View.Roles {
		roles[i] = role{ID: r.ID, Name: r.Name, Position: int(g.extras[i].position), Permissions: Bits(r.Permissions), Managed: r.Managed}
		if g.extras[i].own {
			roles[i].Tags.BotID = self.ID
		}
	}
	return roles
}

func (g *Guild) setChannels(channels []Channel) {
	g.channels = channels
	g.View.Channels = make([]framework.Channel, len(channels))
	for i, c := range channels {
		g.View.Channels[i] = c.View()
	}
}

// account is the bot's own. Its guilds share its mentions, which every message
// is compared with, so that they stay in the processor's cache.
type account struct {
	User
	mentions []string
}

func userMentions(id string) []string {
	if id == "" {
		return nil
	}
	return []string{"<@" + id + ">", "<@!" + id + ">"}
}
