package matchday

import (
	"cmp"
	"encoding/json"
	"log/slog"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/config"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/replay"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// expected is one entry of testdata/cases/expected.json, for the log of the same name beside it.
type expected struct {
	About string
	// Settings are variables for the replay.
	Settings map[string]string
	// Watched lists each fixture's watchers in order. The last sees its end, and null says that nobody does.
	Watched map[string][]string
	// Worked is the minutes for which each operator is paid.
	Worked map[string]minutes
	// HoursKept are the operators whose hours never change once they are published.
	HoursKept []string `json:"hours_kept"`
	// Told is the most roster.changed that each operator gets.
	Told map[string]int
}

// minutes is the least and the most. One number stands for both.
type minutes [2]roster.Minutes

func (m *minutes) UnmarshalJSON(text []byte) error {
	if text[0] == '[' {
		return json.Unmarshal(text, (*[2]roster.Minutes)(m))
	}
	err := json.Unmarshal(text, &m[0])
	m[1] = m[0]
	return err
}

// outcome is what came of one log.
type outcome struct {
	events    []roster.Event
	file      string
	messages  []publish.Message
	completed []roster.Shift
}

func TestEachCaseEndsAsExpected(t *testing.T) {
	cases := readCases(t)
	logs, _ := filepath.Glob("testdata/cases/*.jsonl")
	if len(logs) != len(cases) || len(cases) == 0 {
		t.Fatalf("there are %d logs for %d cases", len(logs), len(cases))
	}
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		t.Run(name, func(t *testing.T) {
			want := cases[name]
			t.Log(want.About)
			got := play(t, name, want.Settings)
			got.audit(t)
			got.holdToWork(t, want)
			got.holdToCalm(t, want)
		})
	}
}

func readCases(t *testing.T) (cases map[string]expected) {
	decoder := json.NewDecoder(strings.NewReader(read(t, "testdata/cases/expected.json")))
	decoder.DisallowUnknownFields()
	check(t, decoder.Decode(&cases))
	return cases
}

func play(t *testing.T, name string, variables map[string]string) outcome {
	for variable, value := range variables {
		t.Setenv(variable, value)
	}
	settings, err := config.Load("", nil)
	check(t, err)
	options := replay.Options{
		Log: filepath.Join("testdata", "cases", name+".jsonl"), Out: t.TempDir(),
		Ours:     replay.Policy{Settings: settings.Desks[0].Settings, MaxGap: settings.ReplayMaxGap},
		Progress: testkit.NoProgress{}, Logger: slog.New(slog.DiscardHandler),
	}
	result, err := replay.Run(t.Context(), options)
	check(t, err)
	if total := result.Ours.Total; total.Events.Rejected > 0 || total.Replans.Refused > 0 {
		t.Errorf("%d events were rejected, and %d plans refused", total.Events.Rejected, total.Replans.Refused)
	}

	o := outcome{file: filepath.Join(options.Out, "rosters.jsonl")}
	for line := range strings.Lines(read(t, options.Log)) {
		event, _, err := ingest.Decode(ingest.Record{Value: []byte(line)})
		check(t, err)
		o.events = append(o.events, event)
	}
	for line := range strings.Lines(read(t, o.file)) {
		message, err := publish.Decode([]byte(line))
		check(t, err)
		o.messages = append(o.messages, message)
		if message.ShiftCompleted != nil {
			o.completed = append(o.completed, message.ShiftCompleted.Shift)
		}
	}
	return o
}

func (o outcome) holdToWork(t *testing.T, want expected) {
	final := o.factsAt(roster.Always().End.Time())
	for id, right := range want.Watched {
		if got := o.watchers(final.Fixtures[id]); !slices.Equal(got, right) {
			t.Errorf("%s is watched by %q, want %q", id, got, right)
		}
	}
	paid := map[string]roster.Minutes{}
	for _, message := range o.messages {
		if done := message.ShiftCompleted; done != nil {
			paid[done.Operator] += done.ShiftMinutes - done.BreakMinutes
		}
	}
	for operator, right := range want.Worked {
		if !right.has(paid[operator]) {
			t.Errorf("%s is paid for %d minutes, want %d", operator, paid[operator], right)
		}
	}
}

func (m minutes) has(n roster.Minutes) bool { return m[0] <= n && n <= m[1] }

// watchers ends with an empty name where nobody sees the fixture's end.
func (o outcome) watchers(fixture roster.Fixture) []string {
	type part struct {
		roster.Span
		operator string
	}
	var parts []part
	for _, shift := range o.completed {
		for _, held := range shift.Fixtures {
			if held.ID == fixture.ID {
				parts = append(parts, part{held.Watched(), shift.Operator})
			}
		}
	}
	slices.SortFunc(parts, func(a, b part) int { return cmp.Compare(a.Start, b.Start) })
	var names []string
	for _, p := range parts {
		names = append(names, p.operator)
	}
	if len(parts) == 0 || parts[len(parts)-1].End < fixture.End {
		names = append(names, "")
	}
	return slices.Compact(names)
}

func (o outcome) holdToCalm(t *testing.T, want expected) {
	told := map[string]int{}
	for _, message := range o.messages {
		changed := message.RosterChanged
		if changed == nil {
			continue
		}
		told[changed.Operator]++
		for _, change := range changed.Changes {
			moved := change.Before != nil && (change.After == nil || change.After.Span != change.Before.Span)
			if moved && slices.Contains(want.HoursKept, changed.Operator) {
				t.Errorf("the hours of %s change in revision %d", changed.Operator, changed.Revision)
			}
		}
	}
	for operator, most := range want.Told {
		if told[operator] > most {
			t.Errorf("%s is told %d times, want %d at most", operator, told[operator], most)
		}
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	check(t, err)
	return string(content)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
