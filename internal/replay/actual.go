package replay

import (
	"slices"

	"github.com/rosterd/rosterd/internal/replay/report"
	"github.com/rosterd/rosterd/roster"
)

// actual scores and checks the roster that was really worked.
func (r *run) actual(shifts []roster.Shift) (*report.Column, error) {
	problem, cancelled, cutShort := r.log.final.asWorked(shifts)
	shifts = problem.Resolve(shifts)
	column := &report.Column{Name: nameActual, About: "The roster that was really worked."}
	column.Violations = violations(problem, shifts, cutShort)
	return column, r.scorePlan(column, problem, cancelled, shifts)
}

// asWorked gives the final facts, and those that went only once the work on them had begun: later facts do not
// judge the past. It also names the fixtures among those, and the shifts whose availability changed under way.
func (f *finalFacts) asWorked(shifts []roster.Shift) (problem *roster.Problem, cancelled, cutShort map[string]bool) {
	problem, cancelled, cutShort = f.problem(), map[string]bool{}, map[string]bool{}
	for _, shift := range shifts {
		if operator, ok := f.changedAfter(roster.KindOperator, shift.Operator, shift.Start); ok {
			problem.Put(operator)
		}
		if availability, ok := f.changedAfter(roster.KindAvailability, shift.ID, shift.Start); ok {
			problem.Put(availability)
			cutShort[shift.ID] = true
		}
		for _, held := range shift.Fixtures {
			last := f.facts[roster.Key{Kind: roster.KindFixture, ID: held.ID}]
			if fixture, ok := last.fact.(roster.Fixture); ok && last.removed && last.changed.After(fixture.Start.Time()) {
				problem.Put(fixture)
				cancelled[held.ID] = true
			}
		}
	}
	return problem, cancelled, cutShort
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
