package replay

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rosterd/rosterd/internal/files"
	"github.com/rosterd/rosterd/internal/replay/tally"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

var smallWeek = sample.Size{Hours: 96, Availabilities: 20, Fixtures: 240, Mandatory: 0.02}

func TestTheSameLogGivesTheSameBytesHoweverItIsRead(t *testing.T) {
	log := generated(t, smallWeek)
	first := optionsFor(t, log)
	if s := replayed(t, first); s.Work.Shifts == 0 || s.Changes.Withdrawn.Total == 0 {
		t.Fatalf("the log is too dull to tell: %+v", s.Work)
	}
	var packed bytes.Buffer
	packer := gzip.NewWriter(&packed)
	_, err := packer.Write([]byte("\ufeff" + strings.ReplaceAll(log, "\n", "\r\n\r\n")))
	check(t, errors.Join(err, packer.Close()))
	stdin, err := os.Open(write(t, "packed", packed.String()))
	check(t, err)
	defer func(was *os.File) { os.Stdin, _ = was, stdin.Close() }(os.Stdin)
	os.Stdin = stdin

	second := optionsFor(t)
	second.Log, second.Ours.Settings.Roll.TimeLimit = files.Stdin, 1
	replayed(t, second)
	for _, name := range []string{rostersFile, summaryFile} {
		if read(t, first.Out, name) != read(t, second.Out, name) {
			t.Errorf("%s differs", name)
		}
	}
}

func TestTheSummaryAgreesWithTheMessages(t *testing.T) {
	options := optionsFor(t, generated(t, smallWeek))
	options.Ours.Settings.Horizon.Memory = 0 // so that days are closed along the way
	s := replayed(t, options)
	var fold publish.Fold
	var minutes roster.Minutes
	counts := map[string]int{}
	for line := range strings.Lines(read(t, options.Out, rostersFile)) {
		m, err := publish.Decode([]byte(line))
		check(t, err)
		_, err = fold.Apply(m)
		check(t, err)
		counts[m.Type]++
		if m.ShiftCompleted != nil {
			minutes += m.ShiftCompleted.ShiftMinutes
		}
	}
	if len(fold.Roster()) > 0 || minutes != s.Work.ShiftMinutes ||
		counts[publish.TypeShiftCompleted] != s.Work.Shifts ||
		counts[publish.TypeRosterChanged] != s.Changes.Messages.Total ||
		counts[publish.TypePlanPublished] != s.Replans.Published {
		t.Errorf("the messages leave %d shifts, and count %v and %d minutes; the summary has %+v", len(fold.Roster()),
			counts, minutes, s.Period)
	}
	sums := func(p tally.Period) [6]int {
		return [6]int{
			p.Work.Priority, p.Work.Shifts, p.Coverage.Fixtures, p.Changes.Withdrawn.Total, p.Replans.Count,
			p.Events.Read,
		}
	}
	rest := sums(*s.Period)
	for _, day := range s.Days {
		for i, n := range sums(day) {
			rest[i] -= n
		}
	}
	if rest != [6]int{} ||
		!slices.IsSortedFunc(s.Days, func(a, b tally.Period) int { return strings.Compare(a.Day, b.Day) }) {
		t.Errorf("the days are out of order, or fall short of the whole by %v", rest)
	}
}

func TestBadLinesAreRejectedByNumberAndHoldNothingUp(t *testing.T) {
	good, wild := oneShift(), upsert(monday.AddDate(70, 0, 0), operator)
	options := optionsFor(t, wild, good[0], "", "{", good[1], "\xff", strings.Replace(good[2], "90", "-1", 1), good[2],
		good[2], upsert(hour(-1), fixture))
	s := replayed(t, options)
	if want := (tally.Events{Read: 9, Applied: 3, Repeated: 1, Stale: 1, Rejected: 4}); s.Events != want ||
		s.Work.Priority != 90 {
		t.Errorf("events %+v and priority %d, want %+v and 90", s.Events, s.Work.Priority, want)
	}
	want := map[int64]string{1: "replay.max_gap", 4: "not valid JSON", 6: "UTF-8", 7: "priority"}
	for line := range strings.Lines(read(t, options.Out, rejectedFile)) {
		var r rejection
		check(t, json.Unmarshal([]byte(line), &r))
		if want[r.Line] == "" || !strings.Contains(r.Reason, want[r.Line]) || r.Line == 1 && r.Event != wild ||
			r.Line == 6 && string(r.Bytes) != "\xff" {
			t.Errorf("unexpected: %s", line)
		}
		delete(want, r.Line)
	}
	if len(want) > 0 {
		t.Errorf("not rejected: %v", want)
	}
}

func TestLongWeeksAndUselessFactsGetOneWarningEach(t *testing.T) {
	misspelt := fixture
	misspelt.ID, misspelt.Group = "misspelt", "Soccer"
	short := roster.Availability{ID: "short", Operator: "op", Span: hours(200, 208)}
	short.Rules = map[string]int{"max_shift_minutes": 180}
	log := []string{upsert(monday, operator), upsert(monday, misspelt), upsert(monday, short)}
	for day := range 7 {
		id := fmt.Sprint("day-", day)
		log = append(log, upsert(monday, roster.Availability{ID: id, Operator: "op", Span: hours(24*day+8, 24*day+17)}))
		for _, from := range []int{24*day + 8, 24*day + 15} {
			match := roster.Fixture{
				ID: fmt.Sprint("fx-", from), Group: "soccer", Span: hours(from, from+2), Priority: 90,
			}
			log = append(log, upsert(monday, match))
		}
	}
	options := optionsFor(t, log...)
	var warnings strings.Builder
	options.Logger = slog.New(slog.NewTextHandler(&warnings, nil))
	s := replayed(t, options)
	for _, part := range []string{"at, de, eu", "only in case", "min_shift_minutes: 240 is above max_shift_minutes"} {
		if strings.Count(warnings.String(), part) != 1 || !strings.Contains(read(t, options.Out, reportFile), part) {
			t.Errorf("%q must be in the report, and once in:\n%s", part, &warnings)
		}
	}
	if s.Weeks[0].Work != 7*510 || s.Work.PaidMinutes != 7*510 {
		t.Errorf("the weeks are %+v, and %d minutes are paid", s.Weeks, s.Work.PaidMinutes)
	}
}

func TestAnEmptyLogGivesEmptyResults(t *testing.T) {
	options := optionsFor(t)
	options.Hindsight, options.Rivals = true, builtIn(options.Ours)
	if s := replayed(t, options); s.Events.Read != 0 || len(s.Days) != 0 || read(t, options.Out, rostersFile) != "" {
		t.Errorf("got %+v", s)
	}
}

func TestWorkYearsAheadIsReachedWithoutTickingUpToIt(t *testing.T) {
	const years = 24 * 365 * 70
	far, match := availability, fixture
	far.ID = "far"
	far.Span = hours(years, years+6)
	match.ID = "far"
	match.Span = hours(years, years+2)
	if s := replayed(t, optionsFor(t, append(oneShift(), upsert(monday, far),
		upsert(monday, match))...)); s.Work.Shifts != 2 || s.Replans.Count > 100 {
		t.Errorf("%d shifts in %d replans", s.Work.Shifts, s.Replans.Count)
	}
}

func TestWhatCannotBeReplayedIsNamed(t *testing.T) {
	for want, spoil := range map[string]func(*Options){
		"holds no valid event: line 1: specversion": func(o *Options) {
			o.Log = write(t, "problem.json", `{"fixtures": []}`)
		},
		"missing.jsonl": func(o *Options) { o.Log = filepath.Join(o.Out, "missing.jsonl") },
		"unexpected EOF": func(o *Options) {
			o.Log = write(t, "cut.gz", "\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\x03\x4b")
		},
		"--day":    func(o *Options) { o.Day = "someday" },
		"--actual": func(o *Options) { o.Actual = o.Log },
		"--out":    func(o *Options) { o.Out = o.Log },
		"overwrite the log": func(o *Options) {
			o.Log = write(t, rejectedFile, oneShift()[0])
			o.Out = filepath.Dir(o.Log)
		},
	} {
		options := optionsFor(t, oneShift()...)
		spoil(&options)
		if _, err := Run(t.Context(), options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestAnInterruptedReplayLeavesNoSummary(t *testing.T) {
	options := optionsFor(t, oneShift()...)
	replayed(t, options)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	options.Ours.adjust = func(search) { stop() }
	_, err := Run(ctx, options)
	if _, missing := os.Stat(filepath.Join(options.Out, summaryFile)); !errors.Is(err, errInterrupted) ||
		missing == nil {
		t.Errorf("got %v, and for the summary %v", err, missing)
	}
}
