package roster

// KindShift is the kind of an AdoptedShift. It is no part of a Problem.
const KindShift Kind = "shift"

// AdoptedShift is one shift of the roster that a team had before it went live. Where its
// ID names no availability, it takes the operator's availability that it overlaps most.
type AdoptedShift struct {
	Shift
	// Plan names the roster that it is part of, and PlanShifts says how many shifts make that whole.
	Plan       string `json:"plan"`
	PlanShifts int    `json:"plan_shifts"`
}

// Key implements Fact.
func (s AdoptedShift) Key() Key { return Key{KindShift, s.ID} }

func readAdoptedShift(r *record) AdoptedShift {
	return AdoptedShift{
		Shift:      readShift(r),
		Plan:       r.id("plan"),
		PlanShifts: r.number("plan_shifts", required, 1, maxRuleValue),
	}
}
