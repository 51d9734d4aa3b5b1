package lineedit

import (
	"bufio"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

const (
	ctrlA, ctrlB, ctrlD, ctrlE, ctrlF = "\x01", "\x02", "\x04", "\x05", "\x06"
	ctrlH, ctrlK, ctrlL, ctrlN, ctrlP = "\x08", "\x0b", "\x0c", "\x0e", "\x10"
	ctrlT, ctrlU, ctrlW, backspace    = "\x14", "\x15", "\x17", "\x7f"

	escape        = "\x1b"
	longestEscape = 16
)

// readKey returns one character, or the escape sequence of one key.
func readKey(in *bufio.Reader) (key string, err error) {
	for len(key) < longestEscape {
		r, _, err := in.ReadRune()
		if err != nil {
			return "", err
		}
		switch key += string(r); {
		case key == escape+"O": // some terminals send this for ESC [
			key = escape + "["
		case key == escape, key == escape+"[":
		case !strings.HasPrefix(key, escape+"[") || r >= '@':
			return key, nil
		}
	}
	return key, nil
}

// line is the text before and after the cursor, and the history as edited so far.
type line struct {
	head, tail string
	recall     []string
	at         int
}

func (l *line) press(key string) {
	switch key {
	case ctrlB, escape + "[D":
		l.moveTo(len(withoutLast(l.head)))
	case ctrlF, escape + "[C":
		l.moveTo(len(l.head) + len(first(l.tail)))
	case ctrlA, escape + "[H", escape + "[1~", escape + "[7~":
		l.moveTo(0)
	case ctrlE, escape + "[F", escape + "[4~", escape + "[8~":
		l.moveTo(len(l.head) + len(l.tail))
	case escape + "b", escape + "[1;3D", escape + "[1;5D":
		l.moveTo(len(withoutLastWord(l.head)))
	case escape + "f", escape + "[1;3C", escape + "[1;5C":
		rest := strings.TrimLeftFunc(strings.TrimLeftFunc(l.tail, inWord), unicode.IsSpace)
		l.moveTo(len(l.head) + len(l.tail) - len(rest))
	case ctrlH, backspace:
		l.head = withoutLast(l.head)
	case ctrlD, escape + "[3~":
		l.tail = l.tail[len(first(l.tail)):]
	case ctrlW:
		l.head = withoutLastWord(l.head)
	case ctrlU:
		l.head = ""
	case ctrlK:
		l.tail = ""
	case ctrlT:
		l.press(ctrlF)
		before := withoutLast(l.head)
		rest := withoutLast(before)
		l.head = rest + l.head[len(before):] + before[len(rest):]
	case ctrlP, escape + "[A":
		l.recallAt(l.at - 1)
	case ctrlN, escape + "[B":
		l.recallAt(l.at + 1)
	default:
		r, _ := utf8.DecodeRuneInString(key)
		if !unicode.IsControl(r) && r != utf8.RuneError && utf8.RuneCountInString(l.head+l.tail) < longestLine {
			l.head += key
		}
	}
}

func (l *line) moveTo(offset int) {
	text := l.head + l.tail
	l.head, l.tail = text[:offset], text[offset:]
}

func (l *line) recallAt(at int) {
	if at >= 0 && at < len(l.recall) {
		l.recall[l.at] = l.head + l.tail
		l.head, l.tail, l.at = l.recall[at], "", at
	}
}

// first returns the first character as a person sees it, which may be several runes.
func first(text string) string {
	character, _, _, _ := uniseg.FirstGraphemeClusterInString(text, -1)
	return character
}

func withoutLast(text string) string {
	last := 0
	for characters := uniseg.NewGraphemes(text); characters.Next(); {
		last, _ = characters.Positions()
	}
	return text[:last]
}

func withoutLastWord(text string) string {
	return strings.TrimRightFunc(strings.TrimRightFunc(text, unicode.IsSpace), inWord)
}

func inWord(r rune) bool { return !unicode.IsSpace(r) }
