package framework

// longestUsage is two lines of a phone. A longer usage line leaves out its flags.
const longestUsage = 80

// parseArgs fills the struct of a Typed command.
func (c *Context) parseArgs() (err error) {
	s, call := c.Command.signature, c.arrival.call
	var menu *Command
	if call != nil {
		menu = c.Bot.inMenu(call)
		err = call.checkOptions(menu)
	}
	if s == nil || err != nil {
		return err
	}
	var given givenArgs
	switch {
	case call == nil:
		given, err = s.readText(c.Raw, c.Message.Attachments)
	case c.Command == menu || call.checkOptions(c.Command) == nil:
		given, err = s.readCall(call)
	default:
		given, err = s.readOthersCall(call, menu)
	}
	if err == nil {
		err = s.refuseHiddenDryRun(given, call != nil)
	}
	if err == nil {
		c.args, err = s.fill(c, given)
	}
	if outcomeOf(err) == OutcomeUsage {
		return refuse(OutcomeUsage, "%s\nUsage: %s", err, c.usage())
	}
	return err
}

func (c *Context) usage() string {
	prefix, whole := c.typedPrefix(), c.Command.Usage()
	brief := c.Command.usage(func(p Param) bool { return p.style != flag })
	if len(whole) <= longestUsage || brief == whole {
		return Code(prefix + whole)
	}
	return Code(prefix+brief) + "\n" + Code(prefix+"help "+c.Command.Path) + " lists its options."
}
