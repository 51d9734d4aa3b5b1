package main

import (
	"strings"
	"testing"

	"github.com/usher-bot/usher/internal/testsupport/pgtest"
)

// These tests judge no speed. A run fails when a reply is missing or wrong, or
// when Usher and Casbin disagree.

func TestSmallRunReportsEveryFigure(t *testing.T) {
	wantRows(t, options{size: smallSize()}, "| Median reply |", "| Usher, every plugin |", "| Bare disgo |", "| Allocations | 0 |", "| `pm list` |")
}

func TestSizingFillsOnlyAnEmptyDatabase(t *testing.T) {
	opts := options{size: smallSize(), postgresURL: pgtest.New(t).URL()}
	wantRows(t, opts, "| Processes, of 100 guilds each | 2 | 1,000 |", "another process obeys it")
	if _, err := run(t.Context(), opts); err == nil || !strings.Contains(err.Error(), "an empty one") {
		t.Errorf("a second run on the database gave %v, want a refusal", err)
	}
}

func wantRows(t *testing.T, opts options, rows ...string) {
	t.Helper()
	result, err := run(t.Context(), opts)
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range rows {
		if !strings.Contains(result, row) {
			t.Errorf("the report lacks %q:\n%s", row, result)
		}
	}
}
