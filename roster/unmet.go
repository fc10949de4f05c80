package roster

import (
	"cmp"
	"fmt"
	"slices"
)

// Unmet is a pin or a mandatory fixture that a plan does not honour.
type Unmet struct {
	// Kind is "pin" or "mandatory".
	Kind    string `json:"kind"`
	Fixture string `json:"fixture"`
	// Operator is whom a pin names.
	Operator string `json:"operator,omitempty"`
	Reason   string `json:"reason"`
}

// Unmet lists the pins, then the mandatory fixtures, that the shifts do not honour, each with its reason.
// Fixtures that start outside open could not be planned freely, and their reasons say so.
func (p *Problem) Unmet(shifts []Shift, open Span) []Unmet {
	watcher := map[string]string{}
	for _, shift := range shifts {
		for _, held := range shift.Fixtures {
			// A fixture that was worked and then moved is new work.
			if held.Bare() || held.Span == p.Fixtures[held.ID].Span {
				watcher[held.ID] = shift.Operator
			}
		}
	}
	var unmet []Unmet
	for id, pin := range p.Pins {
		if watcher[id] != pin.Operator {
			unmet = append(unmet, Unmet{Kind: "pin", Fixture: id, Operator: pin.Operator, Reason: p.whyPinIsUnmet(pin)})
		}
	}
	for id, f := range p.Fixtures {
		if f.Mandatory && watcher[id] == "" {
			unmet = append(unmet, Unmet{Kind: "mandatory", Fixture: id, Reason: p.whyUncovered(f, open)})
		}
	}
	slices.SortFunc(unmet, func(a, b Unmet) int {
		return cmp.Or(cmp.Compare(b.Kind, a.Kind), cmp.Compare(a.Fixture, b.Fixture))
	})
	return unmet
}

func (p *Problem) whyPinIsUnmet(pin Pin) string {
	f, known := p.Fixtures[pin.ID]
	if !known {
		return "the fixture is unknown or cancelled"
	}
	operator, known := p.Operators[pin.Operator]
	if !known {
		return "the operator is unknown"
	}
	if _, skilled := operator.Skills[f.Group]; !skilled {
		return fmt.Sprintf("the operator has no skill in %q", f.Group)
	}
	for _, a := range p.Availabilities {
		if a.Operator == pin.Operator && a.Covers(f.Span) {
			return "no legal shift of the operator holds it beside their other pins and what is fixed"
		}
	}
	return "the operator is not available for all of it"
}

func (p *Problem) whyUncovered(f Fixture, open Span) string {
	for _, a := range p.Availabilities {
		if !a.Covers(f.Span) {
			continue
		}
		if _, skilled := p.Operators[a.Operator].Skills[f.Group]; !skilled {
			continue
		}
		if !open.Has(f.Start) {
			return "it starts in frozen time, and no shift has the spare capacity"
		}
		return "no legal shift was found that holds it beside the pins and other mandatory fixtures"
	}
	return fmt.Sprintf("nobody with a skill in %q is available for all of it", f.Group)
}
