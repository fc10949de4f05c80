package main

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

func messageLine(t *testing.T, m publish.Message) string {
	m.Source = "/rosterd/default"
	record, err := publish.Encode(m)
	orStop(t, err)
	return string(record.Value) + "\n"
}

// completedLine is a shift of 8 h, with a break of 30 minutes and an hour away.
func completedLine(t *testing.T, operator string, sequence int64, start string) string {
	at, err := time.Parse("2006-01-02 15:04", start)
	orStop(t, err)
	from := roster.Floor(at)
	shift := roster.Shift{
		ID: start, Operator: operator, Span: roster.Span{Start: from, End: from + 480},
		Breaks: []roster.Span{{Start: from + 180, End: from + 210}},
		Away:   []roster.Span{{Start: from + 300, End: from + 360}},
	}
	return messageLine(t, publish.Message{
		Type: publish.TypeShiftCompleted, Time: shift.End.Time(),
		ShiftCompleted: &publish.ShiftCompleted{
			Operator: operator, Sequence: sequence, Shift: shift, ShiftMinutes: 480, BreakMinutes: 90, AwayMinutes: 60,
		},
	})
}

func TestHoursCountsAShiftOnceInTheMonthOfItsStart(t *testing.T) {
	p := planner{t, t.TempDir()}
	day := roster.DayOf(roster.Floor(time.Now()), time.UTC)
	window := publish.Window{Span: day, Open: day, Timezone: "Europe/Vienna"}
	lines := []string{
		messageLine(t, publish.Message{
			Type: publish.TypePlanPublished, Time: time.Date(2027, 2, 20, 0, 0, 0, 0, time.UTC),
			PlanPublished: &publish.PlanPublished{Revision: 1, Window: window},
		}),
		messageLine(t, publish.Message{
			Type: publish.TypeRosterChanged, Time: time.Date(2027, 2, 20, 0, 0, 0, 0, time.UTC),
			RosterChanged: &publish.RosterChanged{Operator: "op-1", Sequence: 1, Name: "=1+1;@A1"},
		}),
		completedLine(t, "op-1", 2, "2027-02-28 23:30"), // 1 March in Vienna
		completedLine(t, "op-1", 3, "2027-03-15 08:00"),
		completedLine(t, "op-1", 4, "2027-03-31 21:00"), // it ends in April
		completedLine(t, "op-2", 1, "2027-03-31 22:00"), // 1 April in Vienna
	}
	slices.Reverse(lines)
	all := strings.Join(lines, "")
	twice := p.file("rosters.jsonl", all+all)
	p.says(0, `March 2027 \(Europe/Vienna\).*op-1 +=1\+1;@A1 +3 +19:30 +1:30 +3:00\nTotal +3 `,
		"hours", twice, "--month", "2027-03")
	got := p.says(0, ``, "hours", p.dir, "--month", "2027-03", "--csv", "--timezone", "UTC")
	want := `operator,period,shifts,shift_minutes,break_minutes,worked_hours,away_minutes,worked_minutes,name,timezone
op-1,2027-03,2,960,180,13.00,120,780,'=1+1;'@A1,UTC
op-2,2027-03,1,480,90,6.50,60,390,,UTC
`
	if got != want {
		t.Errorf("got\n%s", got)
	}

	gap := p.file("gap.jsonl", strings.Replace(all, lines[2], "", 1))
	p.says(2, `^\s*messages are missing.*"op-1" lacks the messages before number 4.*--partial`,
		"hours", gap, "--month", "2027-03")
	p.says(0, `too low.*op-1 .* 2 +13:00`, "hours", gap, "--month", "2027-03", "--partial")
	p.says(0, `No completed shift`, "hours", gap, "--month", "2027-05")
	late := p.file("late.jsonl", strings.Join(lines[:3], ""))
	p.says(2, `before number 3`, "hours", late, "--month", "2027-03")
	p.says(2, `line 7: .*more than one run`,
		"hours", p.file("two.jsonl", all+completedLine(t, "op-2", 1, "2027-03-03 08:00")), "--month", "2027-03")
	p.says(2, `line 7: not a roster message`, "hours", p.file("cut.jsonl", all+lines[0][:40]), "--month", "2027-03")
	p.says(2, `none of rosterd's messages`, "hours", p.facts(), "--month", "2027-03")
}

func TestHoursWarnsUntilTheMonthsLastShiftIsCompleted(t *testing.T) {
	p := planner{t, t.TempDir()}
	const lastNight = "2027-03-31 21:00"
	shift := func(start string) *roster.Shift {
		at, err := time.Parse("2006-01-02 15:04", start)
		orStop(t, err)
		span := roster.Span{Start: roster.Floor(at), End: roster.Floor(at) + 480}
		return &roster.Shift{ID: start, Operator: "op-1", Span: span}
	}
	changed := func(sequence int64, changes ...roster.Change) string {
		return messageLine(t, publish.Message{
			Type: publish.TypeRosterChanged, Time: time.Date(2027, 3, 28, 0, 0, 0, 0, time.UTC),
			RosterChanged: &publish.RosterChanged{Operator: "op-1", Sequence: sequence, Changes: changes},
		})
	}
	calledOff := shift("2027-03-30 08:00")
	planned := changed(2, roster.Change{Before: calledOff}) + changed(1, roster.Change{After: calledOff},
		roster.Change{After: shift(lastNight)}, roster.Change{After: shift("2027-04-01 21:00")})
	p.says(0, `not final: they leave out 1 shift of`, "hours", p.file("early.jsonl", planned), "--month", "2027-03")
	whole := p.file("whole.jsonl", completedLine(t, "op-1", 3, lastNight)+planned)
	p.says(0, `^Completed shifts.*Total +1 +6:30`, "hours", whole, "--month", "2027-03")
}
