package basics

import (
	"cmp"
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/usher-bot/usher/framework"
)

const (
	mostSides = 1000
	mostDice  = 100
	mostTerms = 10
)

// termPattern is a number, or dice such as 2d6, d%, or 4d6kh3.
var termPattern = regexp.MustCompile(`^\s*([+-])\s*(?:(\d{0,6})d(\d{1,6}|%)(?:k([hl]?)(\d{1,6}))?|(\d{1,6}))\s*`)

// dice is what to roll.
type dice []term

// term is count dice, of which keep are added up, or without sides the number count.
type term struct {
	text               string
	negative, lowest   bool
	count, sides, keep int
}

// ParseArg reads dice notation. A number alone is the sides of one die.
func (d *dice) ParseArg(_ *framework.Context, text string) error {
	rest := strings.Trim(strings.NewReplacer("−", "-", "–", "-").Replace(strings.ToLower(width.Fold.String(text))), " +.。")
	if _, err := strconv.ParseUint(rest, 10, 64); err == nil {
		rest = "d" + rest
	}
	if !strings.HasPrefix(rest, "-") {
		rest = "+" + rest
	}
	*d = nil
	rolled := 0
	for rest != "" {
		match := termPattern.FindStringSubmatch(rest)
		if match == nil {
			return notDice(text)
		}
		t, err := newTerm(match)
		if err != nil {
			return err
		}
		if *d, rest = append(*d, t), rest[len(match[0]):]; t.sides > 0 {
			rolled += t.count
		}
		if len(*d) > mostTerms || rolled > mostDice {
			return framework.UserErrorf("I roll up to %d dice at once, in up to %d parts.", mostDice, mostTerms)
		}
	}
	if rolled == 0 {
		return notDice(text)
	}
	return nil
}

func notDice(text string) error {
	return framework.UserErrorf("I cannot roll %s. Give a number of sides, or dice such as `2d6+3`.", framework.Code(text))
}

func newTerm(match []string) (term, error) {
	number := func(digits string) int { n, _ := strconv.Atoi(digits); return n } // the pattern allows six
	t := term{text: strings.TrimLeft(strings.TrimSpace(match[0]), "+- \t\n"), negative: match[1] == "-", lowest: match[4] == "l"}
	if match[6] != "" {
		t.count = number(match[6])
		return t, nil
	}
	t.count, t.sides = number(cmp.Or(match[2], "1")), number(strings.Replace(match[3], "%", "100", 1))
	t.keep = number(cmp.Or(match[5], match[2], "1"))
	switch {
	case t.sides < 2 || t.sides > mostSides:
		return t, framework.UserErrorf("A die has from 2 to %d sides.", mostSides)
	case t.keep < 1 || t.keep > t.count:
		return t, framework.UserErrorf("%s must keep at least one die, and no more than it rolls.", framework.Code(t.text))
	}
	return t, nil
}

// roll returns the total, and how it came about.
func (d dice) roll() (total int, working string) {
	var parts []string
	for _, t := range d {
		sum, shown := t.roll()
		sign := "+ "
		if t.negative {
			sum, sign = -sum, "- "
		}
		total, parts = total+sum, append(parts, sign+shown)
	}
	return total, strings.TrimPrefix(strings.Join(parts, " "), "+ ")
}

// roll strikes out the dice that are not kept.
func (t term) roll() (sum int, shown string) {
	if t.sides == 0 {
		return t.count, t.text
	}
	faces := make([]int, t.count)
	for i := range faces {
		faces[i] = 1 + rand.IntN(t.sides)
	}
	if t.keep < t.count {
		if slices.Sort(faces); !t.lowest {
			slices.Reverse(faces)
		}
	}
	texts := make([]string, t.count)
	for i, face := range faces {
		if texts[i] = strconv.Itoa(face); i < t.keep {
			sum += face
		} else {
			texts[i] = "~~" + texts[i] + "~~"
		}
	}
	return sum, t.text + " (" + strings.Join(texts, ", ") + ")"
}
