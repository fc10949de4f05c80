package demo

import (
	"context"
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
)

// newWeek generates a week from today. A first plan leaves the next hours alone, so it also gives today's
// shifts as a roster to adopt: whenever the demo starts, people are on duty.
func newWeek(
	ctx context.Context, settings horizon.Settings, now time.Time, seed uint64,
) (week *roster.Problem, adopted []roster.Fact, err error) {
	today := settings.WindowAt(now).Start
	week = sample.Problem(sample.Size{Hours: weekHours, Availabilities: 130, Fixtures: 1500, Start: today.Time()}, seed)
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
	for _, shift := range soon {
		adopted = append(adopted, roster.AdoptedShift{Shift: shift, Plan: "on duty", PlanShifts: len(soon)})
	}
	return week, adopted, nil
}
