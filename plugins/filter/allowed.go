package filter

import (
	"regexp"
	"slices"
	"strings"

	"github.com/usher-bot/usher/framework"
)

const mostDomains = 50

// settings say which links pass whatever the rules.
type settings struct {
	Domains  []string `setting:"domains" max:"100" help:"Domains whose links always pass, with their subdomains"`
	GIFs     bool     `setting:"gifs" default:"on" help:"Let links from Discord's GIF picker pass"`
	OwnLinks bool     `setting:"own-links" default:"on" help:"Let links to this server's channels and messages pass"`
}

var (
	domain = regexp.MustCompile(`^[a-z0-9-]+(?:\.[a-z0-9-]+)+$`)
	// address is a name, and then its path or else a mark that no browser takes for part
	// of a name. Nothing is unmasked here: a look-alike of an allowed name is another name.
	address = regexp.MustCompile(`(?i)(?:https?://)?((?-i:[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)+))([/?#][\w\-./%?=&#~+@]*|[.。,!]*(?:$|[\s>\]，！？）]|\)(?:$|[^@\w.:])))`)
)

// tidyDomains takes an address that was pasted for its domain.
func tidyDomains(_ *framework.Context, _ string, changed *settings) error {
	if len(changed.Domains) > mostDomains {
		return framework.UserErrorf("I keep up to %d domains.", mostDomains)
	}
	var tidy []string
	for _, typed := range changed.Domains {
		name := strings.Trim(strings.ToLower(typed), "<>,，、")
		for _, start := range []string{"https://", "http://", "*.", "www."} {
			name = strings.TrimPrefix(name, start)
		}
		if name = strings.TrimSuffix(name, "/"); !domain.MatchString(name) {
			return framework.UserErrorf("%s is no domain. Write each like `example.com`, with no path, and with spaces between them.", framework.Code(typed))
		}
		tidy = append(tidy, name)
	}
	changed.Domains = tidy
	return nil
}

// withoutAllowed returns text with a word in the place of each link that passes.
func (s settings) withoutAllowed(text, guildID string) string {
	return address.ReplaceAllStringFunc(text, func(link string) string {
		parts := address.FindStringSubmatch(link)
		if !s.allows(strings.ToLower(parts[1]), parts[2], guildID) {
			return link
		}
		if strings.ContainsAny(parts[2][:min(len(parts[2]), 1)], "/?#") {
			return "allowed"
		}
		return "allowed" + parts[2]
	})
}

func (s settings) allows(host, path, guildID string) bool {
	under := func(domains ...string) bool {
		return slices.ContainsFunc(domains, func(d string) bool { return host == d || strings.HasSuffix(host, "."+d) })
	}
	return under(s.Domains...) || s.GIFs && under("tenor.com", "giphy.com", "klipy.com") ||
		s.OwnLinks && under("discord.com", "discordapp.com") && strings.HasPrefix(path+"/", "/channels/"+guildID+"/") && !strings.ContainsAny(path, ".%")
}
