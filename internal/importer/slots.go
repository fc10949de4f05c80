package importer

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/calendar"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/faults"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/rota"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
	"github.com/rosterd/rosterd/roster"
)

// slot is what a file says about a period of one person's time. It may not have its id yet.
type slot struct {
	rota.Entry
	rules      map[string]int
	inCalendar bool
}

func availabilityFields() []table.Field {
	fields := append(rota.Fields(),
		table.Field{Name: "id", Headers: "availability id, shift id, slot id, uid, absence id, leave id, request id"},
		table.Field{Name: "operator", Headers: rota.IDHeaders + ", name, " + rota.NameHeaders},
	)
	for _, rule := range slices.Concat(shiftRules, operatorRules) {
		fields = append(fields, table.Field{Name: rule})
	}
	return fields
}

func tableSlots(data []byte, options Options) ([]slot, error) {
	absences := options.kind == roster.KindAbsence
	names := []string{"availab", "verfügbar"}
	if absences {
		names = []string{"absence", "leave", "holiday", "vacation", "abwesen", "urlaub"}
	}
	sheets, err := table.Open(data, layoutOf(options, availabilityFields(), names...))
	if err != nil {
		return nil, err
	}
	entries, err := rota.Read(sheets, rota.Options{
		When:  timetable.Options{Dates: options.Dates, Duration: options.Duration, WholeDays: true},
		Codes: options.Codes, Operator: options.Operator, Absences: absences, Log: options.Log,
	})
	var found faults.List
	found.Add(err)
	slots := make([]slot, len(entries))
	for i, e := range entries {
		slots[i].Entry = e
		if e.Row != nil && e.Meaning == meaning.Available {
			slots[i].rules, err = shiftRulesIn(*e.Row)
			found.Add(err)
		}
	}
	for _, rule := range operatorRules {
		if slices.ContainsFunc(entries, func(e rota.Entry) bool { return e.Row != nil && e.Row.Text(rule) != "" }) {
			options.Log.Warn("only a ruleset can hold this rule; import operators reads it", "column", rule)
		}
	}
	// A list of absences is empty once the last has been taken out of it.
	if len(slots) == 0 && found.Err() == nil && (!absences || options.Previous == nil) {
		return nil, errNothing
	}
	return slots, found.Err()
}

func calendarSlots(data []byte, options Options) ([]slot, error) {
	if options.Operator == "" {
		return nil, dates.Need("a calendar does not say whose it is", "--operator", "")
	}
	all, err := occurrences(data, options)
	if err != nil {
		return nil, err
	}
	d := diary{Options: options, readings: map[string]meaning.Reading{}, warned: map[string]bool{}}
	d.namesWork = slices.ContainsFunc(all, func(o calendar.Occurrence) bool {
		return o.Summary != "" && d.read(o).Meaning.AllowsWork()
	})
	var slots []slot
	var found faults.List
	for _, o := range all {
		some, err := d.slots(o)
		if err != nil {
			found.Add(fmt.Errorf("line %d: %w", o.Line, err))
		}
		slots = append(slots, some...)
	}
	return slots, found.Err()
}

// diary reads the events of one person's calendar.
type diary struct {
	Options
	// namesWork says that some title names work, so that an event with any other title may well be none.
	namesWork bool
	readings  map[string]meaning.Reading
	warned    map[string]bool
}

func (d diary) title(text string) meaning.Reading {
	reading, known := d.readings[text]
	if known {
		return reading
	}
	reading = d.Codes.Title(text)
	// The person's own name says nothing, even if it is Holiday.
	if _, given := d.Codes.Given(text); !given && strings.Contains(d.Operator, " ") {
		reading = d.Codes.Title(strings.ReplaceAll(text, d.Operator, ""))
	}
	if cell := d.Codes.Read(text); cell.Hours != nil && reading.Meaning < meaning.Off {
		reading = cell
	}
	if reading.Meaning == meaning.Unknown && (text == "" || strings.EqualFold(text, d.Operator)) &&
		d.kind != roster.KindAbsence {
		reading.Meaning = meaning.Work
	}
	d.readings[text] = reading
	return reading
}

// read lets the calendar's own marks outrank a title's words, and --code outrank both.
func (d diary) read(o calendar.Occurrence) meaning.Reading {
	reading := d.title(o.Summary)
	if _, given := d.Codes.Given(o.Summary); !given {
		for _, category := range o.Categories {
			if m := d.title(category).Meaning; m.IsAbsence() || reading.Meaning == meaning.Unknown {
				reading.Meaning = reading.Meaning.With(m)
			}
		}
		// What such a title calls off is a shift, and not the time out of the office.
		if o.OutOfOffice && reading.Meaning == meaning.Withdrawn && meaning.SaysWork(o.Summary) {
			reading.Meaning = meaning.Leave
		}
		if _, sure := meaning.OfNote(o.Description); o.OutOfOffice || sure && reading.Meaning == meaning.Unknown {
			reading.Meaning = reading.Meaning.With(meaning.Leave)
		}
	}
	if o.Cancelled || o.Excluded {
		reading.Meaning = reading.Meaning.With(meaning.Withdrawn)
	}
	return reading
}

func (d diary) slots(o calendar.Occurrence) ([]slot, error) {
	s := slot{inCalendar: true}
	s.Operator, s.Place = d.Operator, fmt.Sprintf("line %d", o.Line)
	s.Period = timetable.Period{Start: o.Start, End: o.End, Date: dateOf(o.Start), WholeDays: o.AllDay}
	// Everyone who is invited to an event has it under the same UID.
	if o.ID != "" {
		s.ID = shorten(d.Operator+"/"+o.ID, longestUID)
	}
	reading := d.read(o)
	var err error
	s.Meaning, err = d.settle(reading.Meaning, o, s.Place)
	if s.Meaning == meaning.Leave || s.Meaning == meaning.Off {
		s.Reason = cmp.Or(o.Summary, "Out of office")
	}
	if err != nil || s.Meaning != meaning.Available || !o.AllDay || reading.Hours == nil {
		return []slot{s}, err
	}
	return d.hoursOnDays(s, reading.Hours)
}

// settle refuses a title that is not known where that could roster somebody who is away: for a whole day, or in a
// calendar that has other words for work.
func (d diary) settle(m meaning.Meaning, o calendar.Occurrence, place string) (meaning.Meaning, error) {
	absences := d.kind == roster.KindAbsence
	_, given := d.Codes.Given(o.Summary)
	saysBoth := !given && meaning.SaysBoth(o.Summary)
	if saysBoth && (m == meaning.Off || m.IsAbsence()) {
		d.warnOnce("a title has two readings, and counts as time off; --code TITLE=available says otherwise",
			o.Summary, place)
	}
	switch {
	case m == meaning.Withdrawn && absences:
		return meaning.LeaveWithdrawn, nil
	case m >= meaning.Withdrawn:
		return m, nil
	case absences && m.AllowsWork() && d.Codes.NamesWork(o.Summary):
		d.warnOnce("passing over an event that names work; --code TITLE=leave makes it an absence", o.Summary, place)
		return meaning.LeaveWithdrawn, nil
	case absences || m.IsAbsence():
		return meaning.Leave, nil
	case m == meaning.Off:
		return m, nil
	case m != meaning.Unknown:
	case (o.AllDay || saysBoth || d.namesWork || o.End.Sub(o.Start).Hours() >= 20) && o.End.After(d.At):
		return m, meaning.Ask(o.Summary, "available", "leave", "ignore")
	default:
		d.warnOnce("a title is not known, and its hours count as available; --code TITLE=leave says otherwise",
			o.Summary, place)
	}
	return meaning.Available, nil
}

func (d diary) warnOnce(message, title, place string) {
	if !d.warned[title] {
		d.warned[title] = true
		d.Log.Warn(message, "place", place, "title", title)
	}
}

// hoursOnDays reads an all-day event whose title gives the hours, or is a code for them.
func (d diary) hoursOnDays(s slot, hours []meaning.Hours) ([]slot, error) {
	days, err := splitDays(s)
	if err != nil {
		return nil, err
	}
	if len(days) == 1 {
		days[0].ID = s.ID
	}
	when := timetable.Options{Dates: d.Dates}
	when.Dates.Zone.Location = s.Start.Location()
	reader := dates.NewReader(when.Dates)
	var slots []slot
	for _, day := range days {
		periods, err := rota.HoursOn(reader, dates.Stamp{HasDate: true, Date: day.Date}, hours, when)
		if err != nil {
			return nil, err
		}
		for _, e := range day.During(periods) {
			slots = append(slots, slot{Entry: e, inCalendar: true})
		}
	}
	return slots, nil
}
