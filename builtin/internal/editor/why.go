package editor

import (
	"cmp"
	"slices"

	"github.com/usher-bot/usher/builtin/internal/pm"
)

type whyPage struct {
	Places          []option
	Subjects, Nodes []string
	Answer          *pm.Answer
	Refusal         string
}

func showWhy(v *visit) (any, error) {
	place, err := v.place(v.asked("place"))
	if err != nil {
		return nil, err
	}
	p := whyPage{Places: v.places(v.T("No place in particular"), place), Nodes: v.commandsAndNodes()}
	if v.asked("node") != "" {
		where := "*"
		if place != "" {
			where = "<#" + place + ">"
		}
		if answer, err := v.desk.Check(v.asked("node"), where, cmp.Or(v.asked("who"), "*")); err != nil {
			_, p.Refusal = v.explain(err)
		} else {
			p.Answer = &answer
		}
	}
	p.Subjects, err = v.subjects(false)
	return p, err
}

// commandsAndNodes lists the commands, and then the nodes that belong to none.
func (v *visit) commandsAndNodes() []string {
	commands := commandsByNode(v.target)
	var names []string
	for _, paths := range commands {
		names = append(names, paths...)
	}
	slices.Sort(names)
	names = slices.Compact(names)
	for _, node := range v.host.Permissions().Nodes() {
		if len(commands[node.Name]) == 0 {
			names = append(names, node.Name)
		}
	}
	return names
}
