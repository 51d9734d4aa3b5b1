package tests

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	fake "github.com/usher-bot/usher/tests/internal/fakediscord"
)

func containsAll(text string, parts ...string) bool {
	return !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(text, part) })
}

func wantContains(t testing.TB, text string, parts ...string) {
	t.Helper()
	if !containsAll(text, parts...) {
		t.Errorf("got %q, want it to hold %q", text, parts)
	}
}

func wantEqual[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %#v, want %#v", what, got, want)
	}
}

// numberAfter returns the first number in the text that follows the word.
func numberAfter(t testing.TB, word, text string) int {
	t.Helper()
	match := regexp.MustCompile(`(?i)` + word + ` (\d+)`).FindStringSubmatch(text)
	if match == nil {
		t.Fatalf("%q names no %s", text, word)
	}
	n, _ := strconv.Atoi(match[1])
	return n
}

// reply is a message from a bot, with assertions.
type reply struct {
	*fake.Message
	t testing.TB
}

// want checks that the text holds each part.
func (r reply) want(parts ...string) reply {
	r.t.Helper()
	wantContains(r.t, r.Text(), parts...)
	return r
}

func (r reply) wantExactly(text string) reply {
	r.t.Helper()
	wantEqual(r.t, "the reply", r.Text(), text)
	return r
}

func (r reply) wantWithout(part string) reply {
	r.t.Helper()
	if strings.Contains(r.Text(), part) {
		r.t.Errorf("got %q, want it without %q", r.Text(), part)
	}
	return r
}

func (r reply) wantRefusal(node string) reply {
	r.t.Helper()
	return r.want("You need ", node, " to use ")
}

func (r reply) wantFrom(bot *fake.Bot) {
	r.t.Helper()
	wantEqual(r.t, fmt.Sprintf("the author of %q", r.Text()), r.Author.Name, bot.Name)
}

func (r reply) wantPrivate() reply {
	r.t.Helper()
	wantEqual(r.t, fmt.Sprintf("%q is private", r.Text()), r.Ephemeral(), true)
	return r
}

func (r reply) wantNoPings() reply {
	r.t.Helper()
	if !r.Pings.Nobody() {
		r.t.Errorf("%q pings %+v", r.Text(), r.Pings)
	}
	return r
}

func (r reply) ruleNumber() int {
	r.t.Helper()
	return numberAfter(r.t, "rule", r.Text())
}

// file returns the reply's one attachment.
func (r reply) file() string {
	r.t.Helper()
	if len(r.Files) != 1 {
		r.t.Fatalf("%q came with %d files", r.Text(), len(r.Files))
	}
	return string(r.Files[0].Data)
}
