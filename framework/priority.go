package framework

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

const defaultPriority = 100

// prioritize settles the plugins' priorities, and sorts all but the built-ins by them.
func (r *Router) prioritize() error {
	if len(r.plugins) == 0 {
		return errors.New("a router needs at least one bot")
	}
	taken := map[int]string{}
	for _, plugin := range r.plugins[1:] {
		if plugin.options.Priority != nil {
			plugin.Priority = *plugin.options.Priority
		} else if plugin.Priority == 0 {
			plugin.Priority = defaultPriority
			continue
		}
		asked := plugin.Priority
		for taken[plugin.Priority] != "" {
			plugin.Priority++
		}
		if plugin.Priority != asked {
			if r.opts.StrictPriorities {
				return fmt.Errorf("plugins %s and %s both ask for priority %d; set another priority under [plugins.%s]", taken[asked], plugin.Name, asked, plugin.Name)
			}
			plugin.log.Warn().Msgf("priority %d is taken by %s, so %s moves to %d", asked, taken[asked], plugin.Name, plugin.Priority)
		}
		taken[plugin.Priority] = plugin.Name
	}
	slices.SortStableFunc(r.plugins[1:], func(a, b *loadedPlugin) int { return cmp.Compare(a.Priority, b.Priority) })
	return nil
}
