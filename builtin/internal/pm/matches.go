package pm

import (
	"slices"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// matches says what an import made of another server's roles and channels.
func (c *call) matches(all []permissions.NameMatch) (matched, missed []string) {
	var hits, misses []permissions.NameMatch
	for _, m := range all {
		if m.To == "" {
			misses = append(misses, m)
		} else {
			hits = append(hits, m)
		}
	}
	if len(hits) > 0 {
		matched = append([]string{c.T("Matched by name:")}, fit(c, hits, 0, room{lines: 25, bytes: 1000}, c.match)...)
	}
	return matched, fit(c, misses, 0, room{lines: 25, bytes: 1500}, c.miss)
}

func (c *call) match(m permissions.NameMatch) string {
	if m.Role {
		return "- " + c.T("role %s is %s", framework.Code(m.Name), c.target.Name(permissions.Subject{Kind: permissions.SubjectRole, ID: m.To}))
	}
	return "- " + c.T("channel %s is %s", framework.Code(m.Name), c.target.PlaceName(m.To))
}

func (c *call) miss(m permissions.NameMatch) string {
	switch name := framework.Code(m.Name); {
	case m.Role && m.Ambiguous:
		return c.T("Warning: several roles here are named %s, so its rules apply to nobody.", name)
	case m.Role:
		return c.T("Warning: no role here is named %s, so its rules apply to nobody.", name)
	case m.Ambiguous:
		return c.T("Warning: several channels here are named %s, so its rules apply nowhere.", name)
	default:
		return c.T("Warning: no channel here is named %s, so its rules apply nowhere.", name)
	}
}

// isAboutMiss reports whether a warning would only repeat a failed match.
func isAboutMiss(w permissions.Warning, all []permissions.NameMatch) bool {
	return slices.ContainsFunc(all, func(m permissions.NameMatch) bool {
		return m.To == "" && (w.Kind == permissions.WarnUnknownRole && m.From == w.Rule.Subject.ID ||
			w.Kind == permissions.WarnUnknownPlace && m.From == w.Rule.Place)
	})
}
