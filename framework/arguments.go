package framework

import (
	"maps"
	"slices"
)

// longestUsage is two lines of a phone. A longer usage line leaves out its flags.
const longestUsage = 80

// parseArgs fills the struct of a Typed command.
func (c *Context) parseArgs() (err error) {
	s, call := c.Command.signature, c.arrival.call
	if call != nil {
		err = call.checkOptions(c.Bot.inMenu(call))
	}
	if s == nil || err != nil {
		return err
	}
	var given givenArgs
	// The menu shows one plugin's options for a name that several share. The
	// others read them as if they had been typed.
	if call != nil && c.Command == c.Bot.inMenu(call) {
		given, err = s.readCall(call)
	} else {
		given, err = s.readText(c.Raw, c.attachments())
	}
	if err == nil {
		c.args, err = s.fill(c, given)
	}
	if outcomeOf(err) == OutcomeUsage {
		return refuse(OutcomeUsage, "%s\nUsage: %s", err, c.usage())
	}
	return err
}

func (c *Context) attachments() []Attachment {
	if call := c.arrival.call; call != nil {
		return slices.Collect(maps.Values(call.Attachments))
	}
	return c.Message.Attachments
}

func (c *Context) usage() string {
	prefix, whole := c.typedPrefix(), c.Command.Usage()
	brief := c.Command.usage(func(p Param) bool { return p.style != flag })
	if len(whole) <= longestUsage || brief == whole {
		return Code(prefix + whole)
	}
	return Code(prefix+brief) + "\n" + Code(prefix+"help "+c.Command.Path) + " lists its options."
}
