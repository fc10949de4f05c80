package importer

import (
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/roster"
)

// offers holds the hours that a file makes available, by operator.
type offers map[string][]*slot

func offeredIn(slots []slot) offers {
	offered := offers{}
	for i, s := range slots {
		if s.Meaning == meaning.Available {
			offered[s.Operator] = append(offered[s.Operator], &slots[i])
		}
	}
	return offered
}

// contradicts reports whether time off lies in some hours. A night that runs on into a day off is no contradiction.
func contradicts(off slot, hours *slot) bool {
	switch {
	case off.Start.IsZero():
		return off.Date.Equal(hours.Date)
	case off.WholeDays && !hours.WholeDays:
		return !hours.Start.Before(off.Start) && hours.Start.Before(off.End)
	}
	return hours.Start.Before(off.End) && off.Start.Before(hours.End)
}

func (o offers) contradict(off slot) bool {
	return slices.ContainsFunc(o[off.Operator], func(hours *slot) bool { return contradicts(off, hours) })
}

// settleDaysOff makes leave of time off that must outrank hours, and takes its night from a whole day of leave.
// A plain day off is only a day without hours.
func (o offers) settleDaysOff(slots []slot, options Options) {
	for i := range slots {
		s := &slots[i]
		severalDays := s.WholeDays && s.End.Sub(s.Start) > 36*time.Hour
		if s.Meaning == meaning.Off && !s.Start.IsZero() && (severalDays || o.contradict(*s)) {
			s.Meaning = meaning.Leave
		}
		if s.Meaning != meaning.Leave || !s.WholeDays {
			continue
		}
		for _, hours := range o[s.Operator] {
			if !hours.WholeDays && contradicts(*s, hours) && hours.End.After(s.End) &&
				hours.Meaning == meaning.Available {
				hours.Meaning = meaning.Withdrawn
				options.Log.Info("a day of leave takes its night", "place", s.Place, "hours", hours.Place)
			}
		}
	}
}

// removesHours reports whether a slot that offers none stands where an availability may have stood before. Leave beside
// hours does not, and nor does a list of leave, whose days may have their hours from another file.
func (o offers) removesHours(s slot) bool {
	if s.Meaning != meaning.Leave && s.Meaning != meaning.LeaveWithdrawn || s.ID != "" {
		return true
	}
	amongHours := s.Meaning == meaning.Leave && len(o[s.Operator]) > 0
	return (s.InGrid || !s.WholeDays || amongHours) && !o.contradict(s)
}

// absences gives the leave of a file, and the removals that take back what an earlier version of it may have said.
//
// An absence's id ends in a word for where it was written. Hours in a grid's cell take back leave that was in that
// cell, and hours in a row with a status take back leave that was in such a row. Neither touches a list of leave.
func absences(slots []slot, offered offers, options Options) (absent, takenBack []entry) {
	var leave []slot
	var names []naming
	for _, s := range slots {
		if s.Meaning != meaning.Leave && s.Meaning != meaning.LeaveWithdrawn {
			continue
		}
		n := naming{stem: dayStem(s) + "/" + absenceWord(s, offered, options), live: s.Meaning == meaning.Leave}
		n.id = absenceID(s, options)
		if n.live {
			n.span = roster.Span{Start: roster.Floor(s.Start), End: roster.Ceil(s.End)}
		} else {
			n.span.Start = roster.Always().End // what stands is numbered first
		}
		leave, names = append(leave, s), append(names, n)
	}
	nameByDay(names, roster.KindAbsence, options)
	named := map[string]bool{}
	for i, s := range leave {
		e := entry{key: roster.Key{Kind: roster.KindAbsence, ID: names[i].id}, place: s.Place}
		named[e.key.ID] = true
		if !names[i].live {
			takenBack = append(takenBack, e)
			continue
		}
		e.fact = roster.Absence{
			ID: e.key.ID, Operator: s.Operator, Span: names[i].span, Reason: shorten(s.Reason, longestUID),
		}
		e.dispensable = s.inCalendar && s.End.Before(options.At)
		absent = append(absent, e)
	}
	if len(absent) > 0 && options.kind != roster.KindAbsence {
		options.Log.Info("reading leave as absences", "absences", len(absent), "first", absent[0].place)
	}
	if options.Previous != nil {
		return absent, takenBack
	}
	for _, s := range slots {
		id := options.IDPrefix + dayStem(s) + "/" + placeWord(s)
		if s.ID != "" {
			id = options.IDPrefix + absenceID(s, options)
		}
		if (s.InGrid || s.HasStatus) && s.Meaning != meaning.Leave &&
			s.Meaning != meaning.LeaveWithdrawn && !named[id] {
			named[id] = true
			takenBack = append(takenBack, entry{key: roster.Key{Kind: roster.KindAbsence, ID: id}, place: s.Place})
		}
	}
	return absent, takenBack
}

// absenceID is empty where the row or event has no id of its own.
func absenceID(s slot, options Options) string {
	if s.ID == "" || options.kind == roster.KindAbsence {
		return s.ID
	}
	return s.ID + "/leave"
}

func placeWord(s slot) string {
	if s.InGrid {
		return "away"
	}
	return "leave"
}

func absenceWord(s slot, offered offers, options Options) string {
	if options.kind == roster.KindAbsence || !s.InGrid && s.WholeDays && len(offered) == 0 {
		return "absence"
	}
	return placeWord(s)
}
