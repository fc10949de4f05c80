package horizon_test

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// notation is how scenarios write facts and shifts. A time is 2/14:30, the day counted from 1
// and the local time. A span is 2/14:30-16:00, or 2/22:00-3/06:00 where it passes midnight.
type notation struct {
	t        *testing.T
	zone     *time.Location
	firstDay time.Time
}

func newNotation(t *testing.T) notation {
	return notation{t: t, zone: time.UTC, firstDay: time.Date(2026, time.March, 2, 0, 0, 0, 0, time.UTC)}
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func splitOptions(args []string) (plain []string, options map[string]string) {
	options = map[string]string{}
	for _, arg := range args {
		if name, value, ok := strings.Cut(arg, "="); ok {
			options[name] = value
		} else {
			plain = append(plain, arg)
		}
	}
	return plain, options
}

func (n notation) number(text string) int { return must(strconv.Atoi(text))(n.t) }

func (n notation) minute(text string) roster.Minute {
	var day, hour, minute int
	must(fmt.Sscanf(text, "%d/%d:%d", &day, &hour, &minute))(n.t)
	return roster.Floor(time.Date(n.firstDay.Year(), n.firstDay.Month(), n.firstDay.Day()+day-1, hour, minute,
		0, 0, n.zone))
}

func (n notation) span(text string) roster.Span {
	start, end, _ := strings.Cut(text, "-")
	if day, _, _ := strings.Cut(start, "/"); !strings.Contains(end, "/") {
		end = day + "/" + end
	}
	return roster.Span{Start: n.minute(start), End: n.minute(end)}
}

func (n notation) fact(kind string, plain []string, options map[string]string) roster.Fact {
	option := func(name, otherwise string) int { return n.number(cmp.Or(options[name], otherwise)) }
	switch kind {
	case "ruleset":
		return n.ruleset(plain[0], options)
	case "operator":
		skills := map[string]roster.Skill{}
		for _, group := range plain[1:] {
			skills[group] = roster.Skill{Level: option("level", "100"), Parallel: 2}
		}
		return roster.Operator{ID: plain[0], Skills: skills, Ruleset: options["ruleset"], Timezone: options["zone"]}
	case "availability":
		a := roster.Availability{ID: plain[0], Operator: plain[1], Span: n.span(plain[2])}
		if most, ok := options["max"]; ok {
			a.Rules = map[string]int{"max_shift_minutes": n.number(most)}
		}
		return a
	case "fixture":
		return roster.Fixture{ID: plain[0], Group: cmp.Or(options["group"], "soccer"), Span: n.span(plain[1]),
			Priority: option("priority", "50"),
			Skill:    option("skill", "0"), Parallel: option("parallel", "1"), Mandatory: options["mandatory"] == "yes"}
	case "absence":
		return roster.Absence{ID: plain[0], Operator: plain[1], Span: n.span(plain[2])}
	case "exclusion":
		exclusion := roster.Exclusion{ID: plain[0], Fixture: plain[1], Operator: options["operator"]}
		if start, ok := options["start"]; ok {
			exclusion.Start = n.minute(start)
		}
		return exclusion
	case "lock":
		return roster.Lock{ID: plain[0]}
	case "pin":
		return roster.Pin{ID: plain[0], Operator: plain[1]}
	case "adopt":
		return roster.AdoptedShift{Shift: n.shift(plain, options), Plan: "plan", PlanShifts: option("of", "1")}
	}
	n.t.Fatalf("no command %q", kind)
	return nil
}

func (n notation) ruleset(id string, options map[string]string) roster.Ruleset {
	rules, _ := roster.PresetRules(options["preset"])
	fields := map[string]*roster.Minutes{
		"min": &rules.MinShift, "max": &rules.MaxShift, "rest": &rules.Rest, "break": &rules.BreakTotal,
		"day": &rules.MaxDay, "week": &rules.MaxWeek, "weekly-rest": &rules.WeeklyRest,
	}
	for name, field := range fields {
		if value, ok := options[name]; ok {
			*field = roster.Minutes(n.number(value))
		}
	}
	rules.MaxConsecutiveDays = n.number(cmp.Or(options["days"], "0"))
	return roster.Ruleset{ID: id, Rules: rules, Preset: options["preset"]}
}

// shift reads an id, an operator, the hours, and the ids of its fixtures.
func (n notation) shift(plain []string, options map[string]string) roster.Shift {
	shift := roster.Shift{ID: plain[0], Operator: plain[1], Span: n.span(plain[2])}
	if part, ok := options["break"]; ok {
		shift.Breaks = []roster.Span{n.span(part)}
	}
	for _, id := range plain[3:] {
		shift.Fixtures = append(shift.Fixtures, roster.Assignment{ID: id})
	}
	return shift.Clone()
}

func (n notation) showMinute(m roster.Minute) string {
	local := m.Time().In(n.zone)
	date := time.Date(local.Year(), local.Month(), local.Day(), 0, 0, 0, 0, time.UTC)
	return fmt.Sprintf("%d/%s", 1+int(date.Sub(n.firstDay).Hours()/24), local.Format("15:04"))
}

func (n notation) showSpan(span roster.Span) string {
	start, end := n.showMinute(span.Start), n.showMinute(span.End)
	day, _, _ := strings.Cut(start, "/")
	return start + "-" + strings.TrimPrefix(end, day+"/")
}

func (n notation) showShift(shift *roster.Shift) string {
	if shift == nil {
		return "no shift"
	}
	text := n.showSpan(shift.Span)
	for _, part := range shift.Breaks {
		text += " break=" + n.showSpan(part)
	}
	for _, part := range shift.Away {
		text += " away=" + n.showSpan(part)
	}
	for _, held := range shift.Fixtures {
		text += " " + held.ID
		if held.From != 0 || held.Until != 0 {
			text += "[" + n.showSpan(held.Watched()) + "]"
		}
	}
	return text
}
