package roster

// Reason says why a shift changed.
type Reason string

// The reasons for a change.
const (
	// ReasonPlanned is a new shift, or one that only gains fixtures that had not been open to planning.
	ReasonPlanned Reason = "planned"
	// ReasonImproved is a change that the search chose for gain.
	ReasonImproved Reason = "improved"
	// ReasonForced is a change that an event left no way around, or the taking over of a fixture that it displaced.
	ReasonForced Reason = "forced"
	// ReasonPinned is a change that a pin asked for.
	ReasonPinned Reason = "pinned"
)

// Change is one shift that differs between two rosters. Before is nil for a new shift, and After for one that goes.
type Change struct {
	Before *Shift `json:"before"`
	After  *Shift `json:"after"`
	Reason Reason `json:"reason"`
	// Events are the ids of the events that forced it.
	Events []string `json:"events"`
}

// Shift is the shift after the change, or before it where it goes.
func (c Change) Shift() Shift {
	if c.After != nil {
		return *c.After
	}
	return *c.Before
}
