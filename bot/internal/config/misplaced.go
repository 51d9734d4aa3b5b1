package config

import "github.com/usher-bot/usher/internal/tomlfile"

// section is a part of the file with the keys that belong there.
type section struct {
	tables []tomlfile.Value
	advice string // for one of its keys that is found elsewhere
	keys   []string
}

// misplacedKey catches the likeliest slip in TOML: a good key under the wrong
// heading, as when it is added at the end of the file.
func misplacedKey(file tomlfile.Value) error {
	var bots []tomlfile.Value
	for i := 0; file.Key("bots").Index(i).Exists(); i++ {
		bots = append(bots, file.Key("bots").Index(i))
	}
	table := func(name string, keys ...string) section {
		return section{[]tomlfile.Value{file.Key(name)}, "move it below a [" + name + "] line", keys}
	}
	sections := []section{
		{[]tomlfile.Value{file}, "it holds for every bot, so move it to the top, above the first heading", []string{"prefix", "owners", "data_dir", "priority_conflict"}},
		{bots, "it belongs to a bot, so move it below a [[bots]] line", []string{"token", "token_env", "token_file", "message_content", "api_url", "requests_per_second", "shard_count", "shard_ids"}},
		table("log", "level", "format"), table("storage", "postgres_url"), table("backup", "every", "keep"),
		{[]tomlfile.Value{file.Key("http"), file.Key("web")}, "move it below a [http] line for metrics, or a [web] line for the editor", []string{"listen"}},
	}
	for i, here := range sections {
		for j, home := range sections {
			if at := here.find(home.keys); i != j && at.Exists() {
				return at.Errorf("the key %s is in the wrong place; %s", at.Name(), home.advice)
			}
		}
	}
	if at := file.Key("plugins"); at.Index(0).Exists() {
		return at.Errorf("a list of plugins belongs to a bot, so move it below a [[bots]] line; a plugin's settings are headed [plugins.NAME]")
	}
	return nil
}

func (s section) find(keys []string) tomlfile.Value {
	for _, table := range s.tables {
		for _, key := range keys {
			if at := table.Key(key); at.Exists() {
				return at
			}
		}
	}
	return tomlfile.Value{}
}
