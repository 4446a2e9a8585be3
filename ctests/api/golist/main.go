// Command golist prints the exported names of the module's public packages, one to a line, each with
// what a program can rely on: its type, and a constant's value. scripts/api compares them with go.txt.
package main

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"
)

const module = "github.com/fei-go/fei-go/"

func main() {
	lines, err := list(module + "...")
	if err != nil {
		log.Fatal(err)
	}
	if k := slices.IndexFunc(lines, isInternal); k >= 0 {
		log.Fatalf("an exported name mentions an internal type: %s", lines[k])
	}
	fmt.Println(strings.Join(lines, "\n"))
}

func goList(args ...string) ([]string, error) {
	command := exec.Command("go", append([]string{"list"}, args...)...)
	command.Stderr = os.Stderr
	out, err := command.Output()
	return strings.FieldsFunc(string(out), func(r rune) bool { return r == '\n' }), err
}

// list describes those of the packages that another module can import.
func list(pattern string) (lines []string, err error) {
	paths, err := goList("-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, pattern)
	if err != nil {
		return nil, err
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		files, err := goList("-export", "-f", "{{.Export}}", path)
		if err != nil {
			return nil, err
		}
		return os.Open(files[0])
	})
	for _, path := range slices.DeleteFunc(paths, isInternal) {
		p, err := compiled.Import(path)
		if err != nil {
			return nil, err
		}
		for _, name := range p.Scope().Names() {
			if token.IsExported(name) {
				lines = append(lines, describe(qualify(p)+"."+name, p.Scope().Lookup(name))...)
			}
		}
	}
	return lines, nil
}

func isInternal(text string) bool { return strings.Contains(text, "internal/") }

func qualify(p *types.Package) string { return strings.TrimPrefix(p.Path(), module) }

func describe(name string, object types.Object) []string {
	switch object := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s %s = %s", name, spell(object.Type()), object.Val().ExactString())}
	case *types.TypeName:
		if !object.IsAlias() {
			return describeType(name, object.Type())
		}
		return []string{name + " = " + spell(types.Unalias(object.Type()))}
	}
	return []string{name + " " + spell(object.Type())}
}

// describeType gives each field and method a line of its own, so that a new one is only an addition.
func describeType(name string, t types.Type) []string {
	lines := []string{name + " type " + spell(t.Underlying())}
	if fields, isStruct := t.Underlying().(*types.Struct); isStruct {
		lines[0] = name + " type struct"
		for field := range fields.Fields() {
			if field.Exported() {
				lines = append(lines, name+"."+field.Name()+" field "+spell(field.Type()))
			}
		}
	}
	for method := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if method.Obj().Exported() {
			lines = append(lines, name+"."+method.Obj().Name()+" "+spell(method.Type()))
		}
	}
	return lines
}

// spell leaves out the names of parameters, which are free to change.
func spell(t types.Type) string { return types.TypeString(withoutNames(t), qualify) }

func withoutNames(t types.Type) types.Type {
	f, isFunction := t.(*types.Signature)
	if !isFunction {
		return t
	}
	unnamed := func(named *types.Tuple) *types.Tuple {
		var variables []*types.Var
		for v := range named.Variables() {
			variables = append(variables, types.NewParam(token.NoPos, nil, "", withoutNames(v.Type())))
		}
		return types.NewTuple(variables...)
	}
	return types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
}
