package fakediscord

import (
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

	NameLocalizations        Localizations `json:"name_localizations,omitempty"`
	DescriptionLocalizations Localizations `json:"description_localizations,omitempty"`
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

	NameLocalizations        Localizations `json:"name_localizations,omitempty"`
	DescriptionLocalizations Localizations `json:"description_localizations,omitempty"`
}

// Choice is a value that an option offers: a string or a float64.
type Choice struct {
	Name  string `json:"name"`
	Value any    `json:"value"`

	NameLocalizations Localizations `json:"name_localizations,omitempty"`
}

const (
	slashCommand   = 1
	userCommand    = 2
	messageCommand = 3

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
			for _, name := range c.NameLocalizations.texts(&f, c.Name, c.Name) {
				f.length("name", name, 1, 32)
			}
			f.require(c.Description == "" && len(c.Options)+len(c.DescriptionLocalizations) == 0, "%s: a menu command has a description or options", c.Name)
			continue
		}
		root := c.root()
		root.check(&f, "/"+c.Name)
		f.atMost("characters in /"+c.Name, root.size(), 8000)
	}
	f.atMost("slash commands", count[slashCommand], 100)
	f.atMost("user commands", count[userCommand], 15)
	f.atMost("message commands", count[messageCommand], 15)
	return f.err()
}

// root returns the command as an option of type 0.
func (c Command) root() Option {
	return Option{
		Name: c.Name, Description: c.Description, Options: c.Options,
		NameLocalizations: c.NameLocalizations, DescriptionLocalizations: c.DescriptionLocalizations,
	}
}

func (o Option) nests() bool { return o.Type == subcommandOption || o.Type == groupOption }

// check validates an option or, with type 0, a command.
func (o Option) check(f *form, path string) {
	for _, name := range o.NameLocalizations.texts(f, path, o.Name) {
		f.require(namePattern.MatchString(name) && name == strings.ToLower(name), "%s: the invalid name %q", path, name)
	}
	for _, description := range o.DescriptionLocalizations.texts(f, path, o.Description) {
		f.length(path+" description", description, 1, 100)
	}
	checkLocalNames(f, path, o.Options)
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
		for _, name := range c.NameLocalizations.texts(f, path, c.Name) {
			f.length(path+" choice name", name, 1, 100)
		}
		text, isText := c.Value.(string)
		_, isNumber := c.Value.(float64)
		f.length(path+" choice value", text, 0, 100)
		f.require(isText && optionType == stringOption || isNumber && optionType != stringOption, "%s: choice %q has the wrong type", path, c.Name)
	}
}

func (o Option) size() int {
	n := o.NameLocalizations.longest(o.Name) + o.DescriptionLocalizations.longest(o.Description)
	for _, c := range o.Choices {
		n += c.NameLocalizations.longest(c.Name) + utf8.RuneCountInString(fmt.Sprint(c.Value))
	}
	for _, child := range o.Options {
		n += child.size()
	}
	return n
}
