package shifttable

import (
	"bytes"
	"fmt"
	"log/slog"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

func vienna(t testing.TB) *time.Location {
	zone, err := dates.LoadZone("Europe/Vienna")
	if err != nil {
		t.Fatal(err)
	}
	return zone
}

func read(text string, zone *time.Location) ([]roster.Shift, error) {
	return Read([]byte(text), table.Options{Log: slog.New(slog.DiscardHandler)},
		dates.Options{Zone: dates.Zone{Location: zone}}, meaning.Codes{})
}

// nightShifts run through the hour that Vienna has twice, with the text in every cell that can hold any.
func nightShifts(text string) (*roster.Problem, []roster.Shift) {
	evening := roster.Floor(time.Date(2026, 10, 24, 20, 0, 0, 0, time.UTC))
	at := func(from, to roster.Minutes) roster.Span {
		return roster.Span{Start: evening.Add(from), End: evening.Add(to)}
	}
	first, second := roster.Fixture{ID: text, Name: text, Group: text, Span: at(0, 100)},
		roster.Fixture{ID: "second", Group: "soccer", Span: at(330, 420)}
	return roster.NewProblem(roster.Operator{ID: text, Name: text}, first, second), []roster.Shift{
		roster.Shift{ID: text, Operator: text, Span: at(0, 420), Breaks: []roster.Span{at(130, 145), at(290, 305)},
			Fixtures: []roster.Assignment{first.Assignment(), second.Assignment()}}.Clone(),
		roster.Shift{
			ID: "parts", Operator: "op2", Span: at(120, 420), Away: []roster.Span{at(200, 260), at(270, 330)},
			Fixtures: []roster.Assignment{
				{ID: "long", Group: "darts", Span: at(60, 400), From: evening.Add(120), Until: evening.Add(200)},
				{ID: "long", Group: "darts", Span: at(60, 400), From: evening.Add(330)},
			},
		}.Clone(),
		roster.Shift{ID: "empty", Operator: "op", Span: at(60, 300)}.Clone(),
	}
}

var awkward = []string{
	"plain", "=1+1", "+1", "-1", "@SUM(A1)", "'=1", "'quoted", `a;=cmd|"/c calc"!A0`, "a,-1", "a\t=1", "a\n=1", `"=1"`,
	"＝1", "Köln, 007",
}

func TestAnExportCanBeAdopted(t *testing.T) {
	for _, text := range awkward {
		problem, shifts := nightShifts(text)
		var out bytes.Buffer
		if err := Write(&out, problem, shifts, vienna(t)); err != nil {
			t.Fatal(err)
		}
		roster.SortShifts(shifts)
		if got, err := read(out.String(), nil); err != nil || !slices.EqualFunc(got, shifts, roster.Shift.Equal) {
			t.Errorf("%q: got %v, %v from\n%s", text, got, err, &out)
		}
	}
}

// formula finds the start of one wherever any choice of separator could begin a cell.
var formula = regexp.MustCompile(`(^|[,;\t\r\n])["\s]*[=+\-@＝＋－＠]`)

func FuzzNoCellRunsAsAFormula(f *testing.F) {
	for _, text := range append(awkward, " =1", "\t=1", "\r=1", ";\"=1") {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		problem, shifts := nightShifts(text)
		var out bytes.Buffer
		if err := Write(&out, problem, shifts, time.UTC); err != nil {
			t.Fatal(err)
		}
		if found := formula.FindString(out.String()); found != "" || plain(Inert(text)) != text {
			t.Errorf("%q has %q in\n%s", text, found, &out)
		}
	})
}

var tables = map[string]string{
	"Dienstplan KW 13\n\nMitarbeiter;Datum;Von;Bis;Pause;Spiele\nop-1;23.03.2026;22:00;06:00;01:00-01:15, " +
		"03:00-03:15;fx-1, fx-2\n": "op-1 Mon 23 Mar 22:00-Tue 06:00, breaks 01:00-01:15 and 03:00-03:15: [fx-1 fx-2]",
	"Name\tDate\tShift\tBreak start\tBreak end\tMatch\nop-1\t23 March 2026\t9am-5pm\t1pm\t1:30pm\tNorth v South, " +
		"replay\nop-1\t23 March 2026\t9am-5pm\t1pm\t1:30pm\tFinal\n": "op-1 Mon 23 Mar 09:00-17:00, a break " +
		"13:00-13:30: [Final North v South, replay]",
	"operator,start,end\nop-1,2026-03-23T09:00:00Z,2026-03-23T13:00:00Z\nop-1,2026-03-24 09:00,2026-03-24 " +
		"13:00\n": "op-1 Mon 23 Mar 10:00-14:00, no break: [] | op-1 Tue 24 Mar 09:00-13:00, no break: []",
	"\ufeff" + `{"shifts": [{"id": "av", "operator": "op-1",
		"start": "2026-03-23T09:00:00Z", "end": "2026-03-23T13:00:00Z",
		"fixtures": ["fx-1"]}]}`: "op-1 Mon 23 Mar 10:00-14:00, no break: [fx-1]",

	",2026-03-23,,,2026-03-24,,\nName,Start,End,Break,Start,End,Break\n" +
		"op-1,900,1700,13:00-13:30,sick,,\n": "op-1 Mon 23 Mar 09:00-17:00, a break 13:00-13:30: []",
	"Vorname;Nachname;Datum;Von;Bis;Status\nDesk;One;23.03.2026;9:00;14:00;\n" +
		"Desk;One;24.03.2026;9:00;14:00;krank\n": "Desk One Mon 23 Mar 09:00-14:00, no break: []",
	"Date,op-1,op-2\n2026-03-23,off,9-14\n":                        "op-2 Mon 23 Mar 09:00-14:00, no break: []",
	"Name,Date,Shift\nop-1,2026-03-23,9-14\nop-1,2026-03-24,off\n": "op-1 Mon 23 Mar 09:00-14:00, no break: []",

	"Name,2026-03-23\nop-1,yes\n": "--code " +
		"yes=06:00-14:00",
	"Name,Date,Shift\nop-1,2026-03-23,E\n": "--code " +
		"E=06:00-14:00",
	"start,end\n2026-03-23 09:00,2026-03-23 13:00\n": "row 1: no " +
		"column for operator",
	"operator,start\nop-1,2026-03-23 09:00\n": "row 1: no " +
		"column for end",
	"operator,start,end\nop-1,2026-03-23 09:00,\n": "row 2: the " +
		"shift has no end",
	"operator,start,end\n,2026-03-23 " +
		"09:00,13:00\n": `row 2, column "operator": the operator is missing`,
	"operator,start,end,break\nop-1,2026-03-23 " +
		"09:00,17:00,30\n": `row 2, column "break": "30" is not a break such as 14:00-14:30`,
	"operator,date,from,to\nop-1,03/04/2026,09:00,17:00\n": "--date-order",
	"shift,operator,start,end\nearly,op-1,2026-03-23 09:00,13:00\nearly,op-2,2026-03-23 " +
		"09:00,13:00\n": `row 3, column "shift": an earlier row gives shift "early" another operator`,
}

func TestTablesAsPeopleKeepThem(t *testing.T) {
	words := describe.Words{Location: vienna(t)}
	for text, want := range tables {
		shifts, err := read(text, words.Location)
		var lines []string
		for _, shift := range shifts {
			ids := []string{}
			for _, held := range shift.Fixtures {
				ids = append(ids, held.ID)
			}
			lines = append(lines,
				fmt.Sprintf("%s %s, %s: %v", shift.Operator, words.Span(shift.Span), words.Breaks(shift.Breaks), ids))
		}
		if got := strings.Join(lines, " | "); err == nil && got != want ||
			err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot  %s, %v\nwant %s", text, got, err, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	for text := range tables {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		shifts, _ := read(text, time.UTC)
		for _, shift := range shifts {
			if shift.ID == "" || shift.Operator == "" || shift.End < shift.Start {
				t.Errorf("read %+v", shift)
			}
		}
	})
}
