package roster

import (
	"cmp"
	"encoding/json"
	"slices"
)

// Plan is a plan file.
type Plan struct {
	Shifts []Shift `json:"shifts"`
	Score  Score   `json:"score"`
	Unmet  []Unmet `json:"unmet,omitempty"`
}

// Shift is one operator's work in one availability, whose id it has.
type Shift struct {
	ID       string `json:"id"`
	Operator string `json:"operator"`
	Span
	Breaks   []Span       `json:"breaks"`
	Fixtures []Assignment `json:"fixtures"`
}

// Assignment is a fixture as a shift shows it. One that was read as a bare id has nothing but its ID.
type Assignment struct {
	ID    string `json:"id"`
	Group string `json:"group"`
	Span
}

// Assignment is f as a shift shows it.
func (f Fixture) Assignment() Assignment { return Assignment{ID: f.ID, Group: f.Group, Span: f.Span} }

// Bare reports whether only the id is known.
func (a Assignment) Bare() bool { return a.Span == Span{} }

// MarshalJSON writes a bare assignment as its id.
func (a Assignment) MarshalJSON() ([]byte, error) {
	if a.Bare() {
		return json.Marshal(a.ID)
	}
	type whole Assignment
	return json.Marshal(whole(a))
}

// UnmarshalJSON reads an id or an object.
func (a *Assignment) UnmarshalJSON(data []byte) error {
	*a = Assignment{}
	if len(data) > 0 && data[0] == '"' {
		return json.Unmarshal(data, &a.ID)
	}
	type whole Assignment
	return json.Unmarshal(data, (*whole)(a))
}

// Clone returns a copy that shares no memory with s, in the form in which shifts are
// published: breaks and fixtures in order of time, and neither list nil.
func (s Shift) Clone() Shift {
	s.Breaks = append([]Span{}, s.Breaks...)
	s.Fixtures = append([]Assignment{}, s.Fixtures...)
	slices.SortFunc(s.Breaks, compareSpans)
	slices.SortFunc(s.Fixtures, func(a, b Assignment) int {
		return cmp.Or(compareSpans(a.Span, b.Span), cmp.Compare(a.ID, b.ID))
	})
	return s
}

// Equal reports whether two shifts are the same, down to the order of their breaks and fixtures.
func (s Shift) Equal(other Shift) bool {
	return s.ID == other.ID && s.Operator == other.Operator && s.Span == other.Span &&
		slices.Equal(s.Breaks, other.Breaks) && slices.Equal(s.Fixtures, other.Fixtures)
}

// Holds reports whether the fixture with this id is in the shift.
func (s Shift) Holds(fixture string) bool {
	return slices.ContainsFunc(s.Fixtures, func(a Assignment) bool { return a.ID == fixture })
}

// BreakMinutes is the length of all the shift's breaks.
func (s Shift) BreakMinutes() Minutes {
	var total Minutes
	for _, part := range s.Breaks {
		total += part.Length()
	}
	return total
}

// SortShifts orders shifts by start, then id.
func SortShifts(shifts []Shift) {
	slices.SortFunc(shifts, func(a, b Shift) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.ID, b.ID))
	})
}

// Resolve returns copies of the shifts in which each bare id that p knows has its group and times.
func (p *Problem) Resolve(shifts []Shift) []Shift {
	resolved := make([]Shift, len(shifts))
	for i, shift := range shifts {
		shift.Fixtures = slices.Clone(shift.Fixtures)
		for j, held := range shift.Fixtures {
			if fixture, ok := p.Fixtures[held.ID]; ok && held.Bare() {
				shift.Fixtures[j] = fixture.Assignment()
			}
		}
		resolved[i] = shift.Clone()
	}
	return resolved
}

func compareSpans(a, b Span) int {
	return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End))
}
