package catalog

import (
	"maps"
	"regexp"
	"strconv"
	"strings"
)

// verb leaves out the flag that is a space, so that "100% sure" has no placeholder.
var verb = regexp.MustCompile(`%[-+#0]*\d*(?:\.\d+)?(?:\[(\d{1,2})\])?([a-zA-Z%])`)

// samePlaceholders reports whether a translation shows the same values in the same way.
func samePlaceholders(english, translation string) bool {
	want, _ := placeholders(english)
	got, stray := placeholders(translation)
	const prefix = "{{PREFIX}}"
	return maps.Equal(want, got) && (len(want) == 0 || !stray) &&
		strings.Count(english, prefix) == strings.Count(translation, prefix)
}

type placeholder struct {
	value int
	verb  string
}

// placeholders also reports whether a per cent sign is part of none.
func placeholders(format string) (found map[placeholder]bool, stray bool) {
	found, next := map[placeholder]bool{}, 1
	for _, match := range verb.FindAllStringSubmatch(format, -1) {
		if match[2] == "%" {
			continue
		}
		if match[1] != "" {
			next, _ = strconv.Atoi(match[1])
		}
		found[placeholder{next, match[2]}] = true
		next++
	}
	return found, strings.Contains(verb.ReplaceAllString(format, ""), "%")
}
