package repair

import (
	"maps"

	"github.com/rosterd/rosterd/roster"
)

// TryPin is what a new pin would change in a roster that is legal and whose other pins have been tried.
// It runs the steps of Repair, at the cost of the shifts that it touches. It reports false where
// the pin would stay unmet, and gives no change where it is met already.
func (r *Roster) TryPin(pin roster.Pin) ([]roster.Change, bool) {
	pinned := *r
	facts := *r.Facts
	facts.Pins = map[string]roster.Pin{}
	maps.Copy(facts.Pins, r.Facts.Pins)
	facts.Pins[pin.ID] = pin
	pinned.Facts = &facts
	pinned.NewPins = map[string]bool{pin.ID: true}

	t := pinned.newTrial()
	f := facts.Fixtures[pin.ID]
	if part, wanted := t.unmetPin(pin.ID); wanted {
		best, ok := t.bestWayToPin(part, pin.Operator)
		if !ok || best.value.compareCover(t.value) <= 0 {
			return nil, false
		}
		t.adopt(best)
		t.meetPins()
		t.placeDisplaced()
		t.trimHours()
	}
	finisher, finished := t.finisherOf(f)
	return t.changes(), finished && finisher.Operator == pin.Operator
}
