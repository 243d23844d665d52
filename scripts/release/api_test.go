//go:build release

package release

import (
	"go/types"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
	"golang.org/x/tools/go/packages"

	"ndnlab/scripts/testenv"
)

// promise is the table of supported packages in docs/extending.md.
type promise struct {
	whole   []string // import paths
	partial []string // import paths of the packages in which only the roots and the types of their fields count
	roots   []string // such as node.Config
}

var (
	quoted = regexp.MustCompile("`([^`]+)`")

	// These read apidiff's messages, which begin as "Config.Seed:", "(*Config).Check:" or "Inner.Check, method set of *Config:".
	subject     = regexp.MustCompile(`^(?:[^:]*, method set of )?[(*]*(\w+)`)
	addedMethod = regexp.MustCompile(`^(\w+)\.\w+: added`)
)

func keepsAPI(t *testing.T, source string) {
	promised := readPromise(t, source)
	paths := slices.Concat(promised.whole, promised.partial)
	released := loadTypes(t, source, paths)
	present := loadTypes(t, testenv.Root(), paths)
	reached := promised.reached(released)
	growing := embeddedInterfaces(released["ndnlab/router-image/scheme"].Scope().Lookup("Router"))

	for _, importPath := range paths {
		scope := released[importPath].Scope()
		for _, change := range apidiff.Changes(released[importPath], present[importPath]).Changes {
			if change.Compatible {
				continue
			}
			added := addedMethod.FindStringSubmatch(change.Message)
			if added != nil && growing[scope.Lookup(added[1])] {
				continue
			}
			if slices.Contains(promised.partial, importPath) && !reached.covers(scope, change.Message) {
				continue
			}
			t.Errorf("%s: %s", importPath, change.Message)
		}
	}
}

// readPromise reads the release's page, so that no later edit takes a package out of the check.
func readPromise(t *testing.T, source string) promise {
	page := string(read(t, source, "docs/extending.md"))
	_, section, _ := strings.Cut(page, "## The supported API")
	_, table, _ := strings.Cut(section, "| --- | --- |\n")
	table, _, _ = strings.Cut(table, "\n\n")
	var p promise
	for row := range strings.Lines(table) {
		names, purpose, _ := strings.Cut(row, " | ")
		if strings.HasPrefix(purpose, "only ") {
			p.partial = append(p.partial, importPaths(names)...)
			p.roots = append(p.roots, firstGroups(quoted, purpose)...)
		} else {
			p.whole = append(p.whole, importPaths(names)...)
		}
	}
	if len(p.whole) == 0 || len(p.roots) == 0 {
		t.Fatalf("cannot read the supported API from this table:\n%s", table)
	}
	return p
}

func importPaths(cell string) []string {
	var paths []string
	for _, folder := range firstGroups(quoted, cell) {
		paths = append(paths, "ndnlab/"+folder)
	}
	return paths
}

// loadTypes returns packages of the tree in dir, by import path.
func loadTypes(t *testing.T, dir string, paths []string) map[string]*types.Package {
	config := &packages.Config{Context: t.Context(), Mode: packages.NeedName | packages.NeedTypes, Dir: dir, Env: goEnvironment()}
	loaded, err := packages.Load(config, paths...)
	noError(t, err)
	byPath := map[string]*types.Package{}
	for _, pkg := range loaded {
		if len(pkg.Errors) > 0 {
			t.Fatalf("%s in %s: %v", pkg.ID, dir, pkg.Errors)
		}
		byPath[pkg.PkgPath] = pkg.Types
	}
	return byPath
}

// objects is a set of declarations.
type objects map[types.Object]bool

func embeddedInterfaces(structure types.Object) objects {
	found := objects{}
	for field := range structure.Type().Underlying().(*types.Struct).Fields() {
		named, ok := field.Type().(*types.Named)
		if ok && field.Embedded() && types.IsInterface(named) {
			found[named.Obj()] = true
		}
	}
	return found
}

// reached returns the roots and the types of their fields, at any depth.
func (p promise) reached(released map[string]*types.Package) objects {
	found := objects{}
	for _, root := range p.roots {
		packageName, typeName, _ := strings.Cut(root, ".")
		at := slices.IndexFunc(p.partial, func(importPath string) bool { return path.Base(importPath) == packageName })
		found.add(released[p.partial[at]].Scope().Lookup(typeName).Type())
	}
	return found
}

func (o objects) add(typ types.Type) {
	switch typ := types.Unalias(typ).(type) {
	case *types.Named:
		if !o[typ.Obj()] {
			o[typ.Obj()] = true
			o.add(typ.Underlying())
		}
	case *types.Struct:
		for field := range typ.Fields() {
			if field.Exported() {
				o.add(field.Type())
			}
		}
	case *types.Map:
		o.add(typ.Key())
		o.add(typ.Elem())
	case interface{ Elem() types.Type }: // a pointer, slice or array
		o.add(typ.Elem())
	}
}

// covers reports whether a message of apidiff is about one of the types or a constant of one.
// A message that names nothing in the scope counts, so that none is lost.
func (o objects) covers(scope *types.Scope, message string) bool {
	match := subject.FindStringSubmatch(message)
	if match == nil {
		return true
	}
	switch object := scope.Lookup(match[1]).(type) {
	case nil:
		return true
	case *types.Const:
		named, ok := object.Type().(*types.Named)
		return ok && named.Obj().Parent() == scope && o[named.Obj()]
	default:
		return o[object]
	}
}

// keepsExample names the example's files one by one, since Go then finds their imports in the module that it runs in.
func keepsExample(t *testing.T, source string) {
	files, err := filepath.Glob(filepath.Join(source, "docs", "example", "*.go"))
	noError(t, err)
	if len(files) == 0 {
		t.Fatal("the release has no example")
	}
	executable := filepath.Join(t.TempDir(), "mylab")
	for _, args := range [][]string{{"build", "-o", executable}, {"vet"}, {"test"}} {
		tool(t, testenv.Root(), "go", slices.Concat(args, files)...)
	}
}
