package exported

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
	"testing"
)

const released = `package p
const Limit = 12
var Default Span
type Span struct{ Start int "json:\"start\"" }
func (Span) Has(at int) (ok bool) { return false }
type Shift struct { Span; Inner inner }
type inner struct{ Depth int }
type Fact interface{ Key() string }
func Solve(s *Shift, done chan int) error { return nil }
`

func linesOf(t *testing.T, source string) []string {
	t.Helper()
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, "p.go", source, 0)
	if err != nil {
		t.Fatal(err)
	}
	pkg, err := new(types.Config).Check("p", positions, []*ast.File{file}, nil)
	if err != nil {
		t.Fatal(err)
	}
	return InPackage(pkg)
}

func TestOnlyAChangeThatCouldBreakAProgramLosesALine(t *testing.T) {
	for name, c := range map[string]struct {
		from, to string
		breaks   bool
	}{
		"a function goes":            {"func Solve", "func solve", true},
		"a parameter's type":         {"done chan int", "done <-chan int", true},
		"one more parameter":         {"done chan int", "done chan int, more ...int", true},
		"a constant's value":         {"= 12", "= 13", true},
		"a variable's type":          {"Default Span", "Default *Span", true},
		"a field's type":             {"Start int", "Start int64", true},
		"a field's name in JSON":     {`\"start`, `\"from`, true},
		"a field is not promoted":    {"{ Span;", "{ Span Span;", true},
		"a hidden type's field":      {"Depth", "Height", true},
		"a method needs a pointer":   {"(Span) Has", "(*Span) Has", true},
		"an interface gains one":     {"Key() string", "Key() string; Kind() int", true},
		"a struct cannot be a key":   {"Inner inner", "Inner inner; away []int", true},
		"one more field":             {"Inner inner", "Inner inner; Away int", false},
		"one more method":            {"type Fact", "func (Shift) Work() {}\ntype Fact", false},
		"a parameter's name":         {"done chan", "finished chan", false},
		"a result loses its name":    {"(ok bool)", "bool", false},
		"a result is given its name": {") error", ") (err error)", false},
	} {
		now := linesOf(t, strings.Replace(released, c.from, c.to, 1))
		lost := slices.DeleteFunc(linesOf(t, released), func(line string) bool { return slices.Contains(now, line) })
		if (len(lost) > 0) != c.breaks {
			t.Errorf("%s: it loses %q", name, lost)
		}
	}
}
