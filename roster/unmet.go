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

// Unmet lists the pins, then the mandatory fixtures, that the shifts do not honour. A fixture is honoured
// by the shift that sees its end, and one that is called off needs nobody. Each reason says only what the
// facts alone show, and that a fixture which starts outside open could not be planned freely.
func (p *Problem) Unmet(shifts []Shift, open Span) []Unmet {
	watcher := map[string]string{}
	for _, shift := range shifts {
		for _, held := range shift.Fixtures {
			// A fixture that was worked and then moved is new work.
			if held.Until == 0 && (held.Bare() || held.Span == p.Fixtures[held.ID].Span) {
				watcher[held.ID] = shift.Operator
			}
		}
	}
	why := unmetReasons{facts: p, presences: p.Presences(), exclusions: p.ExclusionsByFixture()}
	var unmet []Unmet
	for id, pin := range p.Pins {
		if watcher[id] != pin.Operator && !why.exclusions.Bar(p.Fixtures[id], "") {
			unmet = append(unmet, Unmet{Kind: "pin", Fixture: id, Operator: pin.Operator, Reason: why.ofPin(pin)})
		}
	}
	for id, f := range p.Fixtures {
		if f.Mandatory && watcher[id] == "" && !why.exclusions.Bar(f, "") {
			unmet = append(unmet, Unmet{Kind: "mandatory", Fixture: id, Reason: why.ofMandatory(f, open)})
		}
	}
	slices.SortFunc(unmet, func(a, b Unmet) int {
		return cmp.Or(cmp.Compare(b.Kind, a.Kind), cmp.Compare(a.Fixture, b.Fixture))
	})
	return unmet
}

type unmetReasons struct {
	facts      *Problem
	presences  map[string]Presence
	exclusions Exclusions
}

func (u unmetReasons) ofPin(pin Pin) string {
	f, known := u.facts.Fixtures[pin.ID]
	if !known {
		return "the fixture is unknown or cancelled"
	}
	operator, known := u.facts.Operators[pin.Operator]
	_, skilled := operator.Skills[f.Group]
	switch {
	case !known:
		return "the operator is unknown"
	case !skilled:
		return fmt.Sprintf("the operator has no skill in %q", f.Group)
	case u.exclusions.Bar(f, pin.Operator):
		return "the operator is kept off it"
	case !u.presences[pin.Operator].Present.Covers(f.Span):
		return "the operator is not available for all of it"
	}
	return "no legal shift of the operator was found that holds it"
}

func (u unmetReasons) ofMandatory(f Fixture, open Span) string {
	for id, operator := range u.facts.Operators {
		_, skilled := operator.Skills[f.Group]
		if !skilled || !u.presences[id].Present.Covers(f.Span) {
			continue
		}
		if !open.Has(f.Start) {
			return "it starts in frozen time, and no shift has the spare capacity"
		}
		return "no legal shift was found that holds it"
	}
	return fmt.Sprintf("nobody with a skill in %q is available for all of it", f.Group)
}
