package tomlfile

import (
	"bytes"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/usher-bot/usher/internal/phrase"
)

// Text returns the contents of any text file as UTF-8 with plain line ends and
// no byte-order mark. Its error is an *Error.
func Text(data []byte) (string, error) {
	if wide := wideEncoding(data); wide != nil {
		decoded, err := wide.NewDecoder().Bytes(data)
		if err != nil {
			return "", &Error{Message: phrase.New("the file is not readable text; save it as UTF-8")}
		}
		data = decoded
	}
	text := string(data)
	if strings.Contains(text, "\r") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	// Old Windows tools end a file with Ctrl-Z.
	text = strings.TrimRight(strings.TrimLeft(text, "\ufeff"), "\x1a")
	if !utf8.ValidString(text) {
		return "", legacyEncoding(text)
	}
	return text, nil
}

// wideEncoding recognises UTF-16 and UTF-32, and returns nil for anything else.
// Without a byte-order mark, the zero bytes of ASCII characters give UTF-16 away.
func wideEncoding(data []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe"), !starts("\xfe\xff") && zeros[1] > 2*zeros[0]+len(data)/20:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)
	case starts("\xfe\xff"), zeros[0] > 2*zeros[1]+len(data)/20:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)
	}
	return nil
}

func isInvisible(r rune) bool { return r > unicode.MaxASCII && unicode.In(r, unicode.Z, unicode.Cf) }

// asItLooks mends what pasting leaves between keys and values: an unusual space
// becomes a plain one, and a mark with no width goes. Strings keep theirs.
func asItLooks(text string) string {
	if !strings.ContainsFunc(text, isInvisible) {
		return text
	}
	var mended strings.Builder
	mended.Grow(len(text))
	for text != "" {
		r, n := utf8.DecodeRuneInString(text)
		switch r {
		case '"', '\'':
			n = stringLength(text)
		case '#':
			comment, _, _ := strings.Cut(text, "\n")
			n = len(comment)
		}
		if !isInvisible(r) {
			mended.WriteString(text[:n])
		} else if !unicode.Is(unicode.Cf, r) {
			mended.WriteByte(' ')
		}
		text = text[n:]
	}
	return mended.String()
}

func legacyEncoding(text string) error {
	number := 0
	for line := range strings.Lines(text) {
		if number++; !utf8.ValidString(line) {
			break
		}
	}
	return &Error{Line: number, Message: phrase.New("this line is not UTF-8, as happens when an editor saves in a legacy " +
		`code page ("ANSI"); choose Save As, and UTF-8 as the encoding`)}
}
