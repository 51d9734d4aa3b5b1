package render

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/usher-bot/usher/bot/discord/internal/rest"
)

// maxEmoji is the most characters in an emoji's name, or in a sequence of Unicode's.
const maxEmoji = 32

// Emoji is one of Unicode's, which has only a Name, or a server's own.
type Emoji struct {
	ID       string `json:"id,omitempty"`
	Name     string `json:"name"`
	Animated bool   `json:"animated,omitempty"`
}

// String returns the emoji as it is written in a message.
func (e Emoji) String() string {
	switch {
	case e.ID == "":
		return e.Name
	case e.Animated:
		return "<a:" + e.Name + ":" + e.ID + ">"
	}
	return "<:" + e.Name + ":" + e.ID + ">"
}

// ParseEmoji reads an emoji as it is written in a message. It refuses what plainly
// is none, such as :smile:, and leaves the rest for Discord to judge.
func ParseEmoji(text string) (Emoji, bool) {
	if parts := strings.Split(strings.Trim(text, "<>"), ":"); len(parts) == 3 {
		e := Emoji{ID: parts[2], Name: parts[1], Animated: parts[0] == "a"}
		return e, e.String() == text && rest.IsID(e.ID) && e.Name != "" && Length(e.Name) <= maxEmoji
	}
	// A keycap begins with ASCII, and ℹ is the one emoji that is a letter.
	stray := func(r rune) bool {
		return r < utf8.RuneSelf && !strings.ContainsRune("0123456789#*", r) || unicode.IsLetter(r) && r != 'ℹ' || unicode.IsSpace(r)
	}
	n := utf8.RuneCountInString(text)
	return Emoji{Name: text}, n < len(text) && n <= maxEmoji && !strings.ContainsFunc(text, stray)
}

// optionalEmoji fails for text that would make Discord refuse the whole message.
func optionalEmoji(text string) (emoji *Emoji, err error) {
	if e, ok := ParseEmoji(text); ok {
		emoji = &e
	} else if text != "" {
		err = fmt.Errorf("%q is no emoji; give the character itself, or <:name:ID>", text)
	}
	return emoji, err
}
