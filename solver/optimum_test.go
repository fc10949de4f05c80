package solver

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/roster"
)

func TestSearchFindsTheOptimumOfTinyProblems(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		req := Request{
			Problem: drawProblem(t, tiny),
			Weights: roster.Weights{
				Priority: 1, Penalty: 1, Groups: float64(-10 * between(t, "groups", 0, 1)),
				Consecutive: float64(between(t, "consecutive", 0, 30)),
			},
		}
		best := enumerate(req)
		found := solve(t, req, Options{Iterations: 4000, Seed: rapid.Uint64().Draw(t, "seed")}).Shifts
		if got, want := meritOf(req, found), meritOf(req, best); got.below(want) || want.below(got) {
			t.Fatalf("found %+v:\n%+v\nand the optimum is %+v:\n%+v", got, found, want, best)
		}
	})
}

// enumerate tries every assignment to at most two availabilities, and leaves legality to roster's checker.
func enumerate(req Request) (best []roster.Shift) {
	p := req.Problem
	fixtures := slices.Sorted(maps.Keys(p.Fixtures))
	var ways [2]map[int][]roster.Shift // by set of fixtures
	for i, id := range slices.Sorted(maps.Keys(p.Availabilities)) {
		ways[i] = map[int][]roster.Shift{}
		for set := 1; set < 1<<len(fixtures); set++ {
			shift := roster.Shift{ID: id, Operator: p.Availabilities[id].Operator}
			for j, f := range fixtures {
				if set>>j&1 == 1 {
					shift.Fixtures = append(shift.Fixtures, p.Fixtures[f].Assignment())
				}
			}
			ways[i][set] = legalHours(p, shift.Clone())
		}
	}
	consider := func(shifts ...roster.Shift) {
		if meritOf(req, best).below(meritOf(req, shifts)) && len(p.Check(shifts)) == 0 {
			best = shifts
		}
	}
	for _, alone := range ways {
		for _, shifts := range alone {
			if len(shifts) > 0 {
				consider(shifts[0])
			}
		}
	}
	for first, as := range ways[0] {
		for second, bs := range ways[1] {
			if first&second == 0 && len(as) > 0 && len(bs) > 0 {
				consider(as[0], bs[len(bs)-1])
				consider(as[len(as)-1], bs[0])
			}
		}
	}
	return best
}

// legalHours is the legal shift that ends first and the one that starts last, or none.
func legalHours(p *roster.Problem, shift roster.Shift) (ways []roster.Shift) {
	availability := p.Availabilities[shift.ID]
	rules, _ := p.RulesOf(availability)
	var reach roster.Minute
	for _, held := range shift.Fixtures {
		reach = max(reach, held.End)
	}
	for shift.Start = max(availability.Start,
		reach.Add(-rules.MaxShift)); shift.Start <= shift.Fixtures[0].Start; shift.Start++ {
		for shift.End = max(reach, shift.Start.Add(rules.MinShift)); shift.End <= min(availability.End,
			shift.Start.Add(rules.MaxShift)); shift.End++ {
			shift.Breaks = everyBreak(shift, rules)
			if shift.Length() > rules.BreakAfter && shift.BreakMinutes() < rules.BreakTotal {
				continue
			}
			if len(p.Check([]roster.Shift{shift})) > 0 {
				return nil // for its fixtures, whatever its hours
			}
			if len(ways) == 0 || shift.End < ways[0].End {
				ways = []roster.Shift{shift, shift}
			}
			ways[1] = shift
			break
		}
	}
	return ways
}

// everyBreak spends every minute on a break that can be.
func everyBreak(shift roster.Shift, rules roster.Rules) (parts []roster.Span) {
	for m := shift.Start.Add(rules.BreakEarliest); m < min(shift.End, shift.Start.Add(rules.BreakLatest)); m++ {
		away := roster.Span{Start: m, End: m.Add(1 + rules.Preparation)}
		switch n := len(parts); {
		case slices.ContainsFunc(shift.Fixtures, func(a roster.Assignment) bool { return a.Overlaps(away) }):
		case n > 0 && parts[n-1].End == m:
			parts[n-1].End++
		default:
			parts = append(parts, roster.Span{Start: m, End: m + 1})
		}
	}
	return slices.DeleteFunc(parts, func(part roster.Span) bool { return part.Length() < rules.BreakPart })
}
