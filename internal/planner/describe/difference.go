package describe

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Difference is what differs between two versions of one shift.
type Difference struct {
	// Hours, Breaks and Away say that the start or end, the breaks or the time away differ.
	Hours, Breaks, Away bool
	// Gained are the fixtures that only the later version holds, and Lost those that only the earlier one does.
	Gained, Lost []roster.Assignment
	// Revised are the fixtures that both hold, but at other times or in another part.
	Revised []Revised
	// From is the first minute at which the two differ.
	From roster.Minute

	// published says that somebody had been told of the shift.
	published bool
}

// Revised is one fixture as the two versions of a shift show it.
type Revised struct{ Before, After roster.Assignment }

// Moved reports whether the fixture has other times.
func (r Revised) Moved() bool { return r.Before.Span != r.After.Span }

// HandedOver reports whether the operator is to leave the fixture before its end, and at another minute than before.
func (r Revised) HandedOver() bool { return r.After.Until != 0 && r.After.Until != r.Before.Until }

// JoinedLate reports whether the operator is to come to the fixture after its start, and at another minute than before.
func (r Revised) JoinedLate() bool { return r.After.From != 0 && r.After.From != r.Before.From }

// Compare takes nil before a new shift, and nil after one that goes.
func Compare(before, after *roster.Shift) Difference {
	var was, is roster.Shift
	if before != nil {
		was = *before
	}
	if after != nil {
		is = *after
	}
	d := Difference{
		Hours:     was.Span != is.Span,
		Breaks:    !slices.Equal(was.Breaks, is.Breaks),
		Away:      !slices.Equal(was.Away, is.Away),
		published: before != nil,
	}
	d.compareFixtures(was, is)
	switch {
	case before == nil || after == nil:
		d.From = max(was.Start, is.Start)
	case was.Start != is.Start:
		d.From = min(was.Start, is.Start)
	default:
		d.From = d.firstInside(was, is)
	}
	return d
}

// compareFixtures allows for a shift that holds a fixture twice, as one does that hands it over and takes it back.
// Entries that are the same in both are passed over first, and those left are paired by id.
func (d *Difference) compareFixtures(was, is roster.Shift) {
	unpaired := without(was.Fixtures, is.Fixtures)
	for _, held := range without(is.Fixtures, was.Fixtures) {
		at := slices.IndexFunc(unpaired, func(old roster.Assignment) bool { return old.ID == held.ID })
		if at < 0 {
			d.Gained = append(d.Gained, held)
			continue
		}
		d.Revised = append(d.Revised, Revised{Before: unpaired[at], After: held})
		unpaired = slices.Delete(unpaired, at, at+1)
	}
	d.Lost = unpaired
}

// firstInside is the first minute at which two shifts with one start differ.
func (d *Difference) firstInside(was, is roster.Shift) roster.Minute {
	first := min(was.End, is.End)
	for _, held := range slices.Concat(d.Gained, d.Lost) {
		first = min(first, held.Watched().Start)
	}
	for _, revised := range d.Revised {
		old, part := revised.Before.Watched(), revised.After.Watched()
		if old.Start == part.Start && !revised.Moved() {
			first = min(first, old.End, part.End)
		} else {
			first = min(first, old.Start, part.Start)
		}
	}
	pauses := slices.Concat(
		without(was.Breaks, is.Breaks), without(is.Breaks, was.Breaks),
		without(was.Away, is.Away), without(is.Away, was.Away),
	)
	for _, pause := range pauses {
		first = min(first, pause.Start)
	}
	return first
}

func without[T comparable](all, others []T) []T {
	var left []T
	for _, item := range all {
		if !slices.Contains(others, item) {
			left = append(left, item)
		}
	}
	return left
}

// Any reports whether the two versions differ at all.
func (d Difference) Any() bool {
	return d.Hours || d.Breaks || d.Away || len(d.Gained)+len(d.Lost)+len(d.Revised) > 0
}

// Unwatched lists, in order of id, the fixtures that somebody was to watch to their end, and that nobody is after
// all these changes. One that is handed over, or goes from one shift to another, is not among them.
func Unwatched(changes []Difference) []string {
	var lost, gained []string
	note := func(ids *[]string, held roster.Assignment) {
		if held.Until == 0 {
			*ids = append(*ids, held.ID)
		}
	}
	for _, d := range changes {
		for _, held := range d.Lost {
			note(&lost, held)
		}
		for _, held := range d.Gained {
			note(&gained, held)
		}
		for _, revised := range d.Revised {
			note(&lost, revised.Before)
			note(&gained, revised.After)
		}
	}
	// A fixture may have been passed on more than once, so each gain makes up for one loss.
	for _, id := range gained {
		if at := slices.Index(lost, id); at >= 0 {
			lost = slices.Delete(lost, at, at+1)
		}
	}
	slices.Sort(lost)
	return lost
}

// Disturbance counts what a change takes back from people who had been told. The stability settings price each count.
type Disturbance struct {
	// Withdrawn counts the fixtures that leave a shift. One that is handed over stays in it.
	Withdrawn int
	// Hours counts the shifts that go or get other hours, and Shifts those that change in any way.
	Hours, Shifts int
}

// Disturbance is nothing for a new shift, which takes nothing back.
func (d Difference) Disturbance() Disturbance {
	if !d.published || !d.Any() {
		return Disturbance{}
	}
	counts := Disturbance{Withdrawn: len(d.Lost), Shifts: 1}
	if d.Hours {
		counts.Hours = 1
	}
	return counts
}

// Cost is the disturbance in points of the objective, at the price of a fixture, of a shift's hours and of a shift.
func (d Disturbance) Cost(assignment, hours, shift float64) float64 {
	return assignment*float64(d.Withdrawn) + hours*float64(d.Hours) + shift*float64(d.Shifts)
}
