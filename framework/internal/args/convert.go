package args

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/usher-bot/usher/framework/internal/markdown"
	"github.com/usher-bot/usher/framework/internal/token"
	"github.com/usher-bot/usher/framework/internal/usererror"
	"github.com/usher-bot/usher/internal/duration"
)

// longestList bounds the look-ups that one list of members can cause.
const longestList = 25

// LookUp reads text into a pointer to one of the caller's own [Types].
type LookUp func(into any, text string) error

// Fill returns a pointer to a new struct that holds the given values.
func (s *Signature) Fill(given Input, lookUp LookUp) (any, error) {
	if err := s.refuseHiddenDryRun(given); err != nil {
		return nil, err
	}
	args := reflect.New(s.args)
	for _, f := range s.fields {
		target := args.Elem().FieldByIndex(f.index)
		texts := given.text[f]
		if len(texts) == 0 && f.Default != "" {
			texts = []string{f.Default}
		}
		switch {
		case f.Required && len(texts)+len(given.files[f]) == 0:
			return nil, f.missing()
		case f.kind == User && len(texts) > longestList:
			return nil, usageError("%s takes %d members at most.", f.label(), longestList)
		}
		if at := slices.IndexFunc(given.text[f], f.mayMeanMonths); at >= 0 {
			return nil, usageError("%s: Does %s mean minutes or months? Write `min` or `mo` in place of the `M`.", f.label(), markdown.Code(texts[at]))
		}
		for _, file := range given.files[f] {
			f.slot(target).Set(file)
		}
		for _, text := range texts {
			if err := f.set(f.slot(target), text, lookUp); err != nil {
				return nil, err
			}
		}
	}
	return args.Interface(), nil
}

func (f *field) mayMeanMonths(text string) bool {
	return f.kind == Duration && mayMeanMonths(text)
}

func mayMeanMonths(text string) bool {
	return duration.MayMeanMonths(token.WithoutStop(asciiDigits(norm.NFKC.String(text))))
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

func (f *field) set(slot reflect.Value, text string, lookUp LookUp) error {
	if f.custom || f.kind == User || f.kind == Role || f.kind == Channel {
		err := lookUp(slot.Addr().Interface(), text)
		if meant, ok := usererror.As(err); ok {
			return usageError("%s: %s", f.label(), meant)
		}
		return err
	}
	if !f.setPlain(slot, text) && (f.isFreeText() || !f.setPlain(slot, token.WithoutStop(text))) {
		return usageError("%s must be %s, not %s.", f.label(), f.expected(), markdown.Word(text))
	}
	return nil
}

// setPlain reads the types that need no look-up, and reports whether text is
// one, within the bounds.
func (f *field) setPlain(slot reflect.Value, text string) bool {
	switch f.kind {
	case Integer:
		return f.setInteger(slot, plainDigits(text))
	case Number:
		number, ok := parseNumber(text)
		slot.SetFloat(number)
		return ok && !slot.OverflowFloat(number) && f.within(number)
	case Duration:
		d, ok := duration.Parse(plainDigits(text))
		slot.SetInt(int64(d))
		return ok && f.within(float64(d))
	case Boolean:
		yes, ok := ParseBool(text)
		slot.SetBool(yes)
		return ok
	}
	if len(f.Choices) > 0 {
		at := slices.IndexFunc(f.Choices, func(choice string) bool { return token.Fold(choice) == token.Fold(text) })
		if text = f.choiceWords[token.Fold(text)]; at >= 0 {
			text = f.Choices[at]
		} else if text == "" {
			return false
		}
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

// ParseDuration refuses what may mean minutes or months.
func ParseDuration(text string) (time.Duration, bool) {
	d, ok := duration.Parse(plainDigits(text))
	return d, ok && !mayMeanMonths(text)
}

// ParseBool reads yes or no, in English or Chinese.
func ParseBool(text string) (yes, ok bool) {
	word := token.Fold(text)
	yes = slices.Contains([]string{"yes", "y", "true", "on", "1", "是", "是的", "确认", "开", "开启"}, word)
	return yes, yes || slices.Contains([]string{"no", "n", "false", "off", "0", "否", "不", "取消", "关", "关闭"}, word)
}

// parseNumber refuses a comma, which is a decimal point to some and a thousands
// mark to others, and the infinities and hexadecimals that strconv takes.
func parseNumber(text string) (float64, bool) {
	text = plainDigits(text)
	number, err := strconv.ParseFloat(text, 64)
	return number, err == nil && !math.IsInf(number, 0) && strings.Trim(text, "0123456789+-.e") == "" && !strings.Contains(text, "x")
}

// plainDigits writes the digits of any script, and any minus sign, in ASCII.
func plainDigits(text string) string { return asciiDigits(token.Hyphens(token.Fold(text))) }

func asciiDigits(text string) string {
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
	}, text)
}

func (f *field) isFreeText() bool { return f.kind == Text && len(f.Choices) == 0 }
