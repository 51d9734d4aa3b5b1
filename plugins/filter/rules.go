package filter

import (
	"cmp"
	"strings"

	"github.com/usher-bot/usher/framework"
	"github.com/usher-bot/usher/permissions"
)

// deniedOnPurpose reports whether a rule that is meant for this plugin denies a node
// that the sender lacks. A rule such as "* #general * deny" is meant to stop commands,
// and must not empty the channel.
func (f filter) deniedOnPurpose(c *framework.Context, node string) (bool, error) {
	request := c.Request()
	why, err := f.manager.Explain(c, node, &request)
	if err != nil || why.Err != nil || why.Allowed || why.Rule == nil {
		return false, cmp.Or(err, why.Err)
	}
	if meantForFilter(*why.Rule) {
		return f.certain(*why.Rule), nil
	}
	for _, lost := range why.Lost {
		if lost.Why != permissions.ConditionUnmet && meantForFilter(lost.Rule) {
			// No rule of a server binds its admins, whatever else denied them.
			return !lost.Rule.Allow && f.certain(lost.Rule) && (lost.Global || !c.IsAdmin()), nil
		}
	}
	return false, nil
}

// certain is false for a deny that applies only because nothing can tell its condition.
func (f filter) certain(rule permissions.Rule) bool {
	for key := range rule.When {
		if !f.manager.Provides(key) {
			return false
		}
	}
	return true
}

func meantForFilter(rule permissions.Rule) bool {
	return strings.HasPrefix(rule.Node, "filter.") || rule.Node == "*" && rule.Subject.Kind == permissions.SubjectUser
}
