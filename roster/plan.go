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

// Shift is one operator's work. It has the id of the availability in which it was planned to start.
type Shift struct {
	ID       string `json:"id"`
	Operator string `json:"operator"`
	Span
	Breaks   []Span       `json:"breaks"`
	Fixtures []Assignment `json:"fixtures"`
	// Away is time inside the shift in which the operator is not available. Like a break, it is unpaid.
	Away []Span `json:"away,omitempty"`
}

// Assignment is a fixture as a shift shows it. One that was read as a bare id has no group and no times.
type Assignment struct {
	ID    string `json:"id"`
	Group string `json:"group"`
	// Span is the whole fixture's, even where it is watched in part.
	Span
	// From is not 0 where the fixture is taken over or joined late, and Until where it is left before its end.
	From  Minute `json:"from,omitempty"`
	Until Minute `json:"until,omitempty"`
}

// Assignment is f as a shift shows it.
func (f Fixture) Assignment() Assignment { return Assignment{ID: f.ID, Group: f.Group, Span: f.Span} }

// Bare reports whether the group and the times are left out.
func (a Assignment) Bare() bool { return a.Span == Span{} }

// Watched is the part of the fixture that the shift watches.
func (a Assignment) Watched() Span { return Span{cmp.Or(a.From, a.Start), cmp.Or(a.Until, a.End)} }

// partOf is Watched for the fixture as the facts have it.
func (a Assignment) partOf(f Fixture) Span {
	a.Span = f.Span
	return a.Watched()
}

// MarshalJSON writes a bare assignment as its id, where that says it all.
func (a Assignment) MarshalJSON() ([]byte, error) {
	type whole Assignment
	switch {
	case !a.Bare():
		return json.Marshal(whole(a))
	case a.From == 0 && a.Until == 0:
		return json.Marshal(a.ID)
	}
	return json.Marshal(struct {
		ID    string `json:"id"`
		From  Minute `json:"from,omitempty"`
		Until Minute `json:"until,omitempty"`
	}{a.ID, a.From, a.Until})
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

// Clone returns a copy that shares no memory with s, in the form in which shifts are published:
// every list in order of time, neither Breaks nor Fixtures nil, and Away nil where there is none.
func (s Shift) Clone() Shift {
	s.Breaks = append([]Span{}, s.Breaks...)
	s.Away = append([]Span(nil), s.Away...)
	s.Fixtures = append([]Assignment{}, s.Fixtures...)
	slices.SortFunc(s.Breaks, compareSpans)
	slices.SortFunc(s.Away, compareSpans)
	slices.SortFunc(s.Fixtures, func(a, b Assignment) int {
		return cmp.Or(compareSpans(a.Span, b.Span), cmp.Compare(a.ID, b.ID), cmp.Compare(a.From, b.From))
	})
	return s
}

// Equal reports whether two shifts are the same, down to the order of their lists.
func (s Shift) Equal(other Shift) bool {
	return s.ID == other.ID && s.Operator == other.Operator && s.Span == other.Span &&
		slices.Equal(s.Breaks, other.Breaks) && slices.Equal(s.Away, other.Away) &&
		slices.Equal(s.Fixtures, other.Fixtures)
}

// Holds reports whether the fixture with this id is in the shift, whole or in part.
func (s Shift) Holds(fixture string) bool {
	return slices.ContainsFunc(s.Fixtures, func(a Assignment) bool { return a.ID == fixture })
}

// BreakMinutes is the length of all the shift's breaks. Time away is unpaid too: see WorkMinutes.
func (s Shift) BreakMinutes() Minutes { return Spans(s.Breaks).Length() }

// AwayMinutes is the length of all the shift's time away.
func (s Shift) AwayMinutes() Minutes { return Spans(s.Away).Length() }

// Work is the shift less its breaks and its time away.
func (s Shift) Work() Spans { return Spans{s.Span}.Less(Union(slices.Concat(s.Breaks, s.Away))) }

// WorkMinutes is the time that is paid.
func (s Shift) WorkMinutes() Minutes { return s.Work().Length() }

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
				shift.Fixtures[j].Group = fixture.Group
				shift.Fixtures[j].Span = fixture.Span
			}
		}
		resolved[i] = shift.Clone()
	}
	return resolved
}
