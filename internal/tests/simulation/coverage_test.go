package simulation

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

var errUncovered = errors.New("too little was covered or paid")

// The least share of a plain rota's priority, and of its pay, that any one run must reach.
const (
	coverageFloor = 0.75
	payFloor      = 0.75
)

// yield is what a roster covers and pays.
type yield struct {
	priority int
	pay      roster.Minutes
}

func yieldOf(shifts []roster.Shift, priorities map[string]int) yield {
	var y yield
	for _, shift := range shifts {
		y.pay += shift.WorkMinutes()
		for _, held := range shift.Fixtures {
			if held.Until == 0 {
				y.priority += priorities[held.ID]
			}
		}
	}
	return y
}

// auditCoverage compares what was worked with a rota that needs no search.
func (w *world) auditCoverage(h *history) error {
	priorities := map[string]int{}
	for _, event := range w.script.events() {
		if f, ok := event.Fact.(roster.Fixture); ok {
			priorities[f.ID] = f.Priority
		}
	}
	w.worked = yieldOf(paidShifts(h), priorities)
	w.plain = yieldOf(w.plainRota(), priorities)
	if float64(w.worked.priority) < coverageFloor*float64(w.plain.priority) ||
		float64(w.worked.pay) < payFloor*float64(w.plain.pay) {
		return fmt.Errorf("%w: %+v, where a plain rota has %+v", errUncovered, w.worked, w.plain)
	}
	return nil
}

// plainRota gives each availability the best of a few shortest shifts, each filled with the highest
// priority first. It has the final facts, and leaves out the days that were never open to a replan.
func (w *world) plainRota() []roster.Shift {
	facts := factsOf(w.script.events())
	fixtures := slices.SortedFunc(maps.Values(facts.Fixtures), func(a, b roster.Fixture) int {
		return cmp.Or(cmp.Compare(b.Priority, a.Priority), cmp.Compare(a.ID, b.ID))
	})
	var rota []roster.Shift
	for _, id := range slices.Sorted(maps.Keys(facts.Availabilities)) {
		a := facts.Availabilities[id]
		var best roster.Shift
		most := 0
		for start := a.Start; start+4*hour <= a.End && w.opened.Covers(a.Span); start += 2 * hour {
			shift := roster.Shift{ID: id, Operator: a.Operator, Span: roster.Span{Start: start, End: start + 4*hour}}
			filled, priority := fill(facts, rota, shift, fixtures)
			if priority > most {
				best, most = filled, priority
			}
		}
		if most > 0 {
			rota = append(rota, best)
		}
	}
	return rota
}

func fill(facts *roster.Problem, rota []roster.Shift, shift roster.Shift, from []roster.Fixture) (roster.Shift, int) {
	priority := 0
	for _, f := range from {
		skill, skilled := facts.Operators[shift.Operator].Skills[f.Group]
		if !skilled || !shift.Covers(f.Span) || skill.Penalty(f) >= f.Priority {
			continue
		}
		fuller := shift.Clone()
		fuller.Fixtures = append(fuller.Fixtures, f.Assignment())
		if len(facts.Check(append(slices.Clip(rota), fuller))) == 0 {
			shift = fuller
			priority += f.Priority
		}
	}
	return shift, priority
}
