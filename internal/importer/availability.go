package importer

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"sync"
	"time"

	"github.com/rosterd/rosterd/internal/importer/calendar"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
	"github.com/rosterd/rosterd/roster"
)

const (
	operatorIDHeaders = "operator id, employee id, staff id, person id, employee number, employee no, staff number, staff no, personalnummer, pers nr, " +
		"mitarbeiter id, mitarbeiternummer, kürzel"
	personHeaders = "operator name, employee, employee name, staff, staff name, staff member, person, full name, who, worker, trader, analyst, " +
		"mitarbeiter, mitarbeiterin, mitarbeiter in, mitarbeitende"
)

var away = regexp.MustCompile(`(?i)^(no|n|false|0|off|day off|unavailable|not available|away|absent|holiday|vacation|leave|annual leave|sick|cancell?ed|` +
	`nein|falsch|frei|urlaub|krank|abwesend|abgesagt|nicht verfügbar)$`)

// slot is an availability that may not have its id yet.
type slot struct {
	id, operator, place string
	timetable.Period
	rules map[string]int
	off   bool
}

func availabilityFields() []table.Field {
	fields := append(timetable.Fields(),
		table.Field{Name: "id", Headers: "availability id, shift id, slot id, uid"},
		table.Field{Name: "operator", Headers: operatorIDHeaders + ", name, " + personHeaders},
		table.Field{Name: "first_name", Headers: firstNameHeaders},
		table.Field{Name: "last_name", Headers: lastNameHeaders},
		table.Field{Name: "status", Headers: "available, availability, verfügbar, verfügbarkeit"},
	)
	for _, rule := range ruleNames() {
		fields = append(fields, table.Field{Name: rule})
	}
	return fields
}

var ruleNames = sync.OnceValue(func() []string {
	var rules map[string]int
	data, _ := json.Marshal(roster.DefaultRules()) // a struct of numbers cannot fail
	_ = json.Unmarshal(data, &rules)
	return slices.Sorted(maps.Keys(rules))
})

func availabilities(data []byte, options Options) ([]entry, error) {
	read := tableSlots
	if calendar.Is(data) {
		read = calendarSlots
	}
	slots, err := read(data, options)
	if err != nil {
		return nil, err
	}
	if options.Daily {
		if slots, err = splitDays(slots); err != nil {
			return nil, err
		}
	}
	giveSlotIDs(slots)
	entries := make([]entry, len(slots))
	people := spellings{}
	for i, s := range slots {
		if entries[i] = (entry{id: options.IDPrefix + s.id, place: s.place}); s.off {
			continue
		}
		entries[i].fact = roster.Availability{
			ID: entries[i].id, Operator: s.operator, Span: roster.Span{Start: roster.Ceil(s.Start), End: roster.Floor(s.End)}, Rules: s.rules,
		}
		people.note(s.operator, s.place, options)
		if s.End.Sub(s.Start) > 36*time.Hour {
			options.Log.Warn("an availability of several days holds only one shift; --daily makes one for each whole day", "place", s.place)
		}
	}
	return entries, nil
}

func calendarSlots(data []byte, options Options) ([]slot, error) {
	if options.Operator == "" {
		return nil, errors.New("a calendar does not say whose it is: give --operator")
	}
	all, err := occurrences(data, options)
	slots := make([]slot, len(all))
	for i, o := range all {
		slots[i] = slot{operator: options.Operator, place: fmt.Sprintf("line %d", o.Line), off: o.Cancelled || o.Excluded,
			Period: timetable.Period{Start: o.Start, End: o.End, Date: o.Start, WholeDays: o.AllDay}}
		// Everyone who is invited to an event has it under the same UID.
		if o.ID != "" {
			slots[i].id = shorten(options.Operator+"/"+o.ID, longestUID)
		}
		if !slots[i].off && away.MatchString(o.Summary) {
			slots[i].off = true
			options.Log.Warn("an event says that the operator is away, so it is no availability", "place", slots[i].place, "summary", o.Summary)
		}
	}
	return slots, err
}

func tableSlots(data []byte, options Options) ([]slot, error) {
	tables, err := readTables(data, options, availabilityFields(), "availab", "verfügbar")
	if err != nil {
		return nil, err
	}
	var slots []slot
	var faults faults
	when := timetable.Options{Dates: options.Dates, Duration: options.Duration, WholeDays: true}
	for _, t := range tables {
		reportColumns(t, options)
		if grid := gridCells(t, options); grid != nil {
			slots = append(slots, readGrid(grid, when, &faults)...)
			continue
		}
		times, err := timetable.NewReader(t, when)
		if err != nil {
			return nil, err
		} else if !t.Has("operator", "last_name") && options.Operator == "" {
			return nil, t.Missing("operator", "--operator")
		}
		for _, row := range dataRows(t, options) {
			s, err := readSlot(row, times, t.Has("date") && t.Has("time", "start", "end_time"), options)
			faults.add(err)
			slots = append(slots, s)
		}
	}
	return slots, faults.err()
}

func readSlot(row table.Row, times *timetable.Reader, hasHours bool, options Options) (slot, error) {
	c := cells{Row: row}
	s := slot{id: c.text("id"), operator: cmp.Or(c.person("operator"), options.Operator), place: row.Place()}
	if s.operator == "" {
		c.fail("operator", errors.New("the operator is missing: fill it in, or give --operator"))
	}
	hours := cmp.Or(c.text("time"), c.text("start"))
	s.off = away.MatchString(row.Get("status")) || away.MatchString(hours) && hours != "0"
	var err error
	if s.Period, err = times.Period(row); err != nil && s.off {
		s.Date, err = times.Date(row) // the day is all that a removal needs
	}
	if err != nil || s.off {
		return s, cmp.Or(c.err, err)
	}
	if status := row.Get("status"); s.WholeDays && hasHours && hours == "" && !saysAvailable(status) {
		s.off = true
		options.Log.Warn(`a row without hours is no availability; write "all day" for a whole one`, "place", s.place)
	} else if s.WholeDays && hours == "" && status != "" && !saysAvailable(status) {
		c.fail("status", fmt.Errorf("%.40q says neither available nor off", status))
	} else if status != "" && !saysAvailable(status) {
		options.Log.Warn("a status is not known, so the row's hours count", "place", s.place, "status", status)
	}
	for _, rule := range ruleNames() {
		if value, given := c.whole(rule); given && s.rules == nil {
			s.rules = map[string]int{rule: value}
		} else if given {
			s.rules[rule] = value
		}
	}
	return s, c.err
}

// giveSlotIDs names an availability after its operator and day. A count alone would not do: an id names
// one shift for good, so next week's file must not use this week's ids.
func giveSlotIDs(slots []slot) {
	var unnamed []*slot
	for i := range slots {
		if slots[i].id == "" {
			unnamed = append(unnamed, &slots[i])
		}
	}
	slices.SortStableFunc(unnamed, func(a, b *slot) int { return a.Start.Compare(b.Start) })
	count := map[string]int{}
	for _, s := range unnamed {
		stem := shorten(s.operator, longestStem) + "/" + s.Date.Format(time.DateOnly)
		s.id = stem
		if count[stem]++; count[stem] > 1 {
			s.id = fmt.Sprintf("%s/%d", stem, count[stem])
		}
	}
}

func splitDays(slots []slot) ([]slot, error) {
	const mostDays = 366
	var days []slot
	for _, s := range slots {
		if !s.WholeDays {
			days = append(days, s)
			continue
		}
		if s.End.After(s.Start.AddDate(0, 0, mostDays)) {
			return nil, fmt.Errorf("%s: --daily splits at most %d days", s.place, mostDays)
		}
		for day := s; day.Start.Before(s.End); day.Start = day.End {
			y, m, d := day.Start.Date()
			day.Date = time.Date(y, m, d, 0, 0, 0, 0, time.UTC)
			day.End = dates.Place(day.Date.AddDate(0, 0, 1), s.Start.Location()).First()
			if s.id != "" {
				day.id = s.id + "/" + day.Date.Format(time.DateOnly)
			}
			days = append(days, day)
		}
	}
	return days, nil
}
