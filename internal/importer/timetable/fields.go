package timetable

import (
	"slices"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
)

// The fields that say when a row is. Of each three, the first may hold a date, a time or both.
var (
	startFields  = []string{"start", "date", "time"}
	endFields    = []string{"end", "end_date", "end_time"}
	lengthFields = []string{"duration", "minutes", "hours"}
)

// Fields lists the columns that a Reader looks at. Add them to those given to table.Read.
func Fields() []table.Field {
	return []table.Field{
		{Name: "start",
			Headers: "starts, starts at, start at, start date time, start date and time, date time, date and time, " +
				"kick off, " +
				"match date time, match date and time, game date time, event date time, kick off date time, event " +
				"start, match start, scheduled start, " +
				"begin, begins, beginn, from, available from, shift start, earliest start, earliest, dtstart, " +
				"commence " +
				"time, utc date, " +
				"datum und uhrzeit, datum uhrzeit, datum zeit, anstoß, anpfiff, anwurf, spielbeginn, von, ab, " +
				"verfügbar " +
				"von, verfügbar ab, " +
				"schichtbeginn, dienstbeginn, anfang",
			Vague: "when, scheduled, timestamp, termin, spieltermin, wann", Fits: dates.HasDate},
		{Name: "date",
			Headers: "start date, match date, game date, event date, fixture date, kick off date, from date, date " +
				"from, local date, " +
				"datum, startdatum, spieldatum, datum von, beginnt am",
			Vague: "match day, game day, spieltag, day, tag, weekday, day of week, wochentag", Fits: dates.HasDate},
		{Name: "time",
			Headers: "start time, kick off time, ko, ko time, match time, game time, event time, tip off, face off, " +
				"first pitch, " +
				"from time, time from, begin time, local time, times, uhrzeit, zeit, startzeit, anstoßzeit, " +
				"anfangszeit, uhrzeit von, beginnt um",
			Vague: "availability, available, hours, shift, slot, period, verfügbarkeit, verfügbar, zeitraum, schicht",
			Fits:  isRange},
		{Name: "end",
			Headers: "ends, ends at, end at, end date time, end date and time, finish, to, until, till, available " +
				"to, available until, " +
				"shift end, latest end, latest, stop, dtend, ende, bis, spielende, verfügbar bis, schichtende, " +
				"dienstende"},
		{Name: "end_date", Headers: "to date, date to, finish date, enddatum, datum bis, endet am"},
		{Name: "end_time", Headers: "to time, time to, finish time, endzeit, uhrzeit bis, endet um"},
		{Name: "duration", Headers: "length, dauer, länge"},
		{Name: "minutes", Headers: "mins, minuten"},
		{Name: "hours", Headers: "hrs, stunden"},
		{Name: "weekday"},
		{Name: "timezone", Headers: "tz, tzid, utc offset, zeitzone", Vague: "zone", Fits: dates.IsZone},
	}
}

func isRange(cell string) bool {
	_, _, ok := dates.SplitRange(cell)
	return ok
}

// HasRange reports whether a row has its start and its end in one cell.
func HasRange(row table.Row) bool {
	return slices.ContainsFunc(startFields, func(field string) bool { return isRange(row.Get(field)) })
}
