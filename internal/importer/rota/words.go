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
	// calledOff says that a note cancels the row's hours. It never takes leave back.
	calledOff bool
	// holiday is the header under which the day is ticked as a public holiday, on which people may well work.
	holiday string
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
	// ticks holds what a tick says in each of the notes.
	ticks map[int]meaning.Meaning
	notes []table.Column
}

var (
	wordFields = []string{"type", "status", "code", "title"}
	noteHeader = regexp.MustCompile(`^(|notes?|comments?|remarks?|reason|details?|description|info|categories|` +
		`bemerkung(en)?|anmerkung(en)?|kommentar|notiz(en)?|hinweis|grund|beschreibung|kategorien)$`)
	shownAs = regexp.MustCompile(`^(showtimeas|zeitspannezeigenals)$`)
	// A count of days, or the name of a stand-in, does not say that the row is leave.
	aboutLeave = regexp.MustCompile(`(?i)balance|entitle|allowance|remain|left|taken|days|hours|anspruch|rest|tage|` +
		`eligib|berechtigt|geld|zuschlag`)
	personHeader = regexp.MustCompile(`manager|supervisor|lead|coach|contact|approver|by$|name$|with$|leit|chef|` +
		`vorgesetzt`)
)

func (r *reader) wordColumnsOf(t *table.Table) wordColumns {
	w := wordColumns{strict: map[string]bool{"status": true}, leaveHeaded: map[int]bool{}}
	w.ticks = map[int]meaning.Meaning{}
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
		w.ticks[column.Index] = meaning.OfTickUnder(column.Header)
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
		saysBoth := r.saysBoth(reading.Meaning, cell)
		switch m := reading.Meaning; {
		case m == meaning.Unknown && (columns.strict[field] || saysBoth):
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
		if !r.sayTick(&s, row, column, columns) {
			r.sayNote(&s, row, column, columns.leaveHeaded[column.Index])
		}
	}
	return s
}

// saysBoth reports whether a cell has two readings, and warns where the safe one is taken.
func (r *reader) saysBoth(m meaning.Meaning, cell *cellText) bool {
	both, known := r.twoWays[cell.text]
	if !known {
		_, given := r.Codes.Given(cell.text)
		both = !given && meaning.SaysBoth(cell.text)
		r.twoWays[cell.text] = both
	}
	if both && (m == meaning.Off || m.IsAbsence() || r.Absences) {
		r.warnOnce("a text has two readings, and counts as time off; --code TEXT=ignore or --code TEXT=available "+
			"says otherwise", cell.place, cell.text)
	}
	return both
}

// sayTick reads a yes or a no by its header, and reports whether the cell is one.
func (r *reader) sayTick(s *saying, row table.Row, column table.Column, columns wordColumns) bool {
	text, tick := row.Cells[column.Index], columns.ticks[column.Index]
	leaveHeaded := columns.leaveHeaded[column.Index]
	ticked, err := table.YesNo(text)
	if _, given := r.Codes.Given(text); err != nil || table.Blank(text) || given && leaveHeaded {
		return false
	}
	switch {
	case tick == meaning.Available && !ticked || tick == meaning.Off && ticked:
		s.add(meaning.Reading{Meaning: meaning.Off}, text)
	case !ticked:
	case tick == meaning.Withdrawn:
		s.calledOff = true
	case !leaveHeaded:
	case publicHolidays.MatchString(table.Fold(column.Header)):
		s.holiday = column.Header
	case tick == meaning.Leave:
		s.add(meaning.Reading{Meaning: meaning.Leave}, column.Header)
	case !r.Absences:
		r.warnOnce("a ticked header speaks of leave, but the row counts; --code TICK=leave makes it an absence",
			row.PlaceIn(column), column.Header)
	}
	return true
}

func (r *reader) sayNote(s *saying, row table.Row, column table.Column, leaveHeaded bool) {
	text, header := row.Cells[column.Index], table.Fold(column.Header)
	if table.Blank(text) {
		return
	}
	leave := meaning.Reading{Meaning: meaning.Leave}
	isNote := noteHeader.MatchString(header)
	isReason := header == "reason" || header == "grund"
	if given, ok := r.Codes.Given(text); ok && (isNote || leaveHeaded || meaning.IsOnlyLeave(text)) {
		s.add(given, text)
		return
	}
	switch {
	case shownAs.MatchString(header) && text == "4": // Outlook's number for out of office
		s.add(leave, "Out of office")
		return
	case table.IsNumber(text) || isNo(text) || (leaveHeaded && dates.HasDate(text)):
		return
	}
	m, sure := meaning.OfNote(text)
	cell := &cellText{row.PlaceIn(column), text}
	// A role, a place or a colleague may be called what leave is called.
	elsewhere := sure && !isNote && !leaveHeaded
	switch {
	case s.meaning >= meaning.Withdrawn:
	case elsewhere && (meaning.IsJobOrPlace(text) || personHeader.MatchString(header)):
		if !r.Absences && s.meaning < meaning.Off {
			r.warnOnce(noteOfLeave, cell.place, text)
		}
	case sure || (isReason || leaveHeaded) && meaning.Of(text).IsAbsence():
		s.add(leave, text)
	case r.Absences || s.meaning >= meaning.Off:
		if isNote {
			s.reason = cmp.Or(s.reason, text)
		}
	case isNote && r.sayOff(s, cell):
	case leaveHeaded && !publicHolidays.MatchString(header) && !strings.ContainsAny(text, "0123456789"):
		s.unknown = cmp.Or(s.unknown, cell)
	// People give a reason for being away, and seldom for being there.
	case isReason && !meaning.OfTitle(text).AllowsWork():
		s.doubtful = cmp.Or(s.doubtful, cell)
	case m != meaning.Unknown && isNote:
		r.warnOnce(noteOfLeave, cell.place, text)
	}
}

const noteOfLeave = "a note speaks of leave, but the row counts; --code TEXT=leave makes it an absence"

// sayOff reads a note such as "Day off" or "cancelled", and reports whether it is surely one.
func (r *reader) sayOff(s *saying, cell *cellText) bool {
	m, sure := meaning.OffNote(cell.text)
	switch {
	case sure && m == meaning.Off:
		s.add(meaning.Reading{Meaning: m}, cell.text)
	case sure:
		s.calledOff = true
	case m != meaning.Unknown:
		r.warnOnce("a note speaks of time off, but the row counts; --code TEXT=off takes its hours",
			cell.place, cell.text)
	}
	return sure
}

var publicHolidays = regexp.MustCompile(`bank|public|feiertag|ferien|holidayname`)

func isNo(text string) bool {
	ticked, err := table.YesNo(text)
	return err == nil && !ticked || strings.EqualFold(text, "none") || strings.EqualFold(text, "keine")
}
