package scaffold

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"os"
	"path"
	"strings"
)

// pluginList is a Go file with a []framework.Plugin literal in it.
type pluginList struct {
	path    string
	source  []byte
	file    *ast.File
	literal *ast.CompositeLit
}

// readList returns nil when the file cannot be read or has no list.
func readList(file string) *pluginList {
	source, err := os.ReadFile(file)
	if err != nil {
		return nil
	}
	syntax, err := parser.ParseFile(token.NewFileSet(), file, source, parser.SkipObjectResolution)
	if err != nil || len(syntax.Imports) == 0 {
		return nil
	}
	l := &pluginList{path: file, source: source, file: syntax}
	for node := range ast.Preorder(syntax) {
		if literal, ok := node.(*ast.CompositeLit); ok && literal.Type != nil && l.textOf(literal.Type) == "[]framework.Plugin" {
			l.literal = literal
			return l
		}
	}
	return nil
}

// with returns the file's source with the plugin imported and listed last. It
// edits the text, as that keeps comments where their author put them.
func (l *pluginList) with(name, importPath string) ([]byte, error) {
	if l.uses(name) {
		return nil, fmt.Errorf("%s already uses the name %s; choose another", l.path, name)
	}
	importAt, importLine := l.importSpot(importPath)
	entryAt, entry := l.entrySpot(name + ".Plugin{}")
	edited := fmt.Appendf(nil, "%s%s%s%s%s", l.source[:importAt], importLine, l.source[importAt:entryAt], entry, l.source[entryAt:])
	return format.Source(edited)
}

func (l *pluginList) uses(name string) bool {
	for node := range ast.Preorder(l.file) {
		switch node := node.(type) {
		case *ast.Ident:
			if node.Name == name {
				return true
			}
		case *ast.ImportSpec:
			if path.Base(strings.Trim(node.Path.Value, "\"`")) == name {
				return true
			}
		}
	}
	return false
}

func (l *pluginList) importSpot(importPath string) (offset int, text string) {
	imports := l.file.Decls[0].(*ast.GenDecl)
	if !imports.Rparen.IsValid() {
		return l.offset(imports.Pos()), fmt.Sprintf("import %q\n", importPath)
	}
	offset, text = l.offset(imports.Rparen), fmt.Sprintf("%q\n", importPath)
	if !l.beginsLine(offset) {
		text = "\n" + text
	}
	return offset, text
}

func (l *pluginList) entrySpot(entry string) (offset int, text string) {
	offset, entries := l.offset(l.literal.Rbrace), l.literal.Elts
	switch {
	case l.beginsLine(offset):
		return offset, entry + ",\n"
	case len(entries) == 0:
		return offset, entry
	}
	return l.offset(entries[len(entries)-1].End()), ", " + entry
}

func (l *pluginList) beginsLine(offset int) bool {
	return bytes.HasSuffix(bytes.TrimRight(l.source[:offset], " \t"), []byte("\n"))
}

func (l *pluginList) offset(pos token.Pos) int { return int(pos - l.file.FileStart) }

func (l *pluginList) textOf(node ast.Node) string {
	return string(l.source[l.offset(node.Pos()):l.offset(node.End())])
}
