package release_test

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"
)

const module = "github.com/terrafwi/terrafwi/"

// addGoAPI lists what packages export, as the compiler sees it.
func (o offers) addGoAPI(t *testing.T, dir string, packages ...string) {
	for _, name := range packages {
		list := exec.CommandContext(t.Context(), "go", "list", "-C", dir, "-export", "-f", "{{.Export}}", "./"+name)
		list.Stderr = os.Stderr
		file, err := list.Output()
		must(t, err)
		open := func(string) (io.ReadCloser, error) { return os.Open(strings.TrimSpace(string(file))) }
		pkg, err := importer.ForCompiler(token.NewFileSet(), "gc", open).Import(module + name)
		must(t, err)
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				o.addObject("go "+path.Base(pkg.Path())+"."+name, object)
			}
		}
	}
}

func (o offers) addObject(key string, object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		o[key] = "const " + describe(object.Type()) + " = " + object.Val().ExactString()
	case *types.Var:
		o[key] = "var " + describe(object.Type())
	case *types.Func:
		o[key] = describe(object.Type())
	case *types.TypeName:
		o.addType(key, object.Type())
	}
}

func (o offers) addType(key string, typ types.Type) {
	if types.Comparable(typ) {
		o[key+" =="] = "comparable"
	}
	switch underlying := typ.Underlying().(type) {
	case *types.Interface: // in one line, since a new method breaks the users' implementations
		o[key] = "interface"
		for method := range underlying.Methods() {
			o[key] += "; " + method.Name() + " " + describe(method.Type())
		}
		return
	case *types.Struct:
		o[key] = "struct"
		for field := range underlying.Fields() {
			if field.Exported() {
				o[key+"."+field.Name()] = describe(field.Type())
			}
		}
	default:
		o[key] = describe(underlying)
	}
	for mark, receiver := range map[string]types.Type{".": typ, "*.": types.NewPointer(typ)} {
		for method := range types.NewMethodSet(receiver).Methods() {
			// What is promoted from Kubernetes' types follows their version, and the embedded field is listed.
			if f := method.Obj(); f.Exported() && strings.HasPrefix(f.Pkg().Path(), module) {
				o[key+mark+f.Name()+"()"] = describe(f.Type())
			}
		}
	}
}

// describe leaves out the names of parameters, which no caller depends on.
func describe(typ types.Type) string {
	if f, ok := typ.(*types.Signature); ok {
		unnamed := func(tuple *types.Tuple) *types.Tuple {
			var list []*types.Var
			for v := range tuple.Variables() {
				list = append(list, types.NewParam(token.NoPos, nil, "", v.Type()))
			}
			return types.NewTuple(list...)
		}
		typ = types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
	}
	return types.TypeString(typ, func(p *types.Package) string { return strings.TrimPrefix(p.Path(), module) })
}

func TestBreaches_goAPI(t *testing.T) {
	const source = `package p
const Limit = 4
var Err error
type Options struct{ Threads int; hidden bool }
type Store interface{ Remove(name string) error }
func (Options) Check() {}
func Join(o Options) error { return nil }
`
	list := func(t *testing.T, source string) offers {
		dir, o := t.TempDir(), offers{}
		must(t, os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module "+path.Clean(module)), 0o644))
		must(t, os.Mkdir(filepath.Join(dir, "p"), 0o755))
		must(t, os.WriteFile(filepath.Join(dir, "p", "p.go"), []byte(source), 0o644))
		o.addGoAPI(t, dir, "p")
		return o
	}
	released := list(t, source)
	for edit, keys := range map[[2]string][]string{
		{"hidden bool", "Ranks int"}:          nil,
		{"Join(o ", "Join(options "}:          nil,
		{"var Err", "func New() {}; var Err"}: nil,
		{"Limit = 4", "Limit = 5"}:            {"go p.Limit"},
		{"var Err", "var err"}:                {"go p.Err"},
		{"Threads int", "Threads int32"}:      {"go p.Options.Threads"},
		{"hidden bool", "hidden []bool"}:      {"go p.Options =="},
		{"(Options) ", "(*Options) "}:         {"go p.Options.Check()"},
		{"error }", "error; Close() }"}:       {"go p.Store"},
		{"o Options", "o Options, n ...int"}:  {"go p.Join"},
	} {
		t.Run(edit[1], func(t *testing.T) { checkBreaches(t, released, list(t, edited(t, source, edit)), keys...) })
	}
}
