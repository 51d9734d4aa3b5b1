package fakediscord

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

const maxRequestBytes = 25 << 20

var (
	snowflakePattern = regexp.MustCompile(`^\d{1,20}$`)
	filePartPattern  = regexp.MustCompile(`^files\[\d+\]$`)
)

func tooLarge() *apiError {
	return fail(http.StatusRequestEntityTooLarge, 40005, "Request entity too large")
}

func invalidForm(problem string) *apiError {
	return fail(http.StatusBadRequest, 50035, "Invalid Form Body: "+problem)
}

func (c *call) readBody() *apiError {
	data, err := io.ReadAll(io.LimitReader(c.Body, maxRequestBytes+1))
	mediaType, params, _ := mime.ParseMediaType(c.Header.Get("Content-Type"))
	switch {
	case err != nil || len(data) == 0:
		return nil
	case len(data) > maxRequestBytes:
		return tooLarge()
	case mediaType == "application/json":
		c.body = data
		return nil
	case mediaType == "multipart/form-data":
		return c.readParts(multipart.NewReader(bytes.NewReader(data), params["boundary"]))
	default:
		return invalidForm(fmt.Sprintf("Content-Type %q", mediaType))
	}
}

func (c *call) readParts(parts *multipart.Reader) *apiError {
	for {
		part, err := parts.NextPart()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return invalidForm(err.Error())
		}
		switch data, err := io.ReadAll(part); {
		case err != nil:
			return invalidForm(err.Error())
		case part.FormName() == "payload_json":
			c.body = data
		case !filePartPattern.MatchString(part.FormName()) || part.FileName() == "":
			return invalidForm(fmt.Sprintf("a part named %q", part.FormName()))
		default:
			c.files = append(c.files, File{Name: part.FileName(), Data: data})
		}
	}
}

func (c *call) decode(into any) *apiError {
	if len(c.body) == 0 && len(c.files) > 0 {
		return nil
	}
	if !json.Valid(c.body) {
		return fail(http.StatusBadRequest, 50109, "The request body contains invalid JSON.")
	}
	if err := json.Unmarshal(c.body, into); err != nil {
		return invalidForm(err.Error())
	}
	return nil
}

// isSet reads a boolean of the query.
func (c *call) isSet(name string) bool {
	return slices.Contains([]string{"true", "True", "1"}, c.URL.Query().Get(name))
}

// form collects what is wrong with a body.
type form struct{ problems []string }

func (f *form) require(ok bool, format string, args ...any) {
	if !ok {
		f.problems = append(f.problems, fmt.Sprintf(format, args...))
	}
}

func (f *form) atMost(field string, n, most int) {
	f.require(n <= most, "%s: %d is more than %d", field, n, most)
}

func (f *form) length(field, text string, least, most int) {
	n := utf8.RuneCountInString(strings.TrimSpace(text))
	f.require(n >= least && n <= most, "%s: %d characters, not %d to %d", field, n, least, most)
}

func (f *form) err() *apiError {
	if len(f.problems) == 0 {
		return nil
	}
	return invalidForm(strings.Join(f.problems, "; "))
}
