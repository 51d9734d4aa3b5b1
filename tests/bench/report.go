package main

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// report is the result, as Markdown tables.
type report struct{ strings.Builder }

func (r *report) table(headings ...string) {
	r.WriteString("\n")
	r.row(headings...)
	r.WriteString(strings.Repeat("|---", len(headings)) + "|\n")
}

func (r *report) row(cells ...string) { fmt.Fprintf(r, "| %s |\n", strings.Join(cells, " | ")) }

type number interface{ ~int | ~int64 }

func median[N number](values []N) N { return slices.Sorted(slices.Values(values))[len(values)/2] }

func medianOf[T any, N number](items []T, value func(T) N) N {
	values := make([]N, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return median(values)
}

func ratio[N number](a, b N) float64 { return float64(a) / float64(b) }

func times[N number](a, b N) string { return fmt.Sprintf("%.2f", ratio(a, b)) }

// duration writes d with three significant digits.
func duration(d time.Duration) string {
	value := float64(d)
	for _, unit := range []string{"ns", "µs", "ms"} {
		if value < 999.5 {
			return fmt.Sprintf("%.3g %s", value, unit)
		}
		value /= 1000
	}
	return fmt.Sprintf("%.3g s", value)
}

func megabytes(bytes int) string { return count((bytes+5e5)/1e6) + " MB" }

// count writes n with commas.
func count(n int) string {
	if n < 1000 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%s,%03d", count(n/1000), n%1000)
}
