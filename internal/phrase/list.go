package phrase

import "strings"

// List is values that are joined by a separator, which is translated too.
type List[T any] struct {
	Items []T
	// Separator is a text that is marked for the catalogs.
	Separator string
}

// Commas returns a list whose items are joined as by ", ".
func Commas[T any](items []T) List[T] { return List[T]{items, Mark(", ")} }

// String returns the list in English.
func (l List[T]) String() string { return l.Translate(nil) }

// Translate returns the list in the translator's language.
func (l List[T]) Translate(t Translator) string {
	texts := make([]string, len(l.Items))
	for i, item := range l.Items {
		texts[i] = New("%v", item).Translate(t)
	}
	return strings.Join(texts, Text(t, l.Separator))
}
