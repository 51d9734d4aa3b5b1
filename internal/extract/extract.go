// Package extract finds the messages of Go source that people read in chat, and
// writes them as a gettext template. It reads syntax alone, so it needs no Go
// toolchain and works on code that does not build yet.
package extract

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/usher-bot/usher/internal/catalog"
)

// Message is one entry of a template.
type Message struct {
	// Context is empty, or catalog.TypedContext for a word that people type.
	Context, ID, Plural string
	// Files are those that have it.
	Files []string
}

// Messages returns the messages of the Go files and HTML templates in and below the
// folders, but for tests, in the order in which they are found.
func Messages(folders ...string) ([]Message, error) {
	var files []file
	for _, folder := range folders {
		found, err := parseFolder(folder)
		if err != nil {
			return nil, err
		}
		files = append(files, found...)
	}
	x := &extractor{declared: declarationsOf(files), at: map[[2]string]int{}}
	for _, x.file = range files {
		ast.Inspect(x.file.syntax, x.visit)
	}
	for _, folder := range folders {
		if err := x.templates(folder); err != nil {
			return nil, err
		}
	}
	return x.messages, nil
}

type file struct {
	path   string
	syntax *ast.File
}

// walk calls read for each file with that extension in and below a folder, but for
// those in test data, vendored code and hidden folders.
func walk(folder, extension string, read func(path string) error) error {
	return filepath.WalkDir(folder, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != folder && (entry.Name() == "testdata" || entry.Name() == "vendor" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case entry.IsDir() || filepath.Ext(path) != extension:
			return nil
		}
		return read(path)
	})
}

func parseFolder(folder string) (files []file, err error) {
	err = walk(folder, ".go", func(path string) error {
		if strings.HasSuffix(path, "_test.go") {
			return nil
		}
		syntax, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		files = append(files, file{filepath.ToSlash(path), syntax})
		return err
	})
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("%s has no Go files; name the folder of a plugin's source", folder)
	}
	return files, err
}

type extractor struct {
	declared declarations
	file     file
	messages []Message
	at       map[[2]string]int // the index of a context and ID
}

func (x *extractor) visit(node ast.Node) bool {
	switch node := node.(type) {
	case *ast.CallExpr:
		x.call(node)
	case *ast.CompositeLit:
		x.literal(node, node.Type)
	case *ast.Field:
		if node.Tag != nil {
			tag, _ := strconv.Unquote(node.Tag.Value)
			x.tag(reflect.StructTag(tag))
		}
	}
	return true
}

func (x *extractor) call(call *ast.CallExpr) {
	takes, ok := x.declared.function(x.file, call.Fun)
	if !ok || takes.msgid >= len(call.Args) {
		return
	}
	m := Message{ID: x.constant(call.Args[takes.msgid])}
	if takes.plural && takes.msgid+1 < len(call.Args) {
		m.Plural = x.constant(call.Args[takes.msgid+1])
	}
	x.add(m)
}

// literal takes the descriptions of a manifest, command or node. The text of an embed
// or option is the plugin's own to translate.
func (x *extractor) literal(literal *ast.CompositeLit, typ ast.Expr) {
	if list, ok := typ.(*ast.ArrayType); ok {
		for _, element := range literal.Elts {
			if inner, ok := element.(*ast.CompositeLit); ok && inner.Type == nil {
				x.literal(inner, list.Elt)
			}
		}
		return
	}
	name := lastName(typ)
	own := x.declared.structs[x.file.qualified(name)]
	for i, value := range literal.Elts {
		var field string
		if pair, ok := value.(*ast.KeyValueExpr); ok {
			field, value = lastName(pair.Key), pair.Value
		} else if i < len(own) {
			field = own[i]
		}
		switch field = strings.ToLower(field); {
		case name == "" || name == "Embed" || name == "Option":
		case slices.Contains([]string{"description", "help"}, field), field == "label" && name == "Metadata":
			x.add(Message{ID: x.constant(value)})
		case field == "name" && (name == "Metadata" || slices.Contains(own, "description")):
			x.add(Message{Context: catalog.TypedContext, ID: x.constant(value)})
		}
	}
}

func (x *extractor) tag(tag reflect.StructTag) {
	x.add(Message{ID: tag.Get("help")})
	x.add(Message{ID: tag.Get("label")})
	if name, style, _ := strings.Cut(tag.Get("arg"), ","); strings.Contains(style, "keyword") || strings.Contains(style, "flag") {
		x.add(Message{Context: catalog.TypedContext, ID: name})
	}
	for choice := range strings.SplitSeq(tag.Get("choices"), ",") {
		x.add(Message{Context: catalog.TypedContext, ID: strings.TrimSpace(choice)})
	}
}

// constant returns the value of a constant string, and "" for anything else.
func (x *extractor) constant(expr ast.Expr) string {
	text, _ := x.declared.evaluate(x.file, expr, 0)
	return text
}

func (x *extractor) add(m Message) {
	if strings.TrimSpace(strings.NewReplacer("%s", "", "%v", "", "%w", "", "%d", "").Replace(m.ID)) == "" {
		return // there is nothing to translate
	}
	at, known := x.at[[2]string{m.Context, m.ID}]
	if !known {
		at, x.messages = len(x.messages), append(x.messages, m)
		x.at[[2]string{m.Context, m.ID}] = at
	}
	if m.Plural != "" {
		x.messages[at].Plural = m.Plural
	}
	if !slices.Contains(x.messages[at].Files, x.file.path) {
		x.messages[at].Files = append(x.messages[at].Files, x.file.path)
	}
}
