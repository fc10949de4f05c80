package publish

import (
	"encoding/json"
	"fmt"
	"maps"

	"github.com/rosterd/rosterd/roster"
)

// Fold rebuilds the daemon's roster from its messages. The zero Fold is ready
// to read a topic from its start. It can be saved and loaded as JSON.
type Fold struct {
	state foldState
}

type foldState struct {
	Revision  int64            `json:"revision"`
	Part      int              `json:"part,omitempty"`
	Sequences map[string]int64 `json:"sequences"`
	// Shifts is by operator first, because two operators' messages come in any order.
	Shifts map[string]map[string]roster.Shift `json:"shifts"`
}

// GapError says that messages for an operator are missing.
type GapError struct {
	Operator  string
	Want, Got int64
}

func (e *GapError) Error() string {
	return fmt.Sprintf("operator %q: got sequence %d, but %d comes next", e.Operator, e.Got, e.Want)
}

// Apply folds in one message, and reports whether it was new. A repeat, or a type that this
// release does not know, changes nothing. Nor does a message after a gap, which gives a *GapError.
func (f *Fold) Apply(m Message) (bool, error) {
	if plan := m.PlanPublished; plan != nil {
		fresh := plan.Revision > f.state.Revision || plan.Revision == f.state.Revision && plan.Part > f.state.Part
		if fresh {
			f.state.Revision, f.state.Part = plan.Revision, plan.Part
		}
		return fresh, nil
	}
	operator, sequence, ok := m.Sequence()
	next := f.state.Sequences[operator] + 1
	if !ok || sequence < next {
		return false, nil
	}
	if sequence > next {
		return false, &GapError{Operator: operator, Want: next, Got: sequence}
	}
	shifts := f.shiftsOf(operator)
	f.state.Sequences[operator] = sequence
	if m.ShiftCompleted != nil {
		delete(shifts, m.ShiftCompleted.Shift.ID)
		return true, nil
	}
	for _, change := range m.RosterChanged.Changes {
		if change.After == nil {
			delete(shifts, change.Before.ID)
		} else {
			shifts[change.After.ID] = change.After.Clone()
		}
	}
	return true, nil
}

func (f *Fold) shiftsOf(operator string) map[string]roster.Shift {
	if f.state.Sequences == nil {
		f.state.Sequences = map[string]int64{}
	}
	if f.state.Shifts == nil {
		f.state.Shifts = map[string]map[string]roster.Shift{}
	}
	if f.state.Shifts[operator] == nil {
		f.state.Shifts[operator] = map[string]roster.Shift{}
	}
	return f.state.Shifts[operator]
}

// Roster lists the shifts that are published and not yet completed, in order of start.
func (f *Fold) Roster() []roster.Shift {
	shifts := []roster.Shift{}
	for _, own := range f.state.Shifts {
		for shift := range maps.Values(own) {
			shifts = append(shifts, shift.Clone())
		}
	}
	roster.SortShifts(shifts)
	return shifts
}

// Revision is that of the latest plan.published. On a topic with several
// partitions, that message can arrive before some of its revision's changes.
func (f *Fold) Revision() int64 { return f.state.Revision }

// MarshalJSON saves the fold.
func (f Fold) MarshalJSON() ([]byte, error) { return json.Marshal(f.state) }

// UnmarshalJSON loads what MarshalJSON saved.
func (f *Fold) UnmarshalJSON(data []byte) error {
	f.state = foldState{}
	return json.Unmarshal(data, &f.state)
}
