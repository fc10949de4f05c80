package demo

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

const (
	preset                          = "eu"
	targetWeek       roster.Minutes = 30 * 60
	fairness                        = 0.5
	weekHours                       = 7 * 24
	todaysIterations                = 10_000
	// For so long after the start nothing is uncovered, and for the rest of the day nothing above lowPriority.
	calm        roster.Minutes = 3 * 60
	lowPriority                = 40
)

// newWeek generates a week from today. A first plan leaves the next hours alone, so it also gives today's
// shifts as a roster to adopt: whenever the demo starts, people are on duty.
func newWeek(
	ctx context.Context, settings horizon.Settings, now time.Time, seed uint64,
) (week *roster.Problem, adopted []roster.Fact, err error) {
	today := settings.WindowAt(now).Start
	week = weekFrom(today, seed)
	lawful, _ := roster.PresetRules(preset)
	week.Put(roster.Ruleset{ID: roster.DefaultRuleset, Rules: lawful})
	for _, ruleset := range week.Rulesets {
		// These two are all that the preset sets, so each site keeps its own breaks and lengths.
		ruleset.MaxWeek, ruleset.WeeklyRest = lawful.MaxWeek, lawful.WeeklyRest
		ruleset.Preset = preset
		ruleset.TargetWeek = targetWeek
		week.Put(ruleset)
	}

	// Once a roster is adopted, the rest of today is frozen. The open days are left to the search.
	frozen := roster.Span{Start: today, End: settings.WindowAt(now).Open.Start}
	request := solver.Request{Problem: week, Weights: roster.DefaultWeights(), Open: frozen}
	planned, err := solver.Solve(ctx, request, solver.Options{Iterations: todaysIterations, Threads: 1, Seed: seed})
	if err != nil {
		return nil, nil, err
	}
	soon := planned.Plan.Shifts
	for _, shift := range sample.AddDuty(week, roster.Floor(now), today.Add(weekHours*60), seed) {
		if shift.Start < frozen.End {
			soon = append(soon, shift)
		}
	}
	sample.AddReserves(week)
	addContacts(week)
	dropUncovered(week, soon, frozen.End, roster.Floor(now))
	for _, shift := range soon {
		adopted = append(adopted, roster.AdoptedShift{Shift: shift, Plan: "on duty", PlanShifts: len(soon)})
	}
	return week, adopted, nil
}

// weekFrom gives the same week from any midnight, so that the evening is the busy time in every zone.
func weekFrom(midnight roster.Minute, seed uint64) *roster.Problem {
	start := time.Date(2026, time.March, 2, 0, 0, 0, 0, time.UTC)
	week := sample.Problem(sample.Size{Hours: weekHours, Availabilities: 130, Fixtures: 1500, Start: start}, seed)
	by := roster.Minutes(midnight - roster.Floor(start))
	for _, f := range week.Fixtures {
		week.Put(later(f, by))
	}
	for _, a := range week.Availabilities {
		a.Span = roster.Span{Start: a.Start.Add(by), End: a.End.Add(by)}
		week.Put(a)
	}
	return week
}

// addContacts takes its numbers from a range that the United Kingdom keeps for fiction, so none reaches anybody.
func addContacts(week *roster.Problem) {
	for i, id := range slices.Sorted(maps.Keys(week.Operators)) {
		operator := week.Operators[id]
		operator.Contact = fmt.Sprintf("+44 7700 900%03d (generated)", i+1)
		week.Put(operator)
	}
}

// dropUncovered lets the day start calmly, so that what needs attention is what a sick call has left.
func dropUncovered(week *roster.Problem, shifts []roster.Shift, until, now roster.Minute) {
	covered := map[string]bool{}
	for _, shift := range shifts {
		for _, held := range shift.Fixtures {
			covered[held.ID] = true
		}
	}
	maps.DeleteFunc(week.Fixtures, func(id string, f roster.Fixture) bool {
		return !covered[id] && f.Start < until && (f.Start < now.Add(calm) || f.Priority > lowPriority)
	})
}
