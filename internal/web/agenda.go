package web

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// agendaEntry is a fixture, a break or time away, as an operator's feed and page show it.
type agendaEntry struct {
	roster.Span
	what  string
	pause bool
}

// agenda is in order of time. It never says why somebody is away, nor who watches the other part of a fixture.
func agenda(shift roster.Shift, words describe.Words) []agendaEntry {
	var entries []agendaEntry
	for _, held := range shift.Fixtures {
		what := fmt.Sprintf("%s (%s)", words.Fixture(held.ID), describe.Text(held.Group))
		if held.Watched() != held.Span {
			what += ", part of " + words.Hours(held.Span)
		}
		entries = append(entries, agendaEntry{Span: held.Watched(), what: what})
	}
	for _, part := range shift.Breaks {
		entries = append(entries, agendaEntry{Span: part, what: "Break", pause: true})
	}
	for _, part := range shift.Away {
		entries = append(entries, agendaEntry{Span: part, what: "Away", pause: true})
	}
	slices.SortStableFunc(entries, func(a, b agendaEntry) int { return cmp.Compare(a.Start, b.Start) })
	return entries
}

// zoneOf is the zone that the request names, or else the operator's own, or else the desk's.
func (r request) zoneOf(operator string) (zone *time.Location, own bool) {
	name := r.view.Problem.Operators[operator].Timezone
	if name == "" || r.URL.Query().Has("timezone") {
		return r.zone, false
	}
	zone, err := time.LoadLocation(name)
	if err != nil {
		return r.zone, false
	}
	return zone, true
}
