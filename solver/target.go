package solver

import (
	"cmp"
	"slices"
)

// target is a slot, and the part of its time in which moves begin.
type target struct {
	slot slotID
	span
	first, end int32 // its candidates there
}

// targets lists, in order of time, the slots for which where gives some time.
func (s *search) targets(where func(*slot) span) []target {
	var found []target
	for _, id := range s.movable {
		sl := &s.slots[id]
		t := target{slot: id, span: where(sl)}
		if !t.Overlaps(sl.available) {
			continue
		}
		t.span = span{Start: max(t.Start, sl.available.Start), End: min(t.End, sl.available.End)}
		t.first, t.end = sl.byStart.starting(t.Start, t.End)
		found = append(found, t)
	}
	slices.SortStableFunc(found, func(a, b target) int {
		return cmp.Compare(a.Start+a.Length()/2, b.Start+b.Length()/2)
	})
	return found
}

func everywhere(sl *slot) span { return sl.available }

// focusLead is how long before a span in focus a fixture may start and still be near it.
const focusLead = 60

func (s *search) inFocus(sl *slot) span {
	near := span{Start: never}
	for _, changed := range s.focus {
		if changed.Overlaps(sl.available) {
			near = span{Start: min(near.Start, changed.Start-focusLead), End: max(near.End, changed.End)}
		}
	}
	return near
}

// unpublished is where change is free: slots that nobody has been told of, and the time after the last published
// fixture.
func (s *search) unpublished() func(*slot) span {
	var frontier int32
	for i := range s.fixtures {
		if f := &s.fixtures[i]; f.published != noSlot {
			frontier = f.Start + 1
		}
	}
	return func(sl *slot) span {
		if sl.published == nil {
			return sl.available
		}
		return span{Start: frontier, End: never}
	}
}

func slotsOf(targets []target) []slotID {
	slots := make([]slotID, len(targets))
	for i, t := range targets {
		slots[i] = t.slot
	}
	return slots
}

// arcOf is one thread's part of the targets, counted round from an offset. Where they are few, each thread takes all.
func arcOf(targets []target, offset, threads, thread int) []target {
	if len(targets) < leastShared*threads {
		return targets
	}
	from, to := thread*len(targets)/threads, (thread+1)*len(targets)/threads
	return arcFrom(targets, offset+from, to-from)
}

// arcFrom is so many targets in a row, which go on from the first after the last.
func arcFrom(targets []target, from, count int) []target {
	from %= len(targets)
	if from+count <= len(targets) {
		return targets[from : from+count]
	}
	return slices.Concat(targets[from:], targets[:from+count-len(targets)])
}
