package replay

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/replay/tally"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/internal/testkit"
	"github.com/rosterd/rosterd/roster"
)

const maxGap = 720 * time.Hour

var monday = time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)

func hour(n int) time.Time { return monday.Add(time.Duration(n) * time.Hour) }

func hours(from, to int) roster.Span {
	return roster.Span{Start: roster.Floor(hour(from)), End: roster.Floor(hour(to))}
}

func line(event roster.Event) string {
	event.Source, event.ID = "/test", fmt.Sprint(event.Key.Kind, event.Key.ID, event.Time.Unix())
	text, err := ingest.Encode(event)
	if err != nil {
		panic(err)
	}
	return string(text)
}

func upsert(at time.Time, fact roster.Fact) string {
	return line(roster.Event{Time: at, Key: fact.Key(), Fact: fact})
}

func removal(at time.Time, fact roster.Fact) string {
	return line(roster.Event{Time: at, Key: fact.Key()})
}

// The facts of one shift on Wednesday.
var (
	operator     = roster.Operator{ID: "op", Skills: map[string]roster.Skill{"soccer": {Level: 50}}}
	availability = roster.Availability{ID: "av", Operator: "op", Span: hours(58, 64)}
	fixture      = roster.Fixture{ID: "fx", Group: "soccer", Span: hours(58, 60), Priority: 90}
)

func oneShift() []string {
	return []string{upsert(monday, operator), upsert(monday, availability), upsert(monday, fixture)}
}

func write(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	check(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func read(t testing.TB, path ...string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join(path...))
	check(t, err)
	return string(content)
}

func generated(t testing.TB, size sample.Size) string {
	var log strings.Builder
	check(t, sample.WriteLog(&log, sample.MatchDayHistory(sample.Problem(size, 1), 1)))
	return log.String()
}

// optionsFor replays a log with little effort and few ticks.
func optionsFor(t testing.TB, lines ...string) Options {
	settings := desk.DefaultSettings()
	settings.Burst.Iterations = 1
	settings.Tick.Iterations = 1
	settings.Roll.Iterations = 20
	var err error
	settings.Timing.Cron, err = horizon.ParseCron("0 */6 * * *")
	check(t, err)
	return Options{
		Log: write(t, "events.jsonl", strings.Join(lines, "\n")), Out: filepath.Join(t.TempDir(), "out"),
		Ours: Policy{Settings: settings, MaxGap: maxGap}, HindsightIterations: 200,
		Progress: testkit.NoProgress{}, Logger: slog.New(slog.DiscardHandler),
	}
}

type written struct {
	summary
	Days []tally.Period `json:"days"`
}

// replayed runs a replay and reads its summary back.
func replayed(t testing.TB, options Options) written {
	t.Helper()
	_, err := Run(t.Context(), options)
	check(t, err)
	return summaryIn(t, options.Out)
}

func summaryIn(t testing.TB, folder ...string) (s written) {
	t.Helper()
	check(t, json.Unmarshal([]byte(read(t, append(folder, summaryFile)...)), &s))
	return s
}

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
