package duration

import (
	"strconv"
	"strings"
	"time"

	"github.com/usher-bot/usher/internal/phrase"
)

// Phrase is [Format] in the reader's language.
func Phrase(d time.Duration) phrase.Func {
	return func(t phrase.Translator) string {
		if t == nil {
			return Format(d)
		}
		var out strings.Builder
		// Format writes each number and then the one letter of its unit.
		for rest := Format(d); rest != ""; {
			at := strings.IndexAny(rest, "dhms")
			n, _ := strconv.Atoi(rest[:at])
			out.WriteString(map[byte]phrase.Phrase{
				'd': phrase.New("%dd", n), 'h': phrase.New("%dh", n), 'm': phrase.New("%dm", n), 's': phrase.New("%ds", n),
			}[rest[at]].Translate(t))
			rest = rest[at+1:]
		}
		return out.String()
	}
}
