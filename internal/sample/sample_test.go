package sample

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"reflect"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/ingest"
	"github.com/rosterd/rosterd/roster"
)

func TestAProblemOfAnySizeIsValidAndOfThatSize(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		size := Size{
			Hours: rapid.IntRange(LeastHours, 200).Draw(t, "hours"), Mandatory: 0.1,
			Availabilities: rapid.IntRange(0, 20).Draw(t, "availabilities"),
			Fixtures:       rapid.IntRange(0, 60).Draw(t, "fixtures"),
			Start:          time.Date(2027, 1, 1, 0, rapid.IntRange(0, 1440).Draw(t, "minute"), 0, 0, time.UTC),
		}
		problem := Problem(size, rapid.Uint64().Draw(t, "seed"))
		var file bytes.Buffer
		if err := WriteProblem(&file, problem); err != nil {
			t.Fatal(err)
		}
		read, unknown, err := roster.DecodeProblem(file.Bytes())
		if err != nil || len(unknown) > 0 || !reflect.DeepEqual(read, problem) {
			t.Fatalf("it does not read back: %v %v", err, unknown)
		}
		if len(read.Availabilities) != size.Availabilities || len(read.Fixtures) != size.Fixtures {
			t.Fatalf("%d availabilities and %d fixtures", len(read.Availabilities), len(read.Fixtures))
		}
		for _, f := range read.Fixtures {
			if !size.period().Covers(f.Span) || f.Name == "" ||
				f.Follows != "" && read.Fixtures[f.Follows].End != f.Start {
				t.Fatalf("fixture %+v", f)
			}
		}
		for _, a := range read.Availabilities {
			if rules, _ := read.RulesOf(a); !size.period().Covers(a.Span) || a.Length() < rules.MinShift {
				t.Fatalf("availability %+v", a)
			}
		}
	})
}

func TestTheSeedAloneDecidesTheLog(t *testing.T) {
	log := func(seed uint64) string {
		var text bytes.Buffer
		if err := WriteLog(&text,
			MatchDayHistory(Problem(Size{Hours: 48, Availabilities: 20, Fixtures: 200}, seed), seed)); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	if first := log(1); first != log(1) || first == log(2) {
		t.Error("one seed should give one log, and another seed another")
	}
}

// Figures in the docs were measured on these bytes.
func TestAHistoryWithoutMatchDayIsTheOneThatWasReleased(t *testing.T) {
	sum := sha256.New()
	err := WriteLog(sum, History(Problem(CaseStudy(), 1), 1))
	if got := hex.EncodeToString(sum.Sum(nil)); err != nil ||
		got != "cc5fa894def8d1c2416cf099d0996c602e3bcd706f487d0d43f0c3c4ad0352f6" {
		t.Errorf("got %s, %v", got, err)
	}
}

func TestTheDutyCrewIsLawfulAndTwoAreAlwaysAtWork(t *testing.T) {
	now := roster.Floor(time.Date(2026, 3, 2, 0, 7, 0, 0, time.UTC))
	for _, preset := range roster.Presets() {
		rules, _ := roster.PresetRules(preset)
		problem := roster.NewProblem(roster.Ruleset{ID: roster.DefaultRuleset, Rules: rules})
		shifts := AddDuty(problem, now, now.Add(5*day), 1)
		if broken := problem.Check(shifts); len(broken) > 0 {
			t.Errorf("%s: %v", preset, broken)
		}
		for at := now; at < now.Add(5*day); at = at.Add(5) {
			if onDuty := slices.DeleteFunc(slices.Clone(shifts),
				func(s roster.Shift) bool { return !s.Has(at) }); len(onDuty) != 2 {
				t.Fatalf("%d are on duty at %s", len(onDuty), at)
			}
		}
	}
}

func TestAHistoryHasEveryKindOfChange(t *testing.T) {
	seen := map[string]int{}
	known := map[roster.Key]roster.Fact{}
	ids := map[string]bool{}
	var clock time.Time
	for _, event := range MatchDayHistory(Problem(CaseStudy(), 1), 1) {
		line, err := ingest.Encode(event)
		if err == nil {
			_, _, err = ingest.Decode(ingest.Record{Value: line})
		}
		if err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		before := known[event.Key]
		f, isFixture := event.Fact.(roster.Fixture)
		away, isAbsence := event.Fact.(roster.Absence)
		switch {
		case ids[event.ID]:
			seen["repeat"]++
			continue
		case event.Time.Before(clock):
			t.Fatalf("%s is out of order, and no repeat", line)
		case event.Fact == nil && before != nil:
			seen[string(event.Key.Kind)+" removed"]++
		case isAbsence:
			seen[away.Reason]++
		case isFixture && before != nil && before.(roster.Fixture).Start == f.Start &&
			before.(roster.Fixture).End < f.End:
			seen["overrun"]++
		case isFixture && before != nil && before.(roster.Fixture).Start < f.Start &&
			f.Start.Time().Sub(event.Time) < time.Hour:
			seen["delay"]++
		case isFixture && before == nil && f.Start.Time().Sub(event.Time) < 12*time.Hour:
			seen["late fixture"]++
		case isFixture && before != nil && before.(roster.Fixture).Start < f.Start:
			seen["postponement"]++
		}
		ids[event.ID] = true
		known[event.Key] = event.Fact
		clock = event.Time
	}
	for _, kind := range []string{
		"repeat", "sick", "late", "absence removed", "overrun", "delay", "fixture removed", "late fixture",
		"postponement",
	} {
		if seen[kind] < 5 {
			t.Errorf("only %d of: %s", seen[kind], kind)
		}
	}
}
