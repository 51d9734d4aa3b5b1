package config

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
)

var (
	botToken      = regexp.MustCompile(`^[\w-]{20,}\.[\w-]+\.[\w-]{27,}$`)
	cutToken      = regexp.MustCompile(`^[\w-]{20,}\.[\w.-]*$`)
	applicationID = regexp.MustCompile(`^\d{17,20}$`)
	publicKey     = regexp.MustCompile(`^[0-9a-f]{64}$`)
	clientSecret  = regexp.MustCompile(`^[\w-]{32}$`)
)

// Warnings tells of the settings that have no effect.
func (c *Config) Warnings() []string {
	warnings := slices.Compact(slices.Sorted(slices.Values(c.warnings)))
	for _, name := range slices.Sorted(maps.Keys(c.Plugins)) {
		if !slices.ContainsFunc(c.Bots, func(b Bot) bool { return slices.Contains(b.Plugins, name) }) {
			warnings = append(warnings, fmt.Sprintf("no bot loads %s, so [plugins.%[1]s] has no effect; %s", name, howToLoad))
		}
	}
	return warnings
}

// TokenWarnings tells of the Discord tokens that are probably not the ones meant.
// They are no errors, as Discord promises no shape and a proxy may take any.
func (c *Config) TokenWarnings() []string {
	var warnings []string
	for _, b := range c.Bots {
		if b.tokenFault == nil && !botToken.MatchString(b.Token) {
			warnings = append(warnings, fmt.Sprintf("the token of the bot %q, in %s, %s; a bot's token has three parts joined by dots, and comes from %s",
				b.Name, b.tokenSource, resemblance(b.Token), tokenPage))
		}
	}
	if spare := cleanToken(c.envToken.value); spare != "" && !slices.ContainsFunc(c.Bots, func(b Bot) bool { return b.Token == spare }) {
		warnings = append(warnings, c.envToken.source+" holds a token that no bot uses; what the config gives comes first")
	}
	return warnings
}

// resemblance tells apart the values that the developer portal offers to copy.
func resemblance(token string) string {
	switch {
	case cutToken.MatchString(token):
		return "looks cut short"
	case applicationID.MatchString(token):
		return "looks like the Application ID"
	case publicKey.MatchString(token):
		return "looks like the Public Key"
	case clientSecret.MatchString(token):
		return "looks like the Client Secret"
	}
	return "does not look like one"
}
