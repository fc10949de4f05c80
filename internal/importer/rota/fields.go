package rota

import (
	"regexp"
	"slices"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
	"github.com/rosterd/rosterd/internal/importer/timetable"
)

// The headers of the columns that name a person.
const (
	IDHeaders = "operator id, employee id, staff id, person id, employee number, employee no, staff number, " +
		"staff no, personalnummer, pers nr, mitarbeiter id, mitarbeiternummer, kürzel"
	NameHeaders = "operator name, employee, employee name, staff, staff name, staff member, person, full name, who, " +
		"worker, trader, analyst, mitarbeiter, mitarbeiterin, mitarbeiter in, mitarbeitende, team member, " +
		"your name, your full name, what is your name, whats your name, dein name, ihr name, wie heißt du, vor und " +
		"nachname"
)

// dayField marks the columns of a grid's days.
const dayField = "day of a grid"

var harmlessNote = regexp.MustCompile(`(?i)^$|local|orts|hh|dd|tt|24`)

// NameFields are the fields for a name in two columns.
func NameFields() []table.Field {
	return []table.Field{
		{Name: "first_name", Headers: "given name, forename, vorname"},
		{Name: "last_name", Headers: "surname, family name, nachname, familienname"},
	}
}

// Fields lists the columns that Read looks at, but for id and operator, whose headers differ with the kind of table.
func Fields() []table.Field {
	fields := timetable.Fields()
	for i, field := range fields {
		switch field.Name {
		case "date":
			fields[i].Headers += ", first day, first day of leave, first day of absence, leave start, leave start " +
				"date, " +
				"leave from, absence start, absent from, holiday start, erster tag, erster urlaubstag, urlaub von, " +
				"urlaubsbeginn, abwesend von, von datum"
		case "end_date":
			fields[i].Headers += ", last day, last day of leave, last day of absence, leave end, leave end date, " +
				"leave to, leave until, absence end, absent to, absent until, holiday end, through, letzter tag, " +
				"letzter urlaubstag, urlaub bis, urlaubsende, abwesend bis, bis datum, bis einschließlich"
		}
	}
	return slices.Concat(fields, NameFields(), []table.Field{
		{
			Name:    "status",
			Headers: "available, availability, verfügbar, verfügbarkeit, approval status, approval, state",
		},
		{Name: "type", Headers: "leave type, type of leave, absence type, type of absence, time off type, " +
			"abwesenheitsart, abwesenheitstyp, art der abwesenheit, abwesenheitsgrund, fehlgrund, urlaubsart, " +
			"entry type, kind, category, typ, art, kategorie"},
		{
			Name:    "code",
			Headers: "shift code, shift type, shift name, duty, schichtart, dienstart, dienst, shift, schicht",
		},
		{Name: "title", Headers: "subject, betreff"},
		{Name: "back", Headers: "back on, return date, return to work, returning, zurück am, wieder da am, rückkehr"},
		{Name: "week", Headers: "week commencing, week beginning, week starting, week start, week of, w/c, " +
			"week ending, w/e, woche, woche ab, wochenbeginn, kw, kalenderwoche"},
	})
}

var (
	answerTime = regexp.MustCompile(`^(timestamp|zeitstempel|submi(tted|ssion)(at|on|date|time)?|created(at|on)?|` +
		`(last)?(modified|updated)(at|on|time)?|(date)?(requested|approved|entered)(on|at)?|(request|approval)date|` +
		`(beantragt|genehmigt|erstellt|eingereicht)(am)?|antragsdatum|zeitpunktderletztenanderung)$`)
	// Microsoft Forms opens each row with an id, and with when the person began and finished answering.
	formFinished = regexp.MustCompile(`^(completiontime|fertigstellungszeit)$`)
)

// dropAnswerTimes keeps the time at which a form was answered from passing for a start. It returns that column's
// index, or -1.
func dropAnswerTimes(t *table.Table) int {
	answered := -1
	for _, column := range slices.Clone(t.Columns) {
		header := table.Fold(column.Header)
		switch {
		case formFinished.MatchString(header):
			for _, earlier := range t.Columns[:column.Index] {
				if earlier.Field == "id" || earlier.Field == "time" && t.Mostly(earlier, dates.HasDate) {
					t.Unassign(earlier.Field)
				}
			}
		case !answerTime.MatchString(header):
			continue
		case column.Field == "start" && hasOtherDays(t):
			t.Unassign("start")
		case column.Field != "":
			continue
		}
		if t.Columns[column.Index].Field == "" {
			t.Columns[column.Index].Field = table.Unread
		}
		if answered < 0 {
			answered = column.Index
		}
	}
	return answered
}

var asksName = regexp.MustCompile(`(?i)\b(your|deinen?|ihren?) (\pL+ )?namen?\b`)

// takeNameQuestion reads a form's question such as "Please enter your name" as the operator.
func takeNameQuestion(t *table.Table) {
	for _, column := range t.Spare() {
		if !t.Has("operator", "last_name") && !t.Declined("operator") && asksName.MatchString(column.Header) {
			t.Assign("operator", column)
		}
	}
}

func hasOtherDays(t *table.Table) bool {
	return t.Has("date") || slices.ContainsFunc(t.Columns, func(column table.Column) bool {
		return column.Field == dayField || column.Field != "start" && column.Field != "end" && t.Mostly(column, isDated)
	})
}

// isDated is false for a plain number, which may be a spreadsheet's date but is likelier a staff or phone number.
func isDated(cell string) bool {
	shape, ok := dates.ShapeOf(cell)
	return ok && shape.Dated && !table.IsNumber(cell)
}
