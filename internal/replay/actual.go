package replay

import (
	"fmt"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/replay/report"
	"github.com/rosterd/rosterd/roster"
)

// actual scores and checks the roster that was really worked.
func (r *run) actual(shifts []roster.Shift) (*report.Column, error) {
	w := r.log.final.asWorked(shifts, r.Ours.Settings.Horizon.Location)
	shifts = w.facts.Resolve(shifts)
	column := &report.Column{Name: nameActual, About: "The roster that was really worked."}
	column.Violations = violations(w.facts, shifts, w.cutShort)
	return column, r.scorePlan(column, w.facts, w.cancelled, shifts)
}

// worked is the facts by which a roster that was worked is judged.
type worked struct {
	log   *finalFacts
	facts *roster.Problem
	// cancelled names the fixtures that went once they had begun.
	cancelled map[string]bool
	// cutShort names the shifts whose operator's presence changed under way.
	cutShort map[string]bool
}

// asWorked gives the final facts, but for what changed only once the work had begun: later facts do not judge the past.
func (f *finalFacts) asWorked(shifts []roster.Shift, zone *time.Location) worked {
	w := worked{log: f, facts: f.problem(zone), cancelled: map[string]bool{}, cutShort: map[string]bool{}}
	exclusions := w.facts.ExclusionsByFixture()
	byOperator := map[string][]roster.Shift{}
	for _, shift := range shifts {
		byOperator[shift.Operator] = append(byOperator[shift.Operator], shift)
		if operator, ok := f.changedAfter(roster.KindOperator, shift.Operator, shift.Start); ok {
			w.facts.Put(operator)
		}
		if availability, ok := f.changedAfter(roster.KindAvailability, shift.ID, shift.Start); ok {
			w.facts.Put(availability)
			w.cutShort[shift.ID] = true
		}
		for _, held := range shift.Fixtures {
			w.keepFixture(held.ID, exclusions[held.ID])
		}
	}
	for _, last := range f.facts {
		if absence, ok := last.fact.(roster.Absence); ok && !last.removed {
			w.limitAbsence(absence, roster.Ceil(last.changed), byOperator[absence.Operator])
		}
	}
	for _, shift := range shifts {
		// Time away was not worked, even where its cause was taken back.
		for _, part := range shift.Away {
			id := fmt.Sprintf("away in %s at %s", shift.ID, part.Start)
			w.facts.Put(roster.Absence{ID: id, Operator: shift.Operator, Span: part})
		}
	}
	return w
}

// keepFixture undoes the removal and the exclusions that came after a fixture's start.
func (w worked) keepFixture(id string, exclusions []roster.Exclusion) {
	last := w.log.facts[roster.Key{Kind: roster.KindFixture, ID: id}]
	fixture, ok := last.fact.(roster.Fixture)
	if !ok {
		return
	}
	if last.removed && last.changed.After(fixture.Start.Time()) {
		w.facts.Put(fixture)
		w.cancelled[id] = true
	}
	for _, exclusion := range exclusions {
		if _, late := w.log.changedAfter(roster.KindExclusion, exclusion.ID, fixture.Start); late {
			w.facts.Remove(exclusion.Key())
			w.cancelled[id] = w.cancelled[id] || exclusion.Bars(fixture, "")
		}
	}
}

// limitAbsence lets an absence that was told of during a shift, or after it, count only from then on.
func (w worked) limitAbsence(absence roster.Absence, told roster.Minute, shifts []roster.Shift) {
	whole := absence.Span
	for _, shift := range shifts {
		if told > shift.Start && whole.End > shift.Start && whole.Start <= shift.End {
			w.cutShort[shift.ID] = true
			absence.Start = max(absence.Start, min(told, shift.End))
		}
	}
	if absence.Length() > 0 {
		w.facts.Put(absence)
	} else {
		w.facts.Remove(absence.Key())
	}
}

// violations holds the hours of a shift that was cut short to the rules for one under way, which may end at any length.
func violations(problem *roster.Problem, shifts []roster.Shift, cutShort map[string]bool) []roster.Violation {
	underWay := map[string][]roster.Violation{}
	for _, shift := range shifts {
		if cutShort[shift.ID] {
			underWay[shift.ID] = problem.CheckAt([]roster.Shift{shift}, shift.Start+1)
		}
	}
	return slices.DeleteFunc(problem.Check(shifts), func(v roster.Violation) bool {
		return cutShort[v.Shift] && v.Rule == roster.RuleLength &&
			!slices.ContainsFunc(underWay[v.Shift], func(w roster.Violation) bool { return w.Detail == v.Detail })
	})
}
