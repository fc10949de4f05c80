// Package exported lists what other programs can use of a module's Go packages, one promise a line.
// A change that could break such a program takes a line away or alters it, and an addition only adds lines.
// As in Go's own promise, a new field may break a struct literal that names no fields.
package exported

import (
	"bytes"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"reflect"
	"regexp"
	"slices"
	"strings"
)

// InModule lists every package of the module at root that can be imported from outside.
func InModule(root string) ([]string, error) {
	paths, err := goList(root, "-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./...")
	if err != nil {
		return nil, err
	}
	paths = slices.DeleteFunc(paths, isInternal)
	compiled, err := goList(root,
		append([]string{"-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, paths...)...)
	if err != nil {
		return nil, err
	}
	files := map[string]string{}
	for _, line := range compiled {
		path, file, _ := strings.Cut(line, " ")
		files[path] = file
	}
	reader := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(files[path])
	})
	var lines []string
	for _, path := range paths {
		pkg, err := reader.Import(path)
		if err != nil {
			return nil, err
		}
		lines = append(lines, "package "+path)
		lines = append(lines, InPackage(pkg)...)
	}
	return lines, nil
}

func goList(root string, args ...string) ([]string, error) {
	var complaint bytes.Buffer
	command := exec.Command("go", append([]string{"list"}, args...)...)
	command.Dir, command.Stderr = root, &complaint
	out, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("go list: %w: %s", err, &complaint)
	}
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == '\n' }), nil
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// InPackage lists one package's exported names with their types, values, fields and methods.
func InPackage(pkg *types.Package) []string {
	var l list
	for _, name := range pkg.Scope().Names() {
		if !token.IsExported(name) {
			continue
		}
		full := pkg.Name() + "." + name
		switch object := pkg.Scope().Lookup(name).(type) {
		case *types.Const:
			l.add("const", full, spell(object.Type()), "=", object.Val().ExactString())
		case *types.Var:
			l.add("var", full, spell(object.Type()))
		case *types.Func:
			l.add("func", full, spell(object.Type()))
		case *types.TypeName:
			l.addType(full, object.Type())
		}
	}
	return l.lines
}

type list struct {
	lines []string
	// within holds the types that are being listed, so that one which holds itself ends.
	within []types.Type
}

func (l *list) add(words ...string) { l.lines = append(l.lines, strings.Join(words, " ")) }

func (l *list) addType(name string, t types.Type) {
	if slices.Contains(l.within, t) {
		return
	}
	l.within = append(l.within, t)
	defer func() { l.within = l.within[:len(l.within)-1] }()

	switch underlying := t.Underlying().(type) {
	case *types.Interface:
		// It is one line, since a new method breaks whoever implements it.
		var methods []string
		for method := range underlying.Methods() {
			methods = append(methods, method.Name()+" "+spell(method.Type()))
		}
		l.add("type", name, "interface {", strings.Join(methods, "; "), "}")
		return
	case *types.Struct:
		l.add("type", name, "struct")
		l.addFields(name, t, underlying)
	default:
		l.add("type", name, spell(underlying))
	}
	if types.Comparable(t) {
		l.add("comparable", name)
	}
	l.addMethods(name, t)
	l.addMethods("*"+name, types.NewPointer(t))
}

// addFields lists the fields of part that owner has, which takes in those that are promoted.
func (l *list) addFields(name string, owner types.Type, part *types.Struct) {
	for i := range part.NumFields() {
		field := part.Field(i)
		if inner, ok := field.Type().Underlying().(*types.Struct); ok && field.Embedded() {
			l.addFields(name, owner, inner)
		}
		if found, _, _ := types.LookupFieldOrMethod(owner, true, nil, field.Name()); found != field {
			continue
		}
		full := name + "." + field.Name()
		l.add("field", full, spell(field.Type()))
		if key, _, _ := strings.Cut(reflect.StructTag(part.Tag(i)).Get("json"), ","); key != "" && key != "-" {
			l.add("json", full, key)
		}
		if hidden := hiddenIn(field.Type()); hidden != nil && !field.Embedded() {
			l.addType(full, hidden)
		}
	}
}

// hiddenIn is the type that a field leads to, where no outside program can name it but any can use its parts.
func hiddenIn(t types.Type) types.Type {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		if pkg := t.Obj().Pkg(); pkg != nil && (isInternal(pkg.Path()) || !t.Obj().Exported()) {
			return t
		}
	case interface{ Elem() types.Type }:
		return hiddenIn(t.Elem())
	}
	return nil
}

func (l *list) addMethods(receiver string, t types.Type) {
	for method := range types.NewMethodSet(t).Methods() {
		if method.Obj().Exported() {
			l.add("method", receiver+"."+method.Obj().Name(), spell(method.Type()))
		}
	}
}

var (
	// An internal type may move or be renamed, since nobody outside can spell it.
	internalName = regexp.MustCompile(`<internal>\.\w+`)
	// The name of a parameter or result comes after a bracket or comma, and before its type.
	parameterName = regexp.MustCompile(`([(]|, )(\w+) `)
	// One result is in brackets only where it has a name.
	loneResult = regexp.MustCompile(`\) \(([^,()]+)\)`)
)

func spell(t types.Type) string {
	text := types.TypeString(t, func(pkg *types.Package) string {
		if isInternal(pkg.Path()) {
			return "<internal>"
		}
		return pkg.Name()
	})
	text = parameterName.ReplaceAllStringFunc(text, func(found string) string {
		parts := parameterName.FindStringSubmatch(found)
		if token.IsKeyword(parts[2]) {
			return found
		}
		return parts[1]
	})
	return internalName.ReplaceAllString(loneResult.ReplaceAllString(text, ") $1"), "<internal>")
}
