package extract

import (
	"go/ast"
	"go/token"
	"path"
	"slices"
	"strconv"
)

// deepestConstant stops at constants that are defined by each other.
const deepestConstant = 200

// takes says which parameter of a function is a message, and whether the next is its plural.
type takes struct {
	msgid  int
	plural bool
}

// declarations are keyed by package.Name, and methods by .Name.
type declarations struct {
	functions map[string]takes
	constants map[string]ast.Expr
	structs   map[string][]string // the names of the fields
}

func (f file) qualified(name string) string { return f.syntax.Name.Name + "." + name }

func declarationsOf(files []file) declarations {
	d := declarations{
		functions: map[string]takes{
			"framework.UserErrorf": {}, ".Replyf": {}, ".T": {}, ".N": {plural: true},
			"phrase.New": {}, "phrase.Errorf": {}, "phrase.Mark": {}, "phrase.Plural": {plural: true},
		},
		constants: map[string]ast.Expr{},
		structs:   map[string][]string{},
	}
	for _, f := range files {
		ast.Inspect(f.syntax, func(node ast.Node) bool { d.note(f, node); return true })
	}
	return d
}

func (d declarations) note(f file, node ast.Node) {
	switch node := node.(type) {
	case *ast.FuncDecl:
		params, name := fieldNames(node.Type.Params), "."+node.Name.Name
		if node.Recv == nil {
			name = f.qualified(node.Name.Name)
		}
		if at := slices.Index(params, "msgid"); at >= 0 {
			d.functions[name] = takes{at, slices.Contains(params, "msgidPlural")}
		}
	case *ast.TypeSpec:
		if fields, ok := node.Type.(*ast.StructType); ok {
			d.structs[f.qualified(node.Name.Name)] = fieldNames(fields.Fields)
		}
	case *ast.GenDecl:
		for _, spec := range node.Specs {
			if spec, ok := spec.(*ast.ValueSpec); ok && node.Tok == token.CONST {
				for i, value := range spec.Values[:min(len(spec.Values), len(spec.Names))] {
					d.constants[f.qualified(spec.Names[i].Name)] = value
				}
			}
		}
	}
}

func fieldNames(list *ast.FieldList) []string {
	var names []string
	for _, field := range list.List {
		if len(field.Names) == 0 {
			names = append(names, "")
		}
		for _, name := range field.Names {
			names = append(names, name.Name)
		}
	}
	return names
}

func (d declarations) function(f file, called ast.Expr) (takes, bool) {
	if found, ok := d.functions[f.nameOf(called)]; ok {
		return found, true
	}
	_, isMethod := called.(*ast.SelectorExpr)
	found, ok := d.functions["."+lastName(called)]
	return found, ok && isMethod
}

// nameOf returns package.Name for a name of this package or of one that it imports.
func (f file) nameOf(expr ast.Expr) string {
	selector, ok := expr.(*ast.SelectorExpr)
	if !ok {
		return f.qualified(lastName(expr))
	}
	qualifier := lastName(selector.X)
	for _, spec := range f.syntax.Imports {
		if imported, _ := strconv.Unquote(spec.Path.Value); spec.Name != nil && spec.Name.Name == qualifier {
			qualifier = path.Base(imported)
		}
	}
	return qualifier + "." + selector.Sel.Name
}

func lastName(expr ast.Expr) string {
	switch expr := expr.(type) {
	case *ast.Ident:
		return expr.Name
	case *ast.SelectorExpr:
		return expr.Sel.Name
	}
	return ""
}

func (d declarations) evaluate(f file, expr ast.Expr, depth int) (text string, ok bool) {
	if depth++; depth > deepestConstant {
		return "", false
	}
	switch expr := ast.Unparen(expr).(type) {
	case *ast.BasicLit:
		text, err := strconv.Unquote(expr.Value)
		return text, err == nil && expr.Kind == token.STRING
	case *ast.BinaryExpr:
		if left, ok := d.evaluate(f, expr.X, depth); ok {
			if right, ok := d.evaluate(f, expr.Y, depth); ok {
				return left + right, true
			}
		}
	case *ast.Ident, *ast.SelectorExpr:
		if value, known := d.constants[f.nameOf(expr)]; known {
			return d.evaluate(f, value, depth)
		}
	}
	return "", false
}
