package repair

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// isLive reports whether a part can still change. The others are history, which later facts do not judge.
func (r *Roster) isLive(held roster.Assignment) bool {
	return held.Bare() || held.Watched().End > r.Now || r.runsOn(held)
}

// runsOn reports whether a fixture that had ended is said, within the grace, to go on.
// One that is given a date after its end is new work instead.
func (r *Roster) runsOn(held roster.Assignment) bool {
	if held.Until != 0 || held.End > r.Now || held.End.Add(r.Grace) < r.Now {
		return false
	}
	return EndsLater(r.Facts.Fixtures[held.ID], held)
}

// EndsLater reports whether a fixture runs past the end that a shift shows for it, by an overrun or a delay.
func EndsLater(f roster.Fixture, held roster.Assignment) bool {
	return f.Start < held.End && f.End > held.End
}

// publishedPart is the live part of a fixture that a shift had before the repair.
func (r *Roster) publishedPart(shift roster.Shift, fixture string) (roster.Assignment, bool) {
	if published := r.published[shift.ID]; published.Operator == shift.Operator {
		for _, held := range published.Fixtures {
			if held.ID == fixture && r.isLive(held) {
				return held, true
			}
		}
	}
	return roster.Assignment{}, false
}

// finishes reports whether the shift sees the fixture's end, or did until the fixture last changed.
func (r *Roster) finishes(shift roster.Shift, f roster.Fixture) bool {
	return slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool {
		return held.ID == f.ID && held.Until == 0 && (held.Span == f.Span || !r.isOver(shift) && r.isLive(held))
	})
}

// finisherOf is the shift that sees a fixture's end.
func (t *trial) finisherOf(f roster.Fixture) (roster.Shift, bool) {
	for _, shift := range t.holdersOf(f.ID) {
		if t.finishes(shift, f) {
			return shift, true
		}
	}
	return roster.Shift{}, false
}

func (t *trial) isFinished(f roster.Fixture) bool {
	_, finished := t.finisherOf(f)
	return finished
}

// split parts a shift's fixtures into history, and the parts that are still to be fitted, with the times that the
// facts now give them. What the operator can no longer watch is in neither, but for what they have seen of it.
func (t *trial) split(shift roster.Shift) (history, live []roster.Assignment) {
	live = make([]roster.Assignment, 0, len(shift.Fixtures))
	for _, held := range shift.Fixtures {
		if !t.isLive(held) {
			history = append(history, held)
			continue
		}
		f, known := t.Facts.Fixtures[held.ID]
		if !known {
			continue
		}
		part, ok := t.partAsItNowIs(shift, held, f)
		twice := slices.ContainsFunc(live, func(other roster.Assignment) bool { return other.ID == f.ID })
		switch {
		case !ok || twice:
		case f.End <= t.Now && !t.runsOn(held):
			history = append(history, part) // it ended early
		case t.mayWatch(shift.Operator, f):
			live = append(live, part)
		default:
			history = append(history, watchedUntil(part, min(t.Now, held.End))...)
		}
	}
	return history, live
}

// partAsItNowIs is what a shift should watch of a fixture whose times may have changed.
// It never says that somebody watched a minute before they were meant to. It reports false where nothing is left.
func (t *trial) partAsItNowIs(shift roster.Shift, held roster.Assignment, f roster.Fixture) (roster.Assignment, bool) {
	part := f.Assignment()
	if held.Bare() {
		held.Span = f.Span
	}
	if held.Span == f.Span && (f.Start <= t.Now || held.Until == 0 && !f.Mandatory) {
		part.From = held.From
		part.Until = held.Until
		return part, part.Watched().Length() > 0 && f.Covers(part.Watched())
	}
	if f.Start >= t.Now {
		// It has not begun after all, so it is whole, and goes to whoever was to see its end.
		return part, held.Until == 0 || !t.isFinished(f)
	}
	from := held.Watched().Start
	if held.From == 0 && from >= t.Now {
		from = min(from, max(t.Now, shift.Start))
	}
	if from > f.Start {
		part.From = from
	}
	if held.Until < f.End {
		part.Until = held.Until
	}
	return part, part.Watched().Length() > 0
}

// watchedUntil is the part cut short at a minute, or nothing where none of it lies before.
func watchedUntil(part roster.Assignment, until roster.Minute) []roster.Assignment {
	switch watched := part.Watched(); {
	case until <= watched.Start:
		return nil
	case until < watched.End:
		part.Until = until
	}
	return []roster.Assignment{part}
}

func watchedFrom(f roster.Fixture, from roster.Minute) roster.Assignment {
	part := f.Assignment()
	if from > f.Start {
		part.From = from
	}
	return part
}

// restOf is what is left of a fixture from a minute on, and after the parts that shifts have of it.
func (t *trial) restOf(f roster.Fixture, from roster.Minute) (roster.Assignment, bool) {
	for _, shift := range t.holdersOf(f.ID) {
		for _, held := range shift.Fixtures {
			if held.ID == f.ID {
				from = max(from, held.Until)
			}
		}
	}
	return watchedFrom(f, from), from < f.End
}

// wasLeftUnfinished reports whether somebody has watched a running fixture, and could not go on.
func (t *trial) wasLeftUnfinished(f roster.Fixture) bool {
	return slices.ContainsFunc(t.holdersOf(f.ID), func(shift roster.Shift) bool {
		return slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool {
			return held.ID == f.ID && held.Until > f.Start
		})
	})
}

// joinedUp makes one part of a part and the shift's own earlier one that reaches it, which it takes out of the shift.
func joinedUp(shift roster.Shift, part roster.Assignment) (roster.Shift, roster.Assignment) {
	at := slices.IndexFunc(shift.Fixtures, func(held roster.Assignment) bool {
		return held.ID == part.ID && held.Until >= part.Watched().Start && held.Watched().Start < part.End
	})
	if at < 0 {
		return shift, part
	}
	part.From = min(part.Watched().Start, shift.Fixtures[at].Watched().Start)
	if part.From <= part.Start {
		part.From = 0
	}
	shift.Fixtures = slices.Delete(slices.Clone(shift.Fixtures), at, at+1)
	return shift, part
}

func hasPart(parts []roster.Assignment, fixture string) bool {
	return slices.ContainsFunc(parts, func(part roster.Assignment) bool { return part.ID == fixture })
}
