package solver

import "github.com/rosterd/rosterd/solver/internal/pack"

// irregular reports whether more than its availability decides where the slot's shift may lie, and how long it lasts.
func (s *slot) irregular() bool { return s.weekly() || len(s.bounds.Away) > 0 }

// startChoice says how a bid looks for another start.
type startChoice struct {
	moveChance int // in percent
	// Of so many draws, it takes the start that it regrets least. With one draw it needs no regrets.
	draws   int
	regrets *regrets
}

// regrets are how far a slot's packings have lately fallen short of its best, by their start's quarter of an hour.
type regrets [96]points

func (r *regrets) at(start int32) *points { return &r[uint32(start)/15%uint32(len(r))] }

func (r *regrets) note(start int32, shortfall points) { *r.at(start) = (*r.at(start) + shortfall) / 2 }

// someFrame tries again where the rules allow few starts.
func (b *bidder) someFrame(s slotID, choice startChoice) pack.Frame {
	frame := b.frame(s, choice)
	for tries := 1; tries < frameTries && frame.Length() == 0 && b.slots[s].irregular(); tries++ {
		frame = b.frame(s, choice)
	}
	return frame
}

// frame is the time in which a slot is packed: from its present start or another, for as long as the rules allow.
// It is empty where no shift could start there. It only guides the packing, so a miss costs quality, not legality.
func (b *bidder) frame(s slotID, choice startChoice) pack.Frame {
	sl, c := &b.slots[s], &b.claims[s]
	room := span{Start: sl.bounds.FirstStart, End: sl.bounds.LastEnd}
	if b.percent(restChance) {
		room = b.clearOfRest(s, room)
	}
	start := c.start
	if !c.anchored {
		start = b.drawStart(s, room, choice)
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
func (b *bidder) drawStart(s slotID, room span, choice startChoice) int32 {
	sl, c := &b.slots[s], &b.claims[s]
	start := c.start
	if len(c.fixtures) == 0 || b.percent(choice.moveChance) {
		latest := max(room.Start, room.End-sl.rules.MaxShift) + lateStart
		if sl.irregular() && b.percent(shortChance) {
			latest = max(latest, room.End-sl.rules.MinShift)
		}
		first, end := sl.byStart.starting(room.Start, latest)
		for draw := 0; draw < choice.draws && first < end; draw++ {
			drawn := b.rounds[sl.candidates[first+int32(b.below(int(end-first)))].round].Start
			if draw == 0 || *choice.regrets.at(drawn) < *choice.regrets.at(start) {
				start = drawn
			}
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
