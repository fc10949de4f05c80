package rota

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/internal/importer/table"
)

// saying is what the words of a row say together, apart from its dates and times.
type saying struct {
	meaning meaning.Meaning
	hours   []meaning.Hours
	reason  string
	// tick says that some cell makes a whole day available.
	tick bool
	// works says that a type or a title names work, as one may even in a list of absences.
	works bool
	// unknown and doubtful are cells that are not understood: the first refuses the row's hours, and the second
	// only a whole day. timeless is one that names work but no hours.
	unknown, doubtful, timeless *cellText
}

type cellText struct{ place, text string }

func (c *cellText) ask(choices ...string) error {
	return fmt.Errorf("%s: %w", c.place, meaning.Ask(c.text, choices...))
}

func (s *saying) add(reading meaning.Reading, text string) {
	s.meaning = s.meaning.With(reading.Meaning)
	s.tick = s.tick || reading.Meaning.IsTick() && reading.Hours == nil
	if s.hours == nil {
		s.hours = reading.Hours
	}
	if reading.Meaning.IsAbsence() && s.reason == "" {
		s.reason = text
	}
}

// wordColumns is the columns of a table that may say what its rows are.
type wordColumns struct {
	// strict holds the fields in which an unknown word may well be leave.
	strict map[string]bool
	// leaveHeaded holds the columns whose header names leave, as "Sick" and "Leave type" do.
	leaveHeaded map[int]bool
	notes       []table.Column
}

var (
	wordFields = []string{"type", "status", "code", "title"}
	noteHeader = regexp.MustCompile(`^(|notes?|comments?|remarks?|reason|details?|description|info|categories|` +
		`bemerkung(en)?|anmerkung(en)?|kommentar|notiz(en)?|hinweis|grund|beschreibung|kategorien)$`)
	shownAs = regexp.MustCompile(`^(showtimeas|zeitspannezeigenals)$`)
	// A count of days, or the name of a stand-in, does not say that the row is leave.
	aboutLeave = regexp.MustCompile(`(?i)balance|entitle|allowance|remain|left|taken|days|hours|anspruch|rest|tage`)
)

func (r *reader) wordColumnsOf(t *table.Table) wordColumns {
	w := wordColumns{strict: map[string]bool{"status": true}, leaveHeaded: map[int]bool{}}
	for _, field := range wordFields {
		column, ok := t.Column(field)
		if !ok {
			continue
		}
		w.leaveHeaded[column.Index] = meaning.NamesLeave(column.Header)
		for _, row := range t.Rows {
			w.strict[field] = w.strict[field] || r.wordsIn(field, row.Get(field)).Meaning.IsAbsence()
		}
	}
	for _, column := range t.Spare() {
		w.notes = append(w.notes, column)
		named := meaning.NamesLeave(column.Header) || meaning.Of(column.Header) == meaning.Unavailable
		w.leaveHeaded[column.Index] = named && !aboutLeave.MatchString(column.Header)
	}
	return w
}

func (r *reader) wordsIn(field, text string) meaning.Reading {
	switch {
	case table.Blank(text):
		return meaning.Reading{}
	case field == "title":
		return r.Codes.Title(text)
	}
	return r.reading(text)
}

// say gathers a row's status, type, code, title and notes.
func (r *reader) say(row table.Row, columns wordColumns) saying {
	var s saying
	for _, field := range wordFields {
		text := row.Text(field)
		if text == "" {
			continue
		}
		reading, cell := r.wordsIn(field, text), &cellText{row.PlaceOf(field), text}
		works := reading.Meaning.AllowsWork() && r.Codes.NamesWork(text)
		// Under "Leave type", whatever is not work or "none" is leave.
		if leaveHeaded := columns.leaveHeaded[row.Column(field).Index]; leaveHeaded && isNo(text) {
			continue
		} else if leaveHeaded && reading.Meaning <= meaning.Off && !works {
			reading = meaning.Reading{Meaning: meaning.Leave}
		}
		s.add(reading, text)
		switch m := reading.Meaning; {
		case m == meaning.Unknown && columns.strict[field]:
			s.unknown = cmp.Or(s.unknown, cell)
		case m == meaning.Unknown:
			s.doubtful = cmp.Or(s.doubtful, cell)
		case (m == meaning.Work || m == meaning.Approved) && field != "title":
			s.timeless = cmp.Or(s.timeless, cell)
		}
		s.works = s.works || works
		if r.Absences && field != "status" {
			s.reason = cmp.Or(s.reason, text)
		}
	}
	for _, column := range columns.notes {
		r.sayNote(&s, row, column, columns.leaveHeaded[column.Index])
	}
	return s
}

func (r *reader) sayNote(s *saying, row table.Row, column table.Column, leaveHeaded bool) {
	text, header := row.Cells[column.Index], table.Fold(column.Header)
	if table.Blank(text) {
		return
	}
	leave := meaning.Reading{Meaning: meaning.Leave}
	ticked, _ := table.YesNo(text)
	isNote := noteHeader.MatchString(header)
	isReason := header == "reason" || header == "grund"
	if given, ok := r.Codes.Given(text); ok && (isNote || leaveHeaded) {
		s.add(given, text)
		return
	}
	switch {
	case leaveHeaded && ticked:
		s.add(leave, column.Header)
		return
	case shownAs.MatchString(header) && text == "4": // Outlook's number for out of office
		s.add(leave, "Out of office")
		return
	case table.IsNumber(text) || isNo(text) || (leaveHeaded && dates.HasDate(text)):
		return
	}
	m, sure := meaning.OfNote(text)
	cell := &cellText{row.PlaceIn(column), text}
	switch {
	case s.meaning >= meaning.Withdrawn:
	case sure || (isReason || leaveHeaded) && meaning.Of(text).IsAbsence():
		s.add(leave, text)
	case r.Absences || s.meaning >= meaning.Off:
		if isNote {
			s.reason = cmp.Or(s.reason, text)
		}
	case leaveHeaded && !publicHolidays.MatchString(header) && !strings.ContainsAny(text, "0123456789"):
		s.unknown = cmp.Or(s.unknown, cell)
	// People give a reason for being away, and seldom for being there.
	case isReason && !meaning.OfTitle(text).AllowsWork():
		s.doubtful = cmp.Or(s.doubtful, cell)
	case m != meaning.Unknown && isNote:
		r.warnOnce("a note speaks of leave, but the row counts; --code TEXT=leave makes it an absence",
			cell.place, text)
	}
}

var publicHolidays = regexp.MustCompile(`bank|public|feiertag|ferien|holidayname`)

func isNo(text string) bool {
	ticked, err := table.YesNo(text)
	return err == nil && !ticked || strings.EqualFold(text, "none") || strings.EqualFold(text, "keine")
}
