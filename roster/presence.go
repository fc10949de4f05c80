package roster

import (
	"cmp"
	"slices"
)

// Presence is when one operator can work.
type Presence struct {
	// Availabilities are in order of start, then id.
	Availabilities []Availability
	// Offered is the time that some availability covers, and Absent the time that some absence does.
	Offered, Absent Spans
	// Present is Offered less Absent.
	Present Spans
}

// Presences gives the presence of each operator whom an availability or an absence names.
func (p *Problem) Presences() map[string]Presence {
	presences := make(map[string]Presence, len(p.Operators))
	for _, a := range p.Availabilities {
		presence := presences[a.Operator]
		presence.Availabilities = append(presence.Availabilities, a)
		presence.Offered = append(presence.Offered, a.Span)
		presences[a.Operator] = presence
	}
	for _, a := range p.Absences {
		presence := presences[a.Operator]
		presence.Absent = append(presence.Absent, a.Span)
		presences[a.Operator] = presence
	}
	for operator, presence := range presences {
		slices.SortFunc(presence.Availabilities, func(a, b Availability) int {
			return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.ID, b.ID))
		})
		presence.Offered = Union(presence.Offered)
		presence.Absent = Union(presence.Absent)
		presence.Present = presence.Offered.Less(presence.Absent)
		presences[operator] = presence
	}
	return presences
}

// AvailabilityOf is the availability whose rules one of this operator's shifts takes. That is the one
// with its id, unless that has gone or moved and another holds its start. Where none holds its start,
// as when the operator is late, it is one that overlaps the shift. It reports false where there is none.
func (p Presence) AvailabilityOf(shift Shift) (Availability, bool) {
	var best Availability
	bestFit := 0
	for _, a := range p.Availabilities {
		fit := 0
		if a.Has(shift.Start) {
			fit += 4
		}
		if a.Overlaps(shift.Span) {
			fit += 2
		}
		if a.ID == shift.ID {
			fit++
		}
		if fit > bestFit {
			best = a
			bestFit = fit
		}
	}
	return best, bestFit > 0
}
