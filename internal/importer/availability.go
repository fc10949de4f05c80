package importer

import (
	"fmt"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/importer/calendar"
	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/meaning"
	"github.com/rosterd/rosterd/roster"
)

// staffTimes reads availabilities and the leave among them, or a list of absences. New absences come first and those
// taken back last, so that a daemon never sees hours without the leave that outranks them.
func staffTimes(data []byte, options Options) ([]entry, error) {
	read := tableSlots
	if calendar.Is(data) {
		read = calendarSlots
	}
	slots, err := read(data, options)
	if err != nil {
		return nil, err
	}
	if options.Daily {
		slots, err = daily(slots, options)
		if err != nil {
			return nil, err
		}
	}
	offered := offeredIn(slots)
	offered.settleDaysOff(slots, options)
	absent, takenBack := absences(slots, offered, options)
	if options.kind == roster.KindAbsence {
		return append(absent, takenBack...), nil
	}
	return slices.Concat(absent, availabilities(slots, offered, options), takenBack), nil
}

func availabilities(all []slot, offered offers, options Options) []entry {
	var slots []slot
	var names []naming
	for _, s := range all {
		if s.Meaning == meaning.Available || offered.removesHours(s) {
			span := roster.Span{Start: roster.Ceil(s.Start), End: roster.Floor(s.End)}
			slots = append(slots, s)
			names = append(names, naming{id: s.ID, stem: dayStem(s), span: span, live: s.Meaning == meaning.Available})
		}
	}
	nameByDay(names, roster.KindAvailability, options)
	entries := make([]entry, len(slots))
	people := spellings{}
	for i, s := range slots {
		e := &entries[i]
		*e = entry{key: roster.Key{Kind: roster.KindAvailability, ID: names[i].id}, place: s.Place}
		if s.Meaning != meaning.Available {
			continue
		}
		e.fact = roster.Availability{ID: e.key.ID, Operator: s.Operator, Span: names[i].span, Rules: s.rules}
		e.dispensable = s.inCalendar && s.End.Before(options.At)
		people.note(s.Operator, s.Place, options)
		if s.End.Sub(s.Start) > 36*time.Hour && !e.dispensable {
			options.Log.Warn("an availability of several days holds only one shift; --daily makes one for each "+
				"whole day",
				"place", s.Place)
		}
	}
	return entries
}

// dayStem names a period after its operator and day. A count alone would not do: an id names one shift for good, so
// next week's file must not use this week's ids.
func dayStem(s slot) string {
	return shorten(s.Operator, longestStem) + "/" + s.Date.Format(time.DateOnly)
}

// naming is an availability or an absence that is to get its id.
type naming struct {
	id, stem string
	span     roster.Span
	live     bool
}

// nameByDay gives the periods with no id of their own the ids STEM, STEM/2 and so on, in order of time. With an
// earlier import each keeps the id that it had, whatever has become of the others on its day.
func nameByDay(names []naming, kind roster.Kind, options Options) {
	byStem := map[string][]*naming{}
	for i := range names {
		n := &names[i]
		if n.id != "" {
			n.id = options.IDPrefix + n.id
		} else {
			byStem[options.IDPrefix+n.stem] = append(byStem[options.IDPrefix+n.stem], n)
		}
	}
	before := map[string]roster.Span{}
	for _, s := range options.own {
		if s.key.Kind == kind && !s.removed {
			_, before[s.key.ID] = personAndSpan(s.fact)
		}
	}
	for stem, day := range byStem {
		slices.SortStableFunc(day, func(a, b *naming) int { return int(a.span.Start - b.span.Start) })
		nameDay(stem, day, before)
	}
}

func nameDay(stem string, day []*naming, before map[string]roster.Span) {
	const mostLostInADay = 24
	free := []string{stem}
	for n := 2; n <= len(day) || len(before) > 0 && n <= len(day)+mostLostInADay; n++ {
		free = append(free, fmt.Sprintf("%s/%d", stem, n))
	}
	for _, fits := range []func(n *naming, was roster.Span, known bool) bool{
		func(n *naming, was roster.Span, known bool) bool { return known && n.live && n.span == was },
		func(n *naming, was roster.Span, known bool) bool { return known && n.live && n.span.Overlaps(was) },
		func(n *naming, was roster.Span, known bool) bool { return known && n.span.Overlaps(was) },
		func(n *naming, _ roster.Span, known bool) bool { return known && n.live },
		func(*naming, roster.Span, bool) bool { return true },
	} {
		for _, n := range day {
			at := slices.IndexFunc(free, func(id string) bool {
				was, known := before[id]
				return n.id == "" && fits(n, was, known)
			})
			if at >= 0 {
				n.id = free[at]
				free = slices.Delete(free, at, at+1)
			}
		}
	}
}

func daily(slots []slot, options Options) ([]slot, error) {
	var all []slot
	for _, s := range slots {
		if !s.WholeDays || s.Meaning == meaning.Leave || s.Meaning == meaning.LeaveWithdrawn {
			all = append(all, s)
			continue
		}
		days, err := splitDays(s)
		if err != nil && (!s.inCalendar || s.End.After(options.At)) {
			return nil, fmt.Errorf("%s: %w", s.Place, err)
		}
		all = append(all, days...)
	}
	return all, nil
}

func splitDays(s slot) ([]slot, error) {
	const mostDays = 366
	if s.End.After(s.Start.AddDate(0, 0, mostDays)) {
		return nil, fmt.Errorf("--daily splits at most %d days", mostDays)
	}
	var days []slot
	for day := s; day.Start.Before(s.End); day.Start = day.End {
		day.Date = dateOf(day.Start)
		day.End = dates.Place(day.Date.AddDate(0, 0, 1), s.Start.Location()).First()
		if s.ID != "" {
			day.ID = s.ID + "/" + day.Date.Format(time.DateOnly)
		}
		days = append(days, day)
	}
	return days, nil
}

// dateOf is t's date in its own zone, as midnight in UTC.
func dateOf(t time.Time) time.Time {
	year, month, day := t.Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}
