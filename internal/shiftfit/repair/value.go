package repair

import (
	"cmp"
	"math"

	"github.com/rosterd/rosterd/roster"
)

// value is how good a trial is, beside the published roster. An earlier field outranks all the later ones.
type value struct {
	pins      int
	mandatory int
	// running counts the running fixtures that their watcher sees to the end.
	running int
	// keptPins counts the pins that were met before too, so that no pin is traded for another of more worth.
	keptPins int
	worth    float64
	// The rest count what people are told, and less is better.
	joinedLate    int
	minutesMoved  roster.Minutes
	shiftsChanged int
}

// worthTolerance is above the rounding of sums of worth, and below any difference that a planner means.
const worthTolerance = 1e-6

func (v value) plus(other value, sign int) value {
	v.pins += sign * other.pins
	v.mandatory += sign * other.mandatory
	v.running += sign * other.running
	v.keptPins += sign * other.keptPins
	v.worth += float64(sign) * other.worth
	v.joinedLate += sign * other.joinedLate
	v.minutesMoved += roster.Minutes(sign) * other.minutesMoved
	v.shiftsChanged += sign * other.shiftsChanged
	return v
}

// compareCover looks at what is watched, and not at what people are told.
func (v value) compareCover(other value) int {
	worth := 0
	if math.Abs(v.worth-other.worth) > worthTolerance {
		worth = cmp.Compare(v.worth, other.worth)
	}
	return cmp.Or(
		cmp.Compare(v.pins, other.pins),
		cmp.Compare(v.mandatory, other.mandatory),
		cmp.Compare(v.running, other.running),
		cmp.Compare(v.keptPins, other.keptPins),
		worth,
	)
}

func (v value) betterThan(other value) bool {
	return cmp.Or(
		v.compareCover(other),
		cmp.Compare(other.joinedLate, v.joinedLate),
		cmp.Compare(other.minutesMoved, v.minutesMoved),
		cmp.Compare(other.shiftsChanged, v.shiftsChanged),
	) > 0
}

// valueOf is one shift's share of a trial's value.
func (r *Roster) valueOf(id string, e entry) value {
	var v value
	skills := r.Facts.Operators[e.shift.Operator].Skills
	for _, held := range e.shift.Fixtures {
		if f := r.Facts.Fixtures[held.ID]; held.Until == 0 && held.Span == f.Span {
			v = v.plus(r.valueAt(r.Weights.Worth(f, skills[f.Group]), &e.shift, held, &f), 1)
		}
	}
	published, wasPublished := r.published[id]
	if !e.shift.Equal(published) {
		v.shiftsChanged = 1
	}
	if wasPublished && !e.removed {
		v.minutesMoved = distance(e.shift.Start, published.Start) + distance(e.shift.End, published.End)
	} else {
		v.minutesMoved = e.shift.Length() + published.Length()
	}
	return v
}

// valueOfPart is what it adds that this shift watches a part.
func (r *Roster) valueOfPart(shift roster.Shift, part roster.Assignment) value {
	f := r.Facts.Fixtures[part.ID]
	return r.valueAt(r.worth(shift.Operator, f), &shift, part, &f)
}

// valueAt is valueOfPart for a caller that has looked the fixture up, and knows its worth to the operator.
func (r *Roster) valueAt(worth float64, shift *roster.Shift, part roster.Assignment, f *roster.Fixture) value {
	// Even a fixture of no worth is kept where it can be: dropping it is a change.
	v := value{worth: max(worth, 0) + 1000*worthTolerance}
	if f.Mandatory {
		v.mandatory = 1
	}
	if part.From != 0 {
		v.joinedLate = 1
	}
	if r.isPinned(shift.Operator, f.ID) {
		v.pins = 1
	}
	if v.pins == 0 && f.Start >= r.Now {
		return v
	}
	if held, ok := r.publishedPart(*shift, f.ID); ok {
		v.keptPins = v.pins
		if f.Start < r.Now && held.Watched().Start < r.Now {
			v.running = 1
		}
	}
	return v
}

func distance(a, b roster.Minute) roster.Minutes { return roster.Minutes(max(a-b, b-a)) }
