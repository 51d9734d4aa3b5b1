package logging

import (
	"cmp"
	"io"
	"net/url"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

const (
	mask = "[redacted]"
	// A shorter secret would be found inside ordinary words, and the masks there
	// would give it away. It is still hidden where secretShapes expect one.
	shortestSecret = 6
)

// shape matches a secret that nobody has announced. The pattern's groups are kept.
type shape struct {
	sign    string // a quick test that spares most lines the pattern
	pattern *regexp.Regexp
}

func secretShapes() []shape {
	return []shape{
		{".", regexp.MustCompile(`()[\w-]{23,}\.[\w-]{6,7}\.[\w-]{27,}`)},       // a bot token
		{"aW50ZXJhY3Rpb24", regexp.MustCompile(`()aW50ZXJhY3Rpb24[\w-]+`)},      // an interaction token: "interaction" in Base64
		{"webhooks/", regexp.MustCompile(`(webhooks/\d+/)[\w.%-]+`)},            // the token in a webhook's path
		{"interactions/", regexp.MustCompile(`(interactions/\d+/)[\w.%-]+`)},    // the token in an answer's path
		{"://", regexp.MustCompile(`(://[^\s:/@"\\]*:)[^\s/"\\]+(@)`)},          // the password in a URL
		{"password=", regexp.MustCompile(`(password=)(?:'[^'"]*'|[^\s&"\\]+)`)}, // the password among options
	}
}

// Redactor hides secrets: those it is given, and any with a well-known shape.
type Redactor struct {
	known  *strings.Replacer
	shapes []shape
}

// NewRedactor returns a Redactor that also knows the given secrets, as they are
// and as quoting or a URL would spell them.
func NewRedactor(secrets ...string) *Redactor {
	var spellings []string
	for _, secret := range secrets {
		if len(secret) >= shortestSecret {
			quoted := strconv.Quote(secret)
			spellings = append(spellings, secret, quoted[1:len(quoted)-1], url.QueryEscape(secret), url.PathEscape(secret))
		}
	}
	// The longest go first, for when one secret begins with another.
	slices.SortFunc(spellings, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	var pairs []string
	for _, spelling := range spellings {
		pairs = append(pairs, spelling, mask)
	}
	return &Redactor{known: strings.NewReplacer(pairs...), shapes: secretShapes()}
}

// Redact returns text with its secrets masked.
func (r *Redactor) Redact(text string) string {
	text = r.known.Replace(text)
	for _, shape := range r.shapes {
		if strings.Contains(text, shape.sign) {
			text = shape.pattern.ReplaceAllString(text, "${1}"+mask+"${2}")
		}
	}
	return text
}

// Writer returns a writer that redacts each write on its way to out.
func (r *Redactor) Writer(out io.Writer) io.Writer {
	return redactingWriter{redactor: r, out: out}
}

type redactingWriter struct {
	redactor *Redactor
	out      io.Writer
}

func (w redactingWriter) Write(p []byte) (int, error) {
	if _, err := io.WriteString(w.out, w.redactor.Redact(string(p))); err != nil {
		return 0, err
	}
	return len(p), nil
}
