package main

import (
	"bytes"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/rosterd/rosterd/roster"
)

const (
	asFixtures = "fixtures --timezone UTC --group g --priority 1 --duration 2h"
	asHours    = "availability --timezone UTC"
	asWeek     = asHours + " --week 2026-03-02"
	asDiary    = asHours + " --operator op-1"
)

func caseFile(t *testing.T, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", "import", "cases", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// standing says what holds after some imports: each fixture, the time that is free, and the time that is absent.
// A time is its day of March 2026 and its hour.
func standing(imports ...imported) string {
	problem := roster.NewProblem()
	for _, one := range imports {
		for _, event := range one.events {
			problem.Remove(event.Key)
			problem.Put(event.Fact)
		}
	}
	var said []string
	say := func(what string, spans ...roster.Span) {
		for _, span := range spans {
			const layout = "2 15:04"
			said = append(said,
				fmt.Sprintf("%s %s-%s", what, span.Start.Time().Format(layout), span.End.Time().Format(layout)))
		}
	}
	for _, id := range slices.Sorted(maps.Keys(problem.Fixtures)) {
		say(id, problem.Fixtures[id].Span)
	}
	presence := problem.Presences()["op-1"]
	say("free", presence.Present...)
	say("absent", presence.Absent...)
	return strings.Join(said, ", ")
}

func (i imported) String() string {
	if i.err != nil {
		return fmt.Sprintf("exit %d: %v", exitCode(i.err), i.err)
	}
	return standing(i)
}

func TestFilesWithATraitOfRealOnesAreReadRightly(t *testing.T) {
	for _, c := range []struct{ file, args, want, warning string }{
		{"sick-row.csv", asHours, "absent 2 00:00-3 00:00", ""},
		{"holiday-over-hours.ics", asDiary, "free 2 09:00-2 17:00, free 4 09:00-4 17:00, absent 3 00:00-4 00:00", ""},
		{"holiday-range.csv", asHours, "absent 2 00:00-5 00:00", ""},
		{"holiday-range.csv", "absences --timezone UTC", "absent 2 00:00-5 00:00", ""},
		{"leave-titles.ics", asDiary, "absent 2 00:00-6 00:00", ""},
		{"called-off.csv", asFixtures, "", "called off"},
		{"called-off.ics", asFixtures, "", "called off"},
		{"hours-beside-ticks.csv", asWeek, "free 2 06:30-2 17:00", ""},
		{"form.csv", asWeek, "free 2 09:00-2 17:00", ""},
		{"stacked-weeks.csv", asHours, "free 2 09:00-2 17:00, free 9 14:00-9 22:00", ""},
		{"two-row-header.csv", asHours, "free 2 09:00-2 17:30, free 3 10:00-3 18:00", ""},
		{"shift-codes.csv", asHours + " --code E=06:00-14:00 --code L=14:00-22:00",
			"free 2 06:00-2 14:00, free 3 14:00-3 22:00", ""},
		{"deleted-series.ics", asDiary, "", ""},
		{"stale-override.ics", asDiary, "free 2 09:00-2 17:00, free 9 09:00-9 17:00", ""},
		{"old-long-event.ics", asFixtures, "2 2 15:00-2 17:00", "passing over an event"},
		{"two-zones.csv", asFixtures + " --timezone America/Los_Angeles", "a-at-b-1 21 02:15-21 05:15", ""},
		{"levels-to-five.csv", "operators", "", "smaller scale"},
	} {
		got := runImport(t, shellWords(c.args), caseFile(t, c.file))
		warnings := strings.Join(got.warnings, "\n")
		if got.String() != c.want || !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
			t.Errorf("%s:\ngot  %s\nwant %s\n%s", c.file, got, c.want, warnings)
		}
	}
	levels := runImport(t, []string{"operators"}, caseFile(t, "levels-to-five.csv"))
	if skill := levels.events[0].Fact.(roster.Operator).Skills["soccer"]; skill.Level != 5 {
		t.Errorf("a level of 5 is read as %d", skill.Level)
	}
}

func TestFilesWithTwoReadingsAreRefused(t *testing.T) {
	for _, c := range []struct {
		file, args string
		names      []string
	}{
		{"weekday-disagrees.csv", asFixtures + " --year 2026", []string{"row 3", "--year 2026/27"}},
		{"no-pm.csv", asWeek, []string{`row 2, column "Tue"`, "am or pm"}},
		{"stacked-undated.csv", asWeek, []string{"row 2", "row 5"}},
		{"shift-codes.csv", asHours, []string{"--code E=06:00-14:00", "--code L="}},
		{"two-zones.csv", asFixtures, []string{"--timezone", "START TIME"}},
		{"two-zones.csv", "fixtures", []string{"--timezone", "--group", "--priority"}},
		{"no-times.csv", asFixtures, []string{"has no times"}},
		{"no-times.csv", asFixtures + " --skip-unscheduled", []string{"has no times"}},
	} {
		got := runImport(t, shellWords(c.args), caseFile(t, c.file)).String()
		for _, name := range append(c.names, "exit 2") {
			if !strings.Contains(got, name) || strings.Contains(got, "--skip-unscheduled") {
				t.Errorf("%s should name %q, and gives %s", c.file, name, got)
			}
		}
	}
}

func TestAGridCanBeAdopted(t *testing.T) {
	cmd := newAdopt()
	cmd.SetErr(&bytes.Buffer{})
	var a adoption
	if err := a.when.Zone.Set("UTC"); err != nil {
		t.Fatal(err)
	}
	shifts, _, err := a.read(cmd, filepath.Join("testdata", "import", "cases", "adopt-grid.csv"))
	if err != nil || len(shifts) != 1 {
		t.Fatalf("%v, %v", shifts, err)
	}
	got := fmt.Sprint(shifts[0].Operator, " ", shifts[0].Start, " ", shifts[0].End)
	if got != "op-1 2026-03-02T09:00:00Z 2026-03-02T14:00:00Z" {
		t.Error(got)
	}
}

func TestMergedCellsCountInEachOfTheirColumns(t *testing.T) {
	book := excelize.NewFile()
	for i, row := range [][]any{
		{"Rota for March"},
		{"Name", "2026-03-02", nil, "2026-03-03", nil, "2026-03-04"},
		{nil, "Start", "End", "Start", "End", "Start", "End"},
		{"op-1", "09:00", "17:00", "Annual leave"},
	} {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	for _, area := range []string{"A1:G1", "A2:A3", "B2:C2", "D2:E2", "F2:G2", "D4:G4"} {
		from, to, _ := strings.Cut(area, ":")
		if err := book.MergeCell("Sheet1", from, to); err != nil {
			t.Fatal(err)
		}
	}
	saved, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	got := runImport(t, shellWords(asHours), saved.String()).String()
	if got != "free 2 09:00-2 17:00, absent 3 00:00-5 00:00" {
		t.Error(got)
	}
}

// Each refusal must name the flags, and the flags must then give the right result.
func TestEveryPieceOfAdviceLeadsToTheRightResult(t *testing.T) {
	const match, hours = "a-1 2 15:00-2 17:00", "free 2 09:00-2 17:00"
	event := func(title string) string {
		return "BEGIN:VCALENDAR\nBEGIN:VEVENT\nSUMMARY:" + title +
			"\nDTSTART;VALUE=DATE:20260302\nEND:VEVENT\nEND:VCALENDAR"
	}
	for _, c := range []struct{ args, file, advice, want string }{
		{"fixtures", "Match,Date,Time\na,2/3,15:00",
			"--group g, --priority 1, --year 2026, --date-order dmy, --timezone UTC, --duration 2h", match},
		{asFixtures, "Partido,Fecha\na,2026-03-02 15:00", "--column start=Fecha, --column name=Partido", match},
		{asFixtures, "Match,Date,Hora\na,2026-03-02,15:00", `--column time="Hora"`, match},
		{asFixtures, "Date,Local,Visitor\n2026-03-02 15:00,A,B", "--column home=Local", "a-v-b-1 2 15:00-2 17:00"},
		{asFixtures, "Date,Visitor\n2026-03-02 15:00,a", `--column name="Visitor"`, match},
		{asFixtures, "Match,Start,Length\na,2026-03-02 15:00,2", `--column hours="Length"`, match},
		{asFixtures, "Match,Start\na,2026-03-02 15:00\nb,TBD", "--skip-unscheduled", match},
		{asFixtures, "Match,Start,Priority\na,2026-03-02 15:00,high", "--column priority=", match},
		{asFixtures, "id,Match,Start\n1,a,2026-03-02 15:00\n1,b,2026-03-03 15:00", "--column id=",
			match + ", b-1 3 15:00-3 17:00"},
		{asFixtures, "Match,Start,Status\na,2026-03-02 15:00,Moved\nb,2026-03-02 15:00,Frozen pitch",
			"--code Moved=live, --code 'Frozen pitch=cancelled'", match},
		{asFixtures + " --year 2025", "Match,Day,Date,Time\na,Mon,2 March,15:00", "--year 2025/26", match},
		{asFixtures + " --timezone Europe/London", "Match,Start\na,2026-03-29 01:30", "--clock-change later",
			"a-1 29 01:30-29 03:30"},
		{asFixtures, "Match,Date,Time,Time (ET)\na,2026-03-02,16:00,10:00", "--timezone Europe/Berlin", match},
		{"fixtures", event("a"), "--group g, --priority 1, --timezone UTC", "a-1 2 00:00-3 00:00"},
		{
			"availability", event("Lisbon"), "--operator op-1, --timezone UTC, --code Lisbon=leave",
			"absent 2 00:00-3 00:00",
		},
		{"availability", "Day,From,To\nMon,09:00,17:00", "--operator op-1, --week 2026-03-02, --timezone UTC", hours},
		{"availability", "Name,Mon,Tue,Wed\nop-1,E,N,U",
			"--week 2026-03-02, --timezone UTC, --code E=09:00-17:00, --code N=off, --code U=leave",
			hours + ", absent 4 00:00-5 00:00"},
		{asHours, "Name,Date,Arrive,Depart\nop-1,2026-03-02,09:00,17:00",
			`--column time="Arrive", --column end="Depart"`, hours},
		{asHours, "Name,Date,From,Depart\nop-1,2026-03-02,09:00,17:00", `--column end="Depart"`, hours},
		{
			asWeek, "Name,Mon,Arrive,Depart\nop-1,yes,09:00,17:00",
			`--column time="Arrive", --column end="Depart"`, hours,
		},
		{asWeek, "Name,Mon,Lunch\nop-1,yes,12:00", "--column time=", "free 2 00:00-3 00:00"},
		{asWeek, "Holiday planner\nName,Mon,Tue\nop-1,x,", "--code x=leave", "absent 2 00:00-3 00:00"},
		{asWeek, "Nombre,Mon,Tue\nop-1,9-17,", "--column operator=Nombre", hours},
		{asHours, "Date,Name,Mon,Tue\n2026-03-02,op-1,9-17,", `--column week="Date"`, hours},
		{asWeek, "Start date,Name,Mon,Tue\n2020-01-06,op-1,9-17,", "--column date=", hours},
		{asHours, "KW 10\nName,Mo,Di\nop-1,9-17,", "--year 2026", hours},
		{asHours, "March 2026\nName,27,28,1,2\nop-1,,,,9-17", "--week 2026-02-27", hours},
		{"absences --timezone UTC", "Name,Date,Hasta\nop-1,2026-03-02,2026-03-03", `--column end_date="Hasta"`,
			"absent 2 00:00-4 00:00"},
	} {
		refusal := runImport(t, shellWords(c.args), c.file)
		args := c.args
		for flag := range strings.SplitSeq(c.advice, ", ") {
			args += " " + flag
			// A value is the user's to choose, but a column's field and a code's text are named.
			named, _, hasField := strings.Cut(flag, "=")
			if !hasField {
				named = strings.Fields(flag)[0]
			}
			if refusal.err == nil || !strings.Contains(refusal.err.Error(), named) {
				t.Errorf("%q does not advise %s: %s", c.file, named, refusal)
			}
		}
		if got := runImport(t, shellWords(args), c.file).String(); got != c.want {
			t.Errorf("%q with %s:\ngot  %s\nwant %s", c.file, c.advice, got, c.want)
		}
	}
}
