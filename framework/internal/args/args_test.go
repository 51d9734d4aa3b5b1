package args_test

import (
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/usher-bot/usher/framework/internal/args"
	"github.com/usher-bot/usher/framework/internal/usererror"
)

type (
	user   struct{ Name string }
	file   struct{ Name string }
	parser interface{ Parse(string) error }
)

type mute struct {
	Who    user          `arg:"who"`
	For    time.Duration `arg:"for,flag" default:"1h" max:"2d"`
	DryRun bool          `arg:"dry-run,flag"`
	Reason string        `arg:"reason,rest,optional"`
	Proof  []file        `arg:"proof,optional"`
}

func declare[T any]() (*args.Signature, error) {
	return args.Declare(reflect.TypeFor[T](), args.Types{
		Known:  map[reflect.Type]args.Type{reflect.TypeFor[user](): args.User, reflect.TypeFor[file](): args.Attachment},
		Parser: reflect.TypeFor[parser](),
	})
}

func findUser(into any, text string) error {
	if text != "bob" {
		return usererror.New(usererror.Rejected, "Nobody is called %s.", text)
	}
	into.(*user).Name = text
	return nil
}

func signature(t *testing.T) *args.Signature {
	t.Helper()
	s, err := declare[mute]()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestTextAndOptionsFillTheSameStruct(t *testing.T) {
	s := signature(t)
	want := &mute{Who: user{"bob"}, For: 90 * time.Minute, Reason: "too  loud", Proof: []file{{"a.png"}}}
	typed, err := args.FromText(s, "bob --for 90 minutes too  loud", want.Proof)
	if err != nil {
		t.Fatal(err)
	}
	chosen, err := args.FromOptions(s, map[string]string{"who": " bob", "for": "1h30m", "reason": "too  loud"}, map[string]file{"proof": {"a.png"}})
	if err != nil {
		t.Fatal(err)
	}
	for _, given := range []args.Input{typed, chosen} {
		got, err := s.Fill(given, findUser)
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("error %v, difference:\n%s", err, diff)
		}
	}
}

func TestBadTextIsAUsageErrorThatNamesTheArgument(t *testing.T) {
	s := signature(t)
	for text, want := range map[string]string{
		"":                    "`who` is missing",
		"eve":                 "`who`: Nobody is called eve.",
		"bob --for 3d":        "`--for` must be a duration of at most 2d",
		"bob --dryrun":        "The nearest is `--dry-run`",
		"bob a --dry-run b":   "`reason` holds `--dry-run`",
		`"bob`:                "never closed",
		"bob --for 1h --for=": "given twice",
	} {
		given, err := args.FromText[file](s, text, nil)
		if err == nil {
			_, err = s.Fill(given, findUser)
		}
		if !usererror.Is(err, usererror.Usage) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want a usage error with %q", text, err, want)
		}
	}
}

func TestUsageShowsHowEachArgumentIsTyped(t *testing.T) {
	var got []string
	for _, p := range signature(t).Params() {
		got = append(got, p.Usage())
	}
	want := []string{"<who>", "[--for <duration>]", "[--dry-run]", "[reason...]", "[attached proof...]"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestATypeThatTheCallerDoesNotKnowIsRefused(t *testing.T) {
	if _, err := declare[struct{ When time.Time }](); err == nil || !strings.Contains(err.Error(), "field When") {
		t.Errorf("got %v, want an error that names the field", err)
	}
}
