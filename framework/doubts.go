package framework

import (
	"slices"
	"strings"

	"github.com/usher-bot/usher/internal/spelling"
	"github.com/usher-bot/usher/permissions"
)

// warnOfIdleGrants points at a grant that is likely misspelt. It is no error, as
// its node may be registered later.
func (p *loadedPlugin) warnOfIdleGrants(manager *permissions.Manager) {
	var own []string
	for _, node := range manager.Nodes() {
		if strings.HasPrefix(node.Name, p.Name+".") {
			own = append(own, node.Name)
		}
	}
	for _, grant := range p.Grants {
		if len(own) > 0 && !slices.ContainsFunc(own, func(node string) bool { return manager.Covers(grant.Node, node) }) {
			p.log.Warn().Msgf("the grant of %s reaches none of the plugin's nodes; the nearest is %s", grant.Node, spelling.Nearest(grant.Node, own))
		}
	}
}

// warnIfHidden points at a command that another of its name comes before by chance,
// where no priority says that it should.
func (b *Bot) warnIfHidden(command *Command) {
	first := b.commands[command.words[0]][0].owner
	if owner := command.owner; first != owner && first.Priority == owner.Priority {
		owner.log.Warn().Str("bot", b.name).Msgf("plugin %s has a command %s too, and answers first; rename one, or set a priority", first.Name, command.Name)
	}
}
