package repair

import (
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// maxFits bounds the rearranging of shifts for gain in one repair. Past it only spare capacity is used.
// A sick call needs some hundreds, so it is reached only where an event strikes most shifts at once.
const maxFits = 4000

// trial is the roster with some changes. It holds only what differs from its
// parent, so that a change can be tried at the cost of the shifts that it touches.
type trial struct {
	*run
	parent *trial
	value  value

	changed   map[string]entry
	displaced map[string]displacement
	// gained and created add to Roster.holders and Roster.byOperator.
	gained  map[string][]string
	created []string
}

// run is what the trials of one repair share.
type run struct {
	*Roster
	fitsLeft int
	// broken holds the ids of the shifts that are still to be mended.
	broken map[string]bool
}

// entry is what has become of one shift.
type entry struct {
	shift   roster.Shift
	removed bool
	cause   Cause
	// frame is set for a shift that an event or a pin has struck: it is how far that shift may change.
	frame *shiftfit.Frame
	// regained says that it has got back hours that an event took.
	regained bool
}

// displacement is a fixture that a shift had to give up.
type displacement struct {
	cause Cause
	// shift is the id of the shift that had it, and part what that would have watched.
	shift string
	part  roster.Assignment
	// mayJoinLate says that an overrun or time away displaced it.
	mayJoinLate bool
}

func (r *Roster) newTrial() *trial { return &trial{run: &run{Roster: r, fitsLeft: maxFits}} }

func (t *trial) fork() *trial { return &trial{run: t.run, parent: t, value: t.value} }

// adopt makes a child's changes t's own.
func (t *trial) adopt(child *trial) {
	t.value = child.value
	for id, e := range child.changed {
		put(&t.changed, id, e)
	}
	for id, d := range child.displaced {
		put(&t.displaced, id, d)
	}
	for id, shifts := range child.gained {
		put(&t.gained, id, slices.Concat(t.gained[id], shifts))
	}
	t.created = append(t.created, child.created...)
}

// put makes the map on first use, since most trials fail before they change anything.
func put[V any](byID *map[string]V, id string, v V) {
	if *byID == nil {
		*byID = map[string]V{}
	}
	(*byID)[id] = v
}

func (t *trial) entry(id string) entry {
	for at := t; at != nil; at = at.parent {
		if e, ok := at.changed[id]; ok {
			return e
		}
	}
	shift, ok := t.published[id]
	return entry{shift: shift, removed: !ok}
}

func (t *trial) shift(id string) (roster.Shift, bool) {
	e := t.entry(id)
	return e.shift, !e.removed
}

func (t *trial) displacement(fixture string) (displacement, bool) {
	for at := t; at != nil; at = at.parent {
		if d, ok := at.displaced[fixture]; ok {
			return d, true
		}
	}
	return displacement{}, false
}

func (t *trial) displacedIDs() []string {
	ids := map[string]displacement{}
	for at := t; at != nil; at = at.parent {
		maps.Copy(ids, at.displaced)
	}
	return sortedIDs(ids)
}

// withCreated adds the ids of the shifts that this repair has made.
func (t *trial) withCreated(ids []string) []string {
	for at := t; at != nil; at = at.parent {
		if len(at.created) > 0 {
			ids = slices.Concat(ids, at.created)
		}
	}
	return ids
}

// shiftsOf lists an operator's shifts in order of time, completed ones too.
func (t *trial) shiftsOf(operator string) []roster.Shift {
	ids := t.withCreated(t.byOperator[operator])
	shifts := make([]roster.Shift, 0, len(ids))
	for _, id := range ids {
		if shift, ok := t.shift(id); ok && shift.Operator == operator {
			shifts = append(shifts, shift)
		}
	}
	roster.SortShifts(shifts)
	return slices.CompactFunc(shifts, func(a, b roster.Shift) bool { return a.ID == b.ID })
}

// holdersOf lists the shifts that have some part of a fixture.
func (t *trial) holdersOf(fixture string) []roster.Shift {
	ids := slices.Clone(t.holders[fixture])
	for at := t; at != nil; at = at.parent {
		ids = append(ids, at.gained[fixture]...)
	}
	slices.Sort(ids)
	var shifts []roster.Shift
	for _, id := range slices.Compact(ids) {
		if shift, ok := t.shift(id); ok && shift.Holds(fixture) {
			shifts = append(shifts, shift)
		}
	}
	return shifts
}

func (t *trial) changedIDs() []string {
	var ids []string
	for at := t; at != nil; at = at.parent {
		ids = slices.AppendSeq(ids, maps.Keys(at.changed))
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// changes lists the shifts that differ from the published ones, in order of id.
func (t *trial) changes() []roster.Change {
	var changes []roster.Change
	for _, id := range t.changedIDs() {
		e := t.entry(id)
		change := roster.Change{Reason: e.cause.Reason}
		if before, published := t.published[id]; published {
			change.Before = &before
		}
		if !e.removed {
			change.After = &e.shift
		}
		both := change.Before != nil && change.After != nil
		if change.Before != change.After && (!both || !change.Before.Equal(e.shift)) {
			changes = append(changes, change)
		}
	}
	return changes
}

func (t *trial) allShifts() map[string]roster.Shift {
	shifts := maps.Clone(t.published)
	for _, id := range t.changedIDs() {
		if shift, ok := t.shift(id); ok {
			shifts[id] = shift
		} else {
			delete(shifts, id)
		}
	}
	return shifts
}

func (t *trial) check() []roster.Violation {
	shifts := slices.Collect(maps.Values(t.allShifts()))
	roster.SortShifts(shifts)
	return t.Facts.CheckAt(shifts, t.Now)
}

// set puts a shift in the place of the one with its id. It returns the ids of the fixtures that this displaces.
func (t *trial) set(shift roster.Shift, why Cause, mayJoinLate bool) []string {
	e := t.entry(shift.ID)
	e.shift = shift.Clone()
	e.removed = false
	return t.record(shift.ID, e, why, mayJoinLate)
}

func (t *trial) remove(id string, why Cause) []string {
	return t.record(id, entry{removed: true, cause: t.entry(id).cause}, why, false)
}

// markStruck lets a shift change within a frame for the rest of this repair.
func (t *trial) markStruck(id string, frame shiftfit.Frame) {
	e := t.entry(id)
	e.frame = &frame
	put(&t.changed, id, e)
}

func (t *trial) record(id string, e entry, why Cause, mayJoinLate bool) []string {
	old := t.entry(id)
	if old.removed == e.removed && old.shift.Equal(e.shift) {
		return nil
	}
	if e.cause.Reason != roster.ReasonPinned {
		e.cause.Reason = why.Reason
	}
	e.cause.Facts = slices.Concat(e.cause.Facts, why.Facts)
	put(&t.changed, id, e)
	t.value = t.value.plus(t.valueOf(id, e), 1).plus(t.valueOf(id, old), -1)

	if old.removed {
		t.created = append(t.created, id)
	}
	for _, held := range e.shift.Fixtures {
		if !old.shift.Holds(held.ID) {
			put(&t.gained, held.ID, slices.Concat(t.gained[held.ID], []string{id}))
		}
	}
	return t.noteDisplaced(old.shift, e.shift, why, mayJoinLate)
}

// noteDisplaced keeps the first displacement of a fixture, which names the shift that it was published in.
func (t *trial) noteDisplaced(before, after roster.Shift, why Cause, mayJoinLate bool) []string {
	var ids []string
	goesOn := !t.isOver(after)
	for _, held := range before.Fixtures {
		if goesOn && slices.Contains(after.Fixtures, held) {
			continue // most stay, and need not be looked up
		}
		f, known := t.Facts.Fixtures[held.ID]
		if !known || held.Until != 0 || !t.isLive(held) || t.finishes(after, f) {
			continue
		}
		ids = append(ids, held.ID)
		if _, noted := t.displacement(held.ID); !noted {
			part, _ := t.partAsItNowIs(before, held, f)
			put(&t.displaced, held.ID, displacement{why, before.ID, part, mayJoinLate})
		}
	}
	return ids
}
