package pretend

import (
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/internal/duration"
)

const timeLayout = "2006-01-02 15:04 UTC"

// literal matches what a chat client leaves alone: an escaped character, or code.
const literal = "\\\\.|(?s:```.*?```|``.*?``|`[^`]*`)"

var (
	typedName = regexp.MustCompile(literal + `|(?:^|\s)[@#][\pL\pM\pN_-]+`)
	markup    = regexp.MustCompile(literal + `|<(?:@[!&]?|#)\d+>|<t:-?\d{1,12}(?::[a-zA-Z])?>`)
)

// Names maps mentions, such as <@201>, to what people see, such as @alice.
type Names map[string]string

// Names returns the names of all that can be mentioned on the server.
func (s *Server) Names() Names {
	names := Names{}
	for _, guild := range s.guilds() {
		names.AddGuild(guild)
	}
	for _, user := range append(s.Members(""), s.bots...) {
		names["<@"+user.ID+">"] = "@" + user.Name
	}
	return names
}

// AddGuild adds the roles and channels of a guild.
func (n Names) AddGuild(guild *framework.Guild) {
	for _, role := range guild.Roles {
		n["<@&"+role.ID+">"] = "@" + strings.TrimPrefix(role.Name, "@")
	}
	for _, channel := range guild.Channels {
		if !channel.Hidden {
			n["<#"+channel.ID+">"] = "#" + channel.Name
		}
	}
}

// Pick turns each word of text that is a name with its @ or # into a mention.
// As on Discord, @everyone stays text.
func (n Names) Pick(text string) string {
	return typedName.ReplaceAllStringFunc(text, func(match string) string {
		word := strings.TrimSpace(match)
		var picked string
		for mention, name := range n {
			// Of two with one name, the same must win every time.
			if strings.EqualFold(name, word) && name != "@everyone" && (picked == "" || mention < picked) {
				picked = mention
			}
		}
		if picked == "" {
			return match
		}
		return strings.TrimSuffix(match, word) + picked
	})
}

// Show turns the mentions in text into names, and its timestamps into words.
// The rest stays as it is.
func (n Names) Show(text string, now time.Time) string {
	return markup.ReplaceAllStringFunc(text, func(match string) string {
		if stamp, ok := strings.CutPrefix(match, "<t:"); ok {
			return showTime(strings.TrimSuffix(stamp, ">"), now)
		}
		if name, ok := n[strings.Replace(match, "<@!", "<@", 1)]; ok {
			return name
		}
		return match
	})
}

func showTime(stamp string, now time.Time) string {
	digits, style, _ := strings.Cut(stamp, ":")
	seconds, _ := strconv.ParseInt(digits, 10, 64) // the pattern allows 12 digits
	at := time.Unix(seconds, 0)
	if style != "R" {
		return at.UTC().Format(timeLayout)
	}
	away := at.Sub(now.Truncate(time.Second)).Abs()
	if away > 4*time.Minute {
		away = away.Round(time.Minute)
	}
	switch {
	case away == 0:
		return "just now"
	case at.After(now):
		return "in " + duration.Format(away)
	}
	return duration.Format(away) + " ago"
}
