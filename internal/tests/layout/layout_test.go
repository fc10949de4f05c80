package layout

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/rosterd/rosterd/internal/testkit"
)

const module = "github.com/rosterd/rosterd/"

// sources gives the text of each file with one of these extensions, by its path from the root.
func sources(t *testing.T, extensions ...string) map[string]string {
	tree := os.DirFS(testkit.Root(t))
	found := map[string]string{}
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name() == "testdata" || entry.Name()[0] == '.'):
			return fs.SkipDir
		case !entry.IsDir() && slices.Contains(extensions, path.Ext(name)):
			text, err := fs.ReadFile(tree, name)
			found[name] = string(text)
			return err
		}
		return nil
	})
	if err != nil || len(found) == 0 {
		t.Fatalf("%d files, %v", len(found), err)
	}
	return found
}

func isIn(name string, folders ...string) bool {
	return slices.ContainsFunc(folders, func(folder string) bool { return strings.HasPrefix(name+"/", folder+"/") })
}

func TestImportsKeepToTheLayout(t *testing.T) {
	for name, text := range sources(t, ".go") {
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		for _, spec := range file.Imports {
			imported, ours := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
			if rule := broken(name, imported); ours && rule != "" {
				t.Errorf("%s imports %s, but %s", name, imported, rule)
			}
		}
	}
}

// broken is empty where a file may import a package.
func broken(file, imported string) string {
	forTests := strings.HasSuffix(file, "_test.go") || isIn(file, "internal/testkit", "examples/internal/daemontest")
	switch {
	case isIn(imported, "internal/cli") && !isIn(file, "cmd/daemon", "internal/cli"):
		return "that is for the commands alone"
	case forTests:
		return ""
	case isIn(imported, "internal/testkit"):
		return "that is for tests alone"
	case isIn(file, "roster"):
		return "the checker must stand alone"
	case isIn(file, "solver/mip") && imported != "roster":
		return "the exact model must stay independent of the search"
	case isIn(file, "examples") && isIn(imported, "internal"):
		return "an example must build once it is copied out"
	}
	return ""
}

func TestTheArchitectureNamesEveryFolder(t *testing.T) {
	page := sources(t, ".md")["docs/architecture.md"]
	rows := map[string]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `(internal/\\w+)` \\|.*").FindAllStringSubmatch(page, -1) {
		rows[row[1]] = row[0]
	}
	missing, present := map[string]bool{}, map[string]bool{}
	for name := range sources(t, ".go") {
		steps := strings.Split(path.Dir(name), "/")
		if steps[0] != "internal" {
			continue
		}
		top := path.Join(steps[:2]...)
		present[top] = true
		if rows[top] == "" || len(steps) > 2 && !strings.Contains(rows[top], "`"+path.Base(path.Dir(name))+"`") {
			missing[path.Dir(name)] = true
		}
	}
	for folder := range missing {
		t.Errorf("docs/architecture.md does not name %s", folder)
	}
	for folder := range rows {
		if !present[folder] {
			t.Errorf("docs/architecture.md names %s, which is gone", folder)
		}
	}
}

func TestUnderTenLinesInAThousandPass120Columns(t *testing.T) {
	long := map[string]int{}
	var all, over int
	for name, text := range sources(t, ".go", ".js", ".css", ".html", ".lua") {
		for line := range strings.Lines(text) {
			all++
			line = strings.ReplaceAll(strings.TrimRight(line, "\r\n"), "\t", "    ")
			if utf8.RuneCountInString(line) > 120 {
				over++
				long[name]++
			}
		}
	}
	t.Logf("%d of %d lines are too long", over, all)
	if 1000*over >= 10*all {
		t.Errorf("they are in %v", long)
	}
}
