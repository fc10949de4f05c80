package solver

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// concerned lists the slots whose change from the starting plan follows from what the request is concerned with.
//
// The larger the roster, the more gains a search finds by chance in the same hours. To take them would tell people of
// changes that have nothing to do with the news, and more of them the larger the desk is.
func (s *search) concerned(start *plan) []slotID {
	var found []slotID
	isFound := make([]bool, len(s.slots))
	note := func(id slotID) {
		if id != noSlot && !isFound[id] && !start.shifts[id].equal(&s.best.shifts[id]) {
			isFound[id] = true
			found = append(found, id)
		}
	}
	for _, id := range s.movable {
		if s.isDirectlyConcerned(start, id) {
			note(id)
		}
	}
	// A change brings with it those that it trades fixtures with, and those that the rules across shifts tie it to.
	for next := 0; next < len(found); next++ {
		id := found[next]
		for _, f := range start.shifts[id].held {
			note(s.best.holder[f])
		}
		for _, f := range s.best.shifts[id].held {
			note(start.holder[f])
		}
		for _, sibling := range s.slots[id].siblings {
			note(sibling)
		}
	}
	return found
}

// isDirectlyConcerned is also true of a shift that gains or loses a pinned or mandatory fixture, which must not wait.
func (s *search) isDirectlyConcerned(start *plan, id slotID) bool {
	req, shift := s.request, s.slots[id].id
	operator := roster.Key{Kind: roster.KindOperator, ID: req.Problem.Availabilities[shift].Operator}
	movedForCause := func(f fixtureID) bool {
		fixture := roster.Key{Kind: roster.KindFixture, ID: s.ids[f]}
		return start.holder[f] != s.best.holder[f] && (req.Concerns[fixture] || s.fixtures[f].required())
	}
	return req.Concerns[operator] || req.Stability.Changed[shift] ||
		slices.ContainsFunc(start.shifts[id].held, movedForCause) ||
		slices.ContainsFunc(s.best.shifts[id].held, movedForCause)
}
