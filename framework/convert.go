package framework

import (
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/internal/duration"
)

// longestList bounds the look-ups that one list of members can cause.
const longestList = 25

// fill returns a pointer to the command's struct, holding the given values.
func (s *signature) fill(c *Context, given givenArgs) (any, error) {
	args := reflect.New(s.args)
	for _, f := range s.fields {
		target := args.Elem().FieldByIndex(f.index)
		texts := given.text[f]
		if len(texts) == 0 && f.Default != "" {
			texts = []string{f.Default}
		}
		switch {
		case f.Required && len(texts)+len(given.files[f]) == 0:
			return nil, refuse(OutcomeUsage, "%s is missing: %s.", f.label(), f.wanted())
		case f.kind == ParamUser && len(texts) > longestList:
			return nil, refuse(OutcomeUsage, "%s takes %d members at most.", f.label(), longestList)
		}
		for _, file := range given.files[f] {
			f.slot(target).Set(reflect.ValueOf(file))
		}
		for _, text := range texts {
			if err := f.set(c, f.slot(target), text); err != nil {
				return nil, err
			}
		}
	}
	return args.Interface(), nil
}

// slot returns the place for one more value of the field.
func (f *field) slot(target reflect.Value) reflect.Value {
	switch {
	case f.List:
		target.Set(reflect.Append(target, reflect.Zero(f.elem)))
		return target.Index(target.Len() - 1)
	case target.Kind() == reflect.Pointer:
		target.Set(reflect.New(f.elem))
		return target.Elem()
	}
	return target
}

func (f *field) set(c *Context, slot reflect.Value, text string) error {
	var err error
	switch target := slot.Addr().Interface().(type) {
	case ArgParser:
		err = target.ParseArg(c, text)
	case *Member:
		*target, err = c.arrival.findMember(c, text)
	case *Channel:
		*target, err = c.Bot.FindChannel(c, c.GuildID, text)
	case *Role:
		var guild *Guild
		if guild, err = c.Bot.guild(c.GuildID); err == nil {
			*target, err = guild.FindRole(text)
		}
	default:
		if !f.setPlain(slot, text) && (f.isFreeText() || !f.setPlain(slot, token.WithoutStop(text))) {
			return refuse(OutcomeUsage, "%s must be %s, not %s.", f.label(), f.expected(), quoteWord(text))
		}
	}
	if meant, ok := errors.AsType[*userError](err); ok {
		return refuse(OutcomeUsage, "%s: %s", f.label(), meant.text)
	}
	return err
}

// setPlain reads the types that need no look-up, and reports whether text is
// one, within the bounds.
func (f *field) setPlain(slot reflect.Value, text string) bool {
	switch f.kind {
	case ParamInteger:
		return f.setInteger(slot, plainDigits(text))
	case ParamNumber:
		number, ok := parseNumber(text)
		slot.SetFloat(number)
		return ok && !slot.OverflowFloat(number) && f.within(number)
	case ParamDuration:
		d, ok := duration.Parse(plainDigits(text))
		slot.SetInt(int64(d))
		return ok && f.within(float64(d))
	case ParamBoolean:
		word := token.Fold(text)
		slot.SetBool(slices.Contains([]string{"yes", "y", "true", "on", "1"}, word))
		return slot.Bool() || slices.Contains([]string{"no", "n", "false", "off", "0"}, word)
	}
	if len(f.Choices) > 0 {
		at := slices.IndexFunc(f.Choices, func(choice string) bool { return token.Fold(choice) == token.Fold(text) })
		if at < 0 {
			return false
		}
		text = f.Choices[at]
	}
	slot.SetString(text)
	return f.within(float64(utf8.RuneCountInString(text)))
}

func (f *field) setInteger(slot reflect.Value, digits string) bool {
	if slot.CanUint() {
		n, err := strconv.ParseUint(strings.TrimPrefix(digits, "+"), 10, slot.Type().Bits())
		slot.SetUint(n)
		return err == nil && f.within(float64(n))
	}
	n, err := strconv.ParseInt(digits, 10, slot.Type().Bits())
	slot.SetInt(n)
	return err == nil && f.within(float64(n))
}

func (f *field) within(n float64) bool {
	return (f.Min == nil || n >= *f.Min) && (f.Max == nil || n <= *f.Max)
}

// parseNumber refuses a comma, which is a decimal point to some and a thousands
// mark to others, and the infinities and hexadecimals that strconv takes.
func parseNumber(text string) (float64, bool) {
	text = plainDigits(text)
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil && !math.IsInf(number, 0) && strings.Trim(text, "0123456789+-.e") == "" && !strings.Contains(text, "x")
}

// plainDigits writes the digits of any script, and any minus sign, in ASCII.
func plainDigits(text string) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf || !unicode.IsDigit(r) {
			return r
		}
		// Unicode keeps each script's digits in a run that begins with zero.
		zero := r
		for unicode.IsDigit(zero - 1) {
			zero--
		}
		return '0' + (r-zero)%10
	}, token.Hyphens(token.Fold(text)))
}

func (f *field) isFreeText() bool { return f.kind == ParamText && len(f.Choices) == 0 }

func (f *field) label() string {
	if f.style == flag {
		return "`--" + f.Name + "`"
	}
	return "`" + f.Name + "`"
}

// wanted says what to give for an argument that is missing.
func (f *field) wanted() string {
	help := []rune(strings.TrimSuffix(f.Help, "."))
	if len(help) > 1 && !unicode.IsUpper(help[1]) {
		help[0] = unicode.ToLower(help[0])
	}
	switch {
	case len(help) == 0:
		return "give " + f.expected()
	case f.isFreeText():
		return string(help)
	}
	return "give " + f.expected() + " (" + string(help) + ")"
}

// expected says what a value must be, to follow "must be".
func (f *field) expected() string {
	if len(f.Choices) > 0 {
		return "one of `" + strings.Join(f.Choices, "`, `") + "`"
	}
	show := func(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }
	switch f.kind {
	case ParamText:
		if bounds := f.bounds(show); bounds != "" {
			return "text" + bounds + " characters"
		}
	case ParamInteger:
		return "a whole number" + f.bounds(show)
	case ParamNumber:
		return "a number" + f.bounds(show)
	case ParamDuration:
		return "a duration" + f.bounds(func(n float64) string { return duration.Format(time.Duration(n)) }) + ", written like 90s, 1h30m or 2d"
	case ParamBoolean:
		return "yes or no"
	case ParamUser:
		return "a member"
	case ParamRole:
		return "a role"
	case ParamChannel:
		return "a channel"
	case ParamAttachment:
		return "an attached file"
	}
	return "some text"
}

func (f *field) bounds(show func(float64) string) string {
	switch {
	case f.Min != nil && f.Max != nil:
		return fmt.Sprintf(" from %s to %s", show(*f.Min), show(*f.Max))
	case f.Min != nil:
		return " of at least " + show(*f.Min)
	case f.Max != nil:
		return " of at most " + show(*f.Max)
	}
	return ""
}
