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
	"github.com/rosterd/rosterd/roster"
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
			got := importOutcome(t, shellWords(s[2]), s[3])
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

var shellWord = regexp.MustCompile(`(?:"[^"]*"|'[^']*'|\S)+`)

func shellWords(line string) []string {
	words := shellWord.FindAllString(line, -1)
	for i, word := range words {
		words[i] = strings.NewReplacer(`"`, "", `'`, "").Replace(word)
	}
	return words
}

// imported is what one run of import printed.
type imported struct {
	log      []byte
	events   []roster.Event
	warnings []string
	err      error
}

// runImport dates the events 1 March 2026, unless the arguments after the kind say otherwise.
func runImport(t *testing.T, args []string, file string) imported {
	t.Helper()
	var stdout, stderr bytes.Buffer
	root := newRoot()
	root.SetArgs(append([]string{"import", args[0], "-", "--at", "2026-03-01T00:00:00Z"}, args[1:]...))
	root.SetIn(strings.NewReader(file))
	root.SetOut(&stdout)
	root.SetErr(&stderr)
	result := imported{err: root.Execute()}
	result.log = stdout.Bytes()
	for line := range strings.Lines(stderr.String()) {
		if warning, ok := strings.CutPrefix(strings.TrimSpace(line), "level=WARN msg="); ok {
			result.warnings = append(result.warnings, "warning "+warning)
		}
	}
	for line := range bytes.Lines(result.log) {
		event, _, err := ingest.Decode(ingest.Record{Value: line})
		if result.err != nil || err != nil {
			t.Fatalf("%s was printed with the error %v, and decodes with %v", line, result.err, err)
		}
		result.events = append(result.events, event)
	}
	return result
}

// importOutcome lists the warnings, and then each event's fact or the error.
func importOutcome(t *testing.T, args []string, file string) string {
	t.Helper()
	result := runImport(t, args, file)
	lines := result.warnings
	short := strings.NewReplacer(`,"parallel":1`, "", `"`, "", ",", " ", ":00Z", "Z")
	var takenBack []string
	for _, event := range result.events {
		fact, _ := json.Marshal(event.Fact)
		switch absence := event.Key.Kind == roster.KindAbsence; {
		case event.Fact == nil && absence:
			takenBack = append(takenBack, event.Key.ID)
		case event.Fact == nil:
			lines = append(lines, "remove "+event.Key.ID)
		case absence:
			lines = append(lines, "absent "+short.Replace(string(fact[1:len(fact)-1])))
		default:
			lines = append(lines, short.Replace(string(fact[1:len(fact)-1])))
		}
	}
	if takenBack != nil {
		lines = append(lines, "take back "+strings.Join(takenBack, " "))
	}
	if result.err != nil {
		lines = append(lines, fmt.Sprintf("exit %d: %v", exitCode(result.err), result.err))
	}
	return strings.Join(lines, "\n")
}
