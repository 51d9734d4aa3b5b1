package config

import (
	"cmp"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/usher-bot/usher/internal/tomlfile"
)

const (
	defaultBotName = "main"
	maxShards      = 1 << 16
)

var (
	// The length is counted apart, as a repeat of these classes compiles to a megabyte.
	botName   = regexp.MustCompile(`^[\pL\pN][\pL\pM\pN_-]*$`)
	apiSuffix = regexp.MustCompile(`(/api(/v\d+)?)?/*$`)
)

// Bot is one [[bots]] table.
type Bot struct {
	Name              string   `toml:"name"`
	Token             string   `toml:"token"` // from whichever source; without "Bot "
	TokenEnv          string   `toml:"token_env"`
	TokenFile         string   `toml:"token_file"`
	Plugins           []string `toml:"plugins"`
	MessageContent    bool     `toml:"message_content"`
	APIURL            string   `toml:"api_url"`
	RequestsPerSecond int      `toml:"requests_per_second"`
	ShardCount        int      `toml:"shard_count"`
	ShardIDs          []int    `toml:"shard_ids"`

	tokenSource string // where Token was looked for, in words
	tokenFault  error  // why there is no Token
}

func (l loader) bots(tables []tomlfile.Value) ([]Bot, error) {
	if len(tables) == 0 {
		tables = []tomlfile.Value{{}}
	}
	var bots []Bot
	for _, table := range tables {
		b := Bot{Name: defaultBotName, MessageContent: true, APIURL: "https://discord.com", RequestsPerSecond: 50}
		if err := table.Decode(&b); err != nil {
			return nil, err
		}
		err := cmp.Or(
			b.checkName(table.Key("name"), bots),
			b.checkAPI(table),
			b.checkShards(table),
			l.choosePlugins(&b, table.Key("plugins")),
			l.findToken(&b, table, len(tables) == 1),
		)
		if err != nil {
			return nil, err
		}
		bots = append(bots, b)
	}
	return bots, nil
}

func (b *Bot) checkName(at tomlfile.Value, earlier []Bot) error {
	if b.Name = trim(b.Name); !botName.MatchString(b.Name) || utf8.RuneCountInString(b.Name) > 32 {
		return at.Errorf("%s cannot be %s; use up to 32 letters, digits, - and _", at.Name(), quote(b.Name))
	}
	if slices.ContainsFunc(earlier, func(other Bot) bool { return strings.EqualFold(other.Name, b.Name) }) {
		return at.Errorf("two bots are named %q; give each [[bots]] table a name of its own", b.Name)
	}
	return nil
}

func (b *Bot) checkAPI(table tomlfile.Value) error {
	b.APIURL = apiSuffix.ReplaceAllString(trim(b.APIURL), "")
	u, err := url.Parse(b.APIURL)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || u.RawQuery != "" || u.Fragment != "" {
		at := table.Key("api_url")
		return at.Errorf(`%s must be an http or https address, such as "https://discord.com"`, at.Name())
	}
	if b.RequestsPerSecond < 0 {
		at := table.Key("requests_per_second")
		return at.Errorf("%s cannot be negative; Discord allows 50, and 0 leaves the limit to a proxy", at.Name())
	}
	return nil
}

func (b *Bot) checkShards(table tomlfile.Value) error {
	count, ids := table.Key("shard_count"), table.Key("shard_ids")
	if b.ShardCount < 0 || b.ShardCount > maxShards {
		return count.Errorf("%s must be from 1 to %d, or 0 for as many as Discord recommends", count.Name(), maxShards)
	}
	if len(b.ShardIDs) > 0 && b.ShardCount == 0 {
		return ids.Errorf("%s needs shard_count too, so that every process agrees on the number of shards", ids.Name())
	}
	for i, id := range b.ShardIDs {
		if id < 0 || id >= b.ShardCount {
			return ids.Index(i).Errorf("%s holds %d, but with shard_count = %d the shards are 0 to %d", ids.Name(), id, b.ShardCount, b.ShardCount-1)
		}
		if slices.Contains(b.ShardIDs[:i], id) {
			return ids.Index(i).Errorf("%s holds %d twice; list each shard once", ids.Name(), id)
		}
	}
	return nil
}
