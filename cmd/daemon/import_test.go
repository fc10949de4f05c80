package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/ingest"
)

var rewriteImports = flag.Bool("rewrite-imports", false, "write what import prints into testdata/import")

// A scenario is a title after "# ", arguments after "$ ", a file, and after "----" what import makes of it.
var importScenario = regexp.MustCompile(`(?ms)^# ([^\n]+)\n\$ ([^\n]+)\n(.*?)^----\n(.*?)(?:\n\n|\n\z)`)

func TestImportScenarios(t *testing.T) {
	paths, _ := filepath.Glob("testdata/import/*.txt")
	if len(paths) == 0 {
		t.Fatal("no scenarios")
	}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		scenarios := importScenario.FindAllStringSubmatch(string(content), -1)
		if want := strings.Count(string(content), "\n$ "); len(scenarios) != want {
			t.Fatalf("%s: only %d of %d scenarios are well formed", path, len(scenarios), want)
		}
		var rewritten []string
		for _, s := range scenarios {
			got := importOutcome(t, strings.Fields(s[2]), s[3])
			if got != s[4] && !*rewriteImports {
				t.Errorf("%s: %s:\n%s\nwant:\n%s", path, s[1], got, s[4])
			}
			rewritten = append(rewritten, fmt.Sprintf("# %s\n$ %s\n%s----\n%s\n", s[1], s[2], s[3], got))
		}
		if *rewriteImports {
			if err := os.WriteFile(path, []byte(strings.Join(rewritten, "\n")), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

// importOutcome lists the warnings, and then each event's fact or the error.
func importOutcome(t *testing.T, args []string, file string) string {
	t.Helper()
	var stdout, stderr bytes.Buffer
	root := newRoot()
	root.SetArgs(append([]string{"import", args[0], "-", "--at", "2026-03-01T00:00:00Z"}, args[1:]...))
	root.SetIn(strings.NewReader(file))
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	err := root.Execute()

	var lines []string
	for line := range strings.Lines(stderr.String()) {
		if warning, ok := strings.CutPrefix(strings.TrimSpace(line), "level=WARN msg="); ok {
			lines = append(lines, "warning "+warning)
		}
	}
	for line := range bytes.Lines(stdout.Bytes()) {
		event, _, decodeErr := ingest.Decode(ingest.Record{Value: line})
		if err != nil || decodeErr != nil {
			t.Fatalf("%s was printed with the error %v, and decodes with %v", line, err, decodeErr)
		}
		if fact, _ := json.Marshal(event.Fact); event.Fact == nil {
			lines = append(lines, "remove "+event.Key.ID)
		} else {
			lines = append(lines, strings.NewReplacer(`,"parallel":1`, "", `"`, "", ",", " ", ":00Z", "Z").Replace(string(fact[1:len(fact)-1])))
		}
	}
	if err != nil {
		lines = append(lines, fmt.Sprintf("exit %d: %v", exitCode(err), err))
	}
	return strings.Join(lines, "\n")
}
