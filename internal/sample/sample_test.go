package sample

import (
	"bytes"
	"reflect"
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
			Availabilities: rapid.IntRange(0, 20).Draw(t, "availabilities"), Fixtures: rapid.IntRange(0, 60).Draw(t, "fixtures"),
			Start: time.Date(2027, 1, 1, 0, rapid.IntRange(0, 1440).Draw(t, "minute"), 0, 0, time.UTC),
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
			if !size.period().Covers(f.Span) || f.Name == "" || f.Follows != "" && read.Fixtures[f.Follows].End != f.Start {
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
		if err := WriteLog(&text, History(Problem(Size{Hours: 48, Availabilities: 20, Fixtures: 200}, seed), seed)); err != nil {
			t.Fatal(err)
		}
		return text.String()
	}
	if first := log(1); first != log(1) || first == log(2) {
		t.Error("one seed should give one log, and another seed another")
	}
}

func TestAHistoryHasEveryKindOfChange(t *testing.T) {
	seen, known, ids := map[string]int{}, map[roster.Key]roster.Fact{}, map[string]bool{}
	var clock time.Time
	for _, event := range History(Problem(CaseStudy(), 1), 1) {
		line, err := ingest.Encode(event)
		if err == nil {
			_, _, err = ingest.Decode(ingest.Record{Value: line})
		}
		if err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		before := known[event.Key]
		f, isFixture := event.Fact.(roster.Fixture)
		switch {
		case ids[event.ID]:
			seen["repeat"]++
			continue
		case event.Time.Before(clock):
			t.Fatalf("%s is out of order, and no repeat", line)
		case event.Fact == nil && before != nil:
			seen[string(event.Key.Kind)+" removed"]++
		case isFixture && before == nil && f.Start.Time().Sub(event.Time) < 12*time.Hour:
			seen["late fixture"]++
		case isFixture && before != nil && before.(roster.Fixture).Start < f.Start:
			seen["postponement"]++
		}
		ids[event.ID], known[event.Key], clock = true, event.Fact, event.Time
	}
	for _, kind := range []string{"repeat", "availability removed", "fixture removed", "late fixture", "postponement"} {
		if seen[kind] < 5 {
			t.Errorf("only %d of: %s", seen[kind], kind)
		}
	}
}
