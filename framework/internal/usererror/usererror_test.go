package usererror_test

import (
	"errors"
	"fmt"
	"io"
	"testing"

	"github.com/usher-bot/usher/framework/internal/usererror"
)

func TestARefusalKeepsItsTextAndCauseWhenWrapped(t *testing.T) {
	err := fmt.Errorf("internal detail: %w", usererror.Wrap(io.EOF, "No %s.", "tag"))
	refusal, ok := usererror.As(err)
	if !ok || refusal.Error() != "No tag." || !errors.Is(err, io.EOF) || !usererror.Is(err, usererror.Rejected) {
		t.Errorf("got %v (%t) from %v", refusal, ok, err)
	}
	if usererror.Is(err, usererror.Usage) || usererror.Is(io.EOF, usererror.Rejected) {
		t.Error("an error passes for a kind that it is not")
	}
}
