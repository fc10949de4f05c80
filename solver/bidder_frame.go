package solver

import "github.com/rosterd/rosterd/solver/internal/pack"

// irregular reports whether more than its availability decides where the slot's shift may lie, and how long it lasts.
func (s *slot) irregular() bool { return s.weekly() || len(s.bounds.Away) > 0 }

// frame is the time in which a slot is packed: from its present start or another, for as long as the rules allow.
// It is empty where no shift could start there. It only guides the packing, so a miss costs quality, not legality.
func (b *bidder) frame(s slotID) pack.Frame {
	sl, c := &b.slots[s], &b.claims[s]
	room := span{Start: sl.bounds.FirstStart, End: sl.bounds.LastEnd}
	if b.percent(restChance) {
		room = b.clearOfRest(s, room)
	}
	start := c.start
	if !c.anchored {
		start = b.drawStart(s, room)
	}
	frame := pack.Frame{
		Span:      span{Start: start, End: min(room.End, start+pack.Longest(&sl.rules))},
		From:      max(start, c.from),
		Rules:     &sl.rules,
		Rested:    c.rested,
		MaxGroups: sl.maxGroups,
	}
	frame.End = sl.endForAway(frame.Span)
	if sl.weekly() {
		frame.End = min(frame.End, b.endInRoom(s, start))
		frame.MinuteCost = int64(max(0, b.costOfMinute(s, start)))
	}
	if frame.Length() < sl.rules.MinShift {
		frame.End = start
	}
	return frame
}

// clearOfRest is the part of the room that cuts into no rest around the operator's other shifts.
func (b *bidder) clearOfRest(s slotID, room span) span {
	sl := &b.slots[s]
	for _, other := range sl.siblings {
		switch near := b.extents[other]; {
		case near.Length() <= 0 || b.claims[other].off:
		case near.Start < max(b.claims[s].start, room.Start):
			room.Start = max(room.Start, near.End+sl.rest)
		default:
			room.End = min(room.End, near.Start-b.slots[other].rest)
		}
	}
	return room
}

// drawStart keeps the claim's start, or tries that of some fixture.
func (b *bidder) drawStart(s slotID, room span) int32 {
	sl, c := &b.slots[s], &b.claims[s]
	start := c.start
	if len(c.fixtures) == 0 || b.percent(moveChance) {
		latest := max(room.Start, room.End-sl.rules.MaxShift) + lateStart
		if sl.irregular() && b.percent(shortChance) {
			latest = max(latest, room.End-sl.rules.MinShift)
		}
		if first, end := sl.byStart.starting(room.Start, latest); first < end {
			drawn := &sl.candidates[first+int32(b.below(int(end-first)))]
			start = b.rounds[drawn.round].Start
		}
	}
	return max(room.Start, min(start, sl.bounds.LastStart, room.End-sl.rules.MinShift))
}

// endForAway cuts the hours short of the time away that would be too much for one shift.
func (s *slot) endForAway(hours span) int32 {
	var total int32
	for _, away := range s.bounds.Away {
		if !away.Overlaps(hours) {
			continue
		}
		total += away.Length()
		if total > s.bounds.MaxAway || away.End >= hours.End {
			return max(hours.Start, away.Start)
		}
	}
	return hours.End
}
