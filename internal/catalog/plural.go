package catalog

import (
	"fmt"
	"regexp"
	"strconv"

	"github.com/leonelquinteros/gotext/plurals"
)

// longestRule is twice that of Arabic, the longest in use.
const longestRule = 256

var pluralForms = regexp.MustCompile(`^\s*nplurals\s*=\s*([1-9])\s*;\s*plural\s*=([^;]+);?\s*$`)

// readPluralForms compiles the header's rule, and returns how many forms it has.
func (c *Catalog) readPluralForms(header string) (count int, ok bool) {
	if header == "" {
		header = "nplurals=2; plural=(n != 1);"
	}
	parts := pluralForms.FindStringSubmatch(header)
	if parts == nil || len(header) > longestRule {
		return 0, false
	}
	count, _ = strconv.Atoi(parts[1])
	var err error
	if protect(func() { c.plural, err = plurals.Compile(parts[2]) }) != nil || err != nil || c.plural == nil {
		return 0, false
	}
	for n := range 200 {
		if at, err := c.pluralForm(n); err != nil || at < 0 || at >= count {
			return 0, false
		}
	}
	return count, true
}

func (c *Catalog) pluralForm(n int) (at int, err error) {
	err = protect(func() { at = c.plural.Eval(uint32(max(n, -n))) })
	return at, err
}

func pluralFormsError(line int) error {
	return fmt.Errorf("line %d: the header's Plural-Forms cannot be read; write it like \"nplurals=2; plural=(n != 1);\"", line)
}

// protect is needed as the library panics on a rule that it cannot read.
func protect(fn func()) (err error) {
	defer func() {
		if value := recover(); value != nil {
			err = fmt.Errorf("%v", value)
		}
	}()
	fn()
	return nil
}
