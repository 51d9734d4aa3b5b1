package fakediscord

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"
	"unicode/utf8"
)

// Command is a registered application command, as Discord returns it.
type Command struct {
	ID                       string   `json:"id"`
	ApplicationID            string   `json:"application_id"`
	Version                  string   `json:"version"`
	Type                     int      `json:"type"`
	Name                     string   `json:"name"`
	Description              string   `json:"description"`
	Options                  []Option `json:"options,omitempty"`
	DefaultMemberPermissions *string  `json:"default_member_permissions"`
	DMPermission             *bool    `json:"dm_permission"`
	Contexts                 []int    `json:"contexts"`
	IntegrationTypes         []int    `json:"integration_types"`
	NSFW                     bool     `json:"nsfw"`
}

// Option is a parameter, subcommand or subcommand group.
type Option struct {
	Type         int      `json:"type"`
	Name         string   `json:"name"`
	Description  string   `json:"description"`
	Required     bool     `json:"required,omitempty"`
	Autocomplete bool     `json:"autocomplete,omitempty"`
	Choices      []Choice `json:"choices,omitempty"`
	Options      []Option `json:"options,omitempty"`
	ChannelTypes []int    `json:"channel_types,omitempty"`
	MinValue     *float64 `json:"min_value,omitempty"`
	MaxValue     *float64 `json:"max_value,omitempty"`
	MinLength    *int     `json:"min_length,omitempty"`
	MaxLength    *int     `json:"max_length,omitempty"`
}

// Choice is a value that an option offers: a string or a float64.
type Choice struct {
	Name  string `json:"name"`
	Value any    `json:"value"`
}

const (
	slashCommand = 1

	subcommandOption  = 1
	groupOption       = 2
	stringOption      = 3
	integerOption     = 4
	booleanOption     = 5
	userOption        = 6
	channelOption     = 7
	roleOption        = 8
	mentionableOption = 9
	numberOption      = 10
	attachmentOption  = 11
)

var namePattern = regexp.MustCompile(`^[-_'\p{L}\p{N}\p{Devanagari}\p{Thai}]{1,32}$`)

func getCommands(c *call) (any, *apiError) {
	if c.PathValue("app") != c.bot.AppID {
		return nil, missingAccess()
	}
	return append([]Command{}, c.bot.commands...), nil
}

func putCommands(c *call) (any, *apiError) {
	if c.PathValue("app") != c.bot.AppID {
		return nil, missingAccess()
	}
	var commands []Command
	if err := c.decode(&commands); err != nil {
		return nil, err
	}
	for i := range commands {
		c.bot.complete(&commands[i])
	}
	if err := checkCommands(commands); err != nil {
		return nil, err
	}
	c.bot.commands = commands
	return commands, nil
}

// complete fills in what Discord adds, so that a bot reads back more than it wrote.
func (b *Bot) complete(c *Command) {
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

func checkCommands(commands []Command) *apiError {
	var f form
	f.require(commands != nil, "the body is not a list")
	seen, count := map[string]bool{}, map[int]int{}
	for _, c := range commands {
		key := fmt.Sprint(c.Type, c.Name)
		f.require(!seen[key], "/%s is defined twice", c.Name)
		seen[key] = true
		count[c.Type]++
		if c.Type != slashCommand {
			f.length("name", c.Name, 1, 32)
			f.require(c.Description == "" && len(c.Options) == 0, "%s: a menu command has a description or options", c.Name)
			continue
		}
		root := Option{Name: c.Name, Description: c.Description, Options: c.Options}
		root.check(&f, "/"+c.Name)
		f.atMost("characters in /"+c.Name, root.size(), 8000)
	}
	f.atMost("slash commands", count[slashCommand], 100)
	f.atMost("user commands", count[2], 15)
	f.atMost("message commands", count[3], 15)
	return f.err()
}

func (o Option) nests() bool { return o.Type == subcommandOption || o.Type == groupOption }

// check validates an option or, with type 0, a command.
func (o Option) check(f *form, path string) {
	f.require(namePattern.MatchString(o.Name) && o.Name == strings.ToLower(o.Name), "%s: an invalid name", path)
	f.length(path+" description", o.Description, 1, 100)
	f.atMost(path+" options", len(o.Options), 25)
	f.require(!o.nests() || !o.Required, "%s: a subcommand cannot be required", path)
	o.checkValues(f, path)
	seen := map[string]bool{}
	for i, child := range o.Options {
		at := path + " " + child.Name
		f.require(o.mayHold(child), "%s: type %d cannot stand here", at, child.Type)
		f.require(child.nests() == o.Options[0].nests(), "%s: subcommands and parameters are mixed", at)
		f.require(i == 0 || !child.Required || o.Options[i-1].Required, "%s: required after optional", at)
		f.require(!seen[child.Name], "%s: the name is used twice", at)
		seen[child.Name] = true
		child.check(f, at)
	}
}

func (o Option) mayHold(child Option) bool {
	switch o.Type {
	case 0:
		return child.Type >= subcommandOption && child.Type <= attachmentOption
	case groupOption:
		return child.Type == subcommandOption
	case subcommandOption:
		return child.Type >= stringOption && child.Type <= attachmentOption
	}
	return false
}

func (o Option) checkValues(f *form, path string) {
	numeric := o.Type == integerOption || o.Type == numberOption
	f.require(numeric || o.Type == stringOption || len(o.Choices) == 0 && !o.Autocomplete, "%s: choices on type %d", path, o.Type)
	f.require(len(o.Choices) == 0 || !o.Autocomplete, "%s: both choices and autocomplete", path)
	f.require(len(o.ChannelTypes) == 0 || o.Type == channelOption, "%s: channel_types on type %d", path, o.Type)
	checkChoices(f, path, o.Type, o.Choices)
	for _, bound := range []*float64{o.MinValue, o.MaxValue} {
		f.require(bound == nil || numeric && math.Abs(*bound) < 1<<53 && (o.Type == numberOption || *bound == math.Trunc(*bound)),
			"%s: an invalid min_value or max_value", path)
	}
	for least, bound := range []*int{o.MinLength, o.MaxLength} {
		f.require(bound == nil || o.Type == stringOption && *bound >= least && *bound <= 6000, "%s: an invalid min_length or max_length", path)
	}
}

func checkChoices(f *form, path string, optionType int, choices []Choice) {
	f.atMost(path+" choices", len(choices), 25)
	for _, c := range choices {
		f.length(path+" choice name", c.Name, 1, 100)
		text, isText := c.Value.(string)
		_, isNumber := c.Value.(float64)
		f.length(path+" choice value", text, 0, 100)
		f.require(isText && optionType == stringOption || isNumber && optionType != stringOption, "%s: choice %q has the wrong type", path, c.Name)
	}
}

func (o Option) size() int {
	n := utf8.RuneCountInString(o.Name + o.Description)
	for _, c := range o.Choices {
		n += utf8.RuneCountInString(c.Name + fmt.Sprint(c.Value))
	}
	for _, child := range o.Options {
		n += child.size()
	}
	return n
}
