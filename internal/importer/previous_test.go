package importer

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// daemon stands for the input topics of one, which an import with --replace reads.
type daemon struct {
	*testing.T
	sent []roster.Event
}

func (d *daemon) replace(kind roster.Kind, file string, change func(*Options)) (removed []string, err error) {
	options := testOptions(d, "UTC")
	options.At = options.At.Add(time.Duration(len(d.sent)) * time.Second)
	options.Previous = &Previous{Everything: true}
	if change != nil {
		change(&options)
	}
	for _, event := range d.sent {
		options.Previous.Add(event)
	}
	events, err := Events(kind, []byte(file), options)
	d.sent = append(d.sent, events...)
	for _, event := range events {
		if event.Fact == nil {
			removed = append(removed, event.Key.ID)
		}
	}
	return removed, err
}

func (d *daemon) removes(want string, kind roster.Kind, file string, change func(*Options)) {
	d.Helper()
	if removed, err := d.replace(kind, file, change); err != nil || strings.Join(removed, " ") != want {
		d.Errorf("%q removes %q, want %q: %v", file, removed, want, err)
	}
}

func TestReplacingRemovesOnlyWhatTheSameFileSent(t *testing.T) {
	d := &daemon{T: t}
	const header = "Name,Date,From,To\n"
	row := func(day int) string { return fmt.Sprintf("op-1,2026-03-0%d,09:00,17:00\n", day) }
	past := "op-1,2026-02-02,09:00,17:00\n"
	d.removes("", roster.KindAvailability, header+past+row(2)+row(3)+row(4), nil)
	d.removes("", roster.KindAbsence, "Name,Date\nop-1,2026-03-03\n", nil)
	d.removes("", roster.KindAvailability, "Date,From,To\n2026-03-02,09:00,17:00\n", func(o *Options) {
		o.Operator = "op-2"
	})

	span := roster.Span{Start: roster.Floor(testOptions(t, "UTC").At).Add(5000)}
	span.End = span.Start.Add(300)
	for from, fact := range map[string]roster.Fact{
		plannerSource: roster.Availability{ID: "op-1/2026-03-04", Operator: "op-1", Span: span},
		"/staff":      roster.Availability{ID: "fed", Operator: "op-1", Span: span},
	} {
		at := testOptions(t, "UTC").At.Add(time.Second)
		absence := roster.Absence{ID: from, Operator: "op-1", Span: span}
		d.sent = append(d.sent,
			roster.Event{Source: from, ID: "1", Time: at, Key: fact.Key(), Fact: fact},
			roster.Event{Source: from, ID: "2", Time: at, Key: absence.Key(), Fact: absence})
	}
	d.removes("op-1/2026-03-03", roster.KindAvailability, header+row(2), nil)
	d.removes("op-1/2026-03-03/absence", roster.KindAbsence, "Name,Date\n", nil)
}

func TestReplacingRefusesToEmptyTheRosterForAnotherFile(t *testing.T) {
	d := &daemon{T: t}
	league := "Match,Start\n"
	for i := range 10 {
		league += fmt.Sprintf("game %d,2026-03-02 1%[1]d:00\n", i)
	}
	const cup = "Match,Start\nfinal,2026-03-09 15:00\n"
	d.removes("", roster.KindFixture, league, nil)
	if _, err := d.replace(roster.KindFixture, cup, nil); err == nil || !strings.Contains(err.Error(), "10 of the 10") {
		t.Errorf("the cup replaces the league with %v", err)
	}
	d.removes("", roster.KindFixture, cup, func(o *Options) { o.IDPrefix = "cup-" })
	removed, err := d.replace(roster.KindFixture, cup, func(o *Options) { o.Previous.Force = true })
	if err != nil || len(removed) != 10 {
		t.Errorf("by force it removes %q: %v", removed, err)
	}
}

func TestADeletedRowThatComesBackHasItsOldID(t *testing.T) {
	d := &daemon{T: t}
	const first, second = "a,2026-03-02 15:00\n", "a,2026-03-03 15:00\n"
	d.removes("", roster.KindFixture, "Match,Start\n"+first+second, nil)
	d.removes("a-1", roster.KindFixture, "Match,Start\n"+second, nil)
	d.removes("", roster.KindFixture, "Match,Start\n"+second+first, nil)
	if back := d.sent[len(d.sent)-1]; back.Key.ID != "a-1" {
		t.Errorf("it comes back as %s", back.Key.ID)
	}
}

func TestEveryRuleHasAColumnOfTheRightScope(t *testing.T) {
	var fields map[string]any
	data, err := json.Marshal(roster.Ruleset{Preset: "eu"})
	if err != nil || json.Unmarshal(data, &fields) != nil {
		t.Fatalf("%s: %v", data, err)
	}
	known := slices.Concat(shiftRules, operatorRules, []string{"id", "preset"})
	if want := slices.Sorted(maps.Keys(fields)); !slices.Equal(slices.Sorted(slices.Values(known)), want) {
		t.Errorf("the columns are %q, and a ruleset has %q", known, want)
	}
	for _, rule := range slices.Concat(shiftRules, operatorRules) {
		fact, _, _ := roster.DecodeFact(roster.KindAvailability, fmt.Appendf(nil,
			`{"id":"a","operator":"o","start":"2026-03-02T09:00:00Z","end":"2026-03-02T17:00:00Z","rules":{%q:300}}`,
			rule))
		a, _ := fact.(roster.Availability)
		if held := a.Rules[rule] == 300; held != slices.Contains(shiftRules, rule) {
			t.Errorf("%s: an availability holds it: %t", rule, held)
		}
	}
}

func TestOnePersonsLeaveIsAnotherFileThanTheTeams(t *testing.T) {
	d := &daemon{T: t}
	team := func(o *Options) { o.Operator = "" }
	d.removes("", roster.KindAbsence, "Date\n2026-03-03\n", nil)
	d.removes("", roster.KindAbsence, "Name,Date\nop-2,2026-03-04\n", team)
	d.removes("op-1/2026-03-03/absence", roster.KindAbsence, "Date\n2026-03-05\n", nil)
}
