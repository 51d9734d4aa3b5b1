package pretend

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/usher-bot/usher/framework"
)

// FindRightClick returns the command of the right-click menus that has a label or name,
// and the inbox of the first bot that has it. A kind, if given, chooses the menu.
func FindRightClick(inboxes []*framework.Inbox, kind framework.RightClick, label string) (*framework.Inbox, *framework.Command, error) {
	var labels []string
	for _, inbox := range inboxes {
		for _, command := range inbox.Bot().Commands() {
			if command.RightClick == framework.NoRightClick || command.RightClick != cmp.Or(kind, command.RightClick) {
				continue
			}
			if strings.EqualFold(command.Label, label) || command.Is(label) {
				return inbox, command, nil
			}
			labels = append(labels, cmp.Or(command.Label, command.Name))
		}
	}
	return nil, nil, fmt.Errorf("the right-click menu has no %q; it has %s", label, cmp.Or(strings.Join(labels, ", "), "nothing"))
}

// RightClick returns the call of such a command, by the sender of a message, on a
// message or its sender.
func RightClick(by framework.Message, command *framework.Command, target framework.Message) framework.Call {
	call := framework.Call{Message: by, Path: []string{command.Name}, RightClick: command.RightClick}
	if command.RightClick == framework.RightClickUser {
		target = framework.Message{Sender: target.Sender}
	}
	call.Message.ReplyTo = &target
	return call
}
