package fakediscord

import (
	"cmp"
	"slices"
)

// Commands returns the bot's registered commands.
func (b *Bot) Commands() []Command {
	defer b.server.lock()()
	return slices.Clone(b.commands)
}

func ownApp(h handler) handler {
	return func(c *call) (any, *apiError) {
		if c.PathValue("app") != c.bot.AppID {
			return nil, missingAccess()
		}
		return h(c)
	}
}

func getCommands(c *call) (any, *apiError) {
	return each(c.bot.commands, func(command Command) Command {
		if c.isSet("with_localizations") {
			return command
		}
		return command.relocalize(func(Localizations, string) Localizations { return nil })
	}), nil
}

func putCommands(c *call) (any, *apiError) {
	var commands []Command
	if err := c.decode(&commands); err != nil {
		return nil, err
	}
	for i := range commands {
		c.bot.complete(&commands[i])
	}
	return commands, c.bot.register(commands)
}

// createCommand takes the place of a command of the same name and type.
func createCommand(c *call) (any, *apiError) {
	var command Command
	if err := c.decode(&command); err != nil {
		return nil, err
	}
	c.bot.complete(&command)
	others := c.bot.commandsBut(command.ID)
	if len(others) == len(c.bot.commands) {
		return created{command}, c.bot.register(append(others, command))
	}
	return command, c.bot.register(append(others, command))
}

func deleteCommand(c *call) (any, *apiError) {
	others := c.bot.commandsBut(c.PathValue("command"))
	if len(others) == len(c.bot.commands) {
		return nil, c.unknown(10063, "application command")
	}
	return nil, c.bot.register(others)
}

func (b *Bot) commandsBut(id string) []Command {
	return slices.DeleteFunc(append([]Command{}, b.commands...), func(c Command) bool { return c.ID == id })
}

func (b *Bot) register(commands []Command) *apiError {
	err := checkCommands(commands)
	if err == nil {
		b.commands = commands
	}
	return err
}

// complete fills in what Discord adds, so that a bot reads back more than it wrote.
func (b *Bot) complete(c *Command) {
	*c = c.relocalize(withoutRepeats)
	c.Type = cmp.Or(c.Type, slashCommand)
	c.ID, c.Version, c.ApplicationID = b.server.newID(), b.server.newID(), b.AppID
	for _, old := range b.commands {
		if old.Name == c.Name && old.Type == c.Type {
			c.ID = old.ID
		}
	}
	c.DMPermission = cmp.Or(c.DMPermission, new(true))
	if c.IntegrationTypes == nil {
		c.IntegrationTypes = []int{0}
	}
}
