package horizon_test

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var rewrite = flag.Bool("rewrite", false, "rewrite the scenarios' expected output")

// TestScenarios runs each file in testdata. A line is a command (see planner), a
// comment after #, or, where it is indented, what the command above it must print.
func TestScenarios(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.txt")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no scenarios: %v", err)
	}
	for _, path := range paths {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txt"), func(t *testing.T) {
			file, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			want := strings.ReplaceAll(string(file), "\r\n", "\n")
			got := play(t, want)
			if *rewrite {
				if err := os.WriteFile(path, []byte(got), 0o600); err != nil {
					t.Fatal(err)
				}
			} else if got != want {
				t.Errorf("%s differs from line %d on. It now reads:\n%s", path, firstDifference(got, want), got)
			}
		})
	}
}

func play(t *testing.T, scenario string) string {
	var out strings.Builder
	p := newPlanner(t)
	for line := range strings.Lines(scenario) {
		if strings.HasPrefix(line, " ") {
			continue
		}
		out.WriteString(line)
		words := strings.Fields(line)
		switch {
		case len(words) == 0 || words[0] == "#":
		case words[0] == "reset":
			p = newPlanner(t)
		default:
			for _, printed := range p.do(words[0], words[1:]) {
				out.WriteString("    " + printed + "\n")
			}
		}
	}
	return out.String()
}

func firstDifference(a, b string) int {
	n := 0
	for n < min(len(a), len(b)) && a[n] == b[n] {
		n++
	}
	return 1 + strings.Count(a[:n], "\n")
}
