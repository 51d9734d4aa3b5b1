package framework

import "fmt"

// RightClick is what a command is in the right-click menu of, if anything.
type RightClick int

// The values of RightClick.
const (
	NoRightClick RightClick = iota
	RightClickMessage
	RightClickUser
)

// MessageCommand makes a command for the right-click menu of a message. Typed, it acts on
// the message replied to. It has a node and help as any command does, and is not in
// the slash menu.
func MessageCommand(meta Metadata, run func(c *Context, target Message) error) CommandExecutor {
	meta.rightClick = RightClickMessage
	return Typed(meta, func(c *Context, _ struct{}) error {
		if c.Message.ReplyTo == nil {
			return refuse(OutcomeUsage, "Send %s as a reply to a message, or right-click the message and look under Apps.", Code(c.Prefix()+c.Command.Path))
		}
		return run(c, *c.Message.ReplyTo)
	})
}

// UserCommand is [MessageCommand] for the right-click menu of a user. Typed, it acts on the
// member who is named, or else on the author of the message replied to.
func UserCommand(meta Metadata, run func(c *Context, target Member) error) CommandExecutor {
	type userArgs struct {
		Member *Member `arg:"member" help:"The member; leave it out in a reply to their message"`
	}
	meta.rightClick = RightClickUser
	return Typed(meta, func(c *Context, a userArgs) error {
		if a.Member != nil {
			return run(c, *a.Member)
		}
		if c.Message.ReplyTo == nil {
			return refuse(OutcomeUsage, "Name a member after %s, or send it as a reply to their message.", Code(c.Prefix()+c.Command.Path))
		}
		member, err := c.arrival.findMember(c, "<@"+c.Message.ReplyTo.Sender.ID+">")
		if err != nil {
			return err
		}
		return run(c, member)
	})
}

// checkRightClicks refuses two entries of one menu that answer to one name. A call names
// its command, so either entry would run the first.
func (b *Bot) checkRightClicks() error {
	for _, command := range b.Commands() {
		for _, other := range b.commands[command.words[0]] {
			if command.RightClick != NoRightClick && other.RightClick == command.RightClick && other.Label != command.Label {
				return fmt.Errorf("the right-click commands %q of plugin %s and %q of plugin %s both answer to %s; give one another name with rename under [plugins.%s]",
					command.Label, command.Plugin, other.Label, other.Plugin, command.Name, command.Plugin)
			}
		}
	}
	return nil
}
