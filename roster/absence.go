package roster

// KindAbsence is the kind of an Absence.
const KindAbsence Kind = "absence"

// Absence is a period in which an operator cannot work. It outranks every availability, whenever that was sent.
type Absence struct {
	ID       string `json:"id"`
	Operator string `json:"operator"`
	Span
	// Reason is for the planner's eyes. It goes into no message and no feed.
	Reason string `json:"reason,omitempty"`
}

// Key implements Fact.
func (a Absence) Key() Key { return Key{KindAbsence, a.ID} }

func readAbsence(r *record) Absence {
	return Absence{
		ID:       r.id("id"),
		Operator: r.id("operator"),
		Span:     r.span(Floor, Ceil, maxAbsence),
		Reason:   r.text("reason", optional, maxNameBytes),
	}
}

func (a Absence) withinLimits() error { return a.inRange() }
