package sample

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// busyness is how much starts in each hour of the day in UTC. Europe's evening is the peak.
var busyness = [24]int{4, 4, 3, 2, 2, 2, 2, 3, 4, 5, 7, 8, 9, 10, 11, 11, 12, 13, 13, 11, 6, 4, 4, 5}

func addFixtures(problem *roster.Problem, d dice, size Size) {
	period := size.period()
	var chains [][]roster.Fixture
	for left := size.Fixtures; left > 0; {
		s := weighted(d, sports, func(s sport) int { return 1000 * s.share / (1 + s.round) })
		for _, chain := range newRound(d, s, period) {
			chain = chain[:min(len(chain), left)]
			left -= len(chain)
			if len(chain) > 0 {
				chains = append(chains, chain)
			}
		}
	}
	slices.SortStableFunc(chains, func(a, b []roster.Fixture) int { return cmp.Compare(a[0].Start, b[0].Start) })
	for _, chain := range chains {
		previous := ""
		for _, f := range chain {
			f.ID = fmt.Sprintf("fx-%05d", len(problem.Fixtures)+1)
			f.Follows = previous
			f.Mandatory = d.percent(100 * size.Mandatory)
			problem.Put(f)
			previous = f.ID
		}
	}
}

// newRound is the matches of one competition that start together, each with the one that follows it, if any.
func newRound(d dice, s sport, period roster.Span) (chains [][]roster.Fixture) {
	start := newStart(d, roster.Span{Start: period.Start, End: period.End.Add(-s.length)})
	tier := (between(d, 1, 10) + between(d, 1, 10) + d.IntN(2)) / 2 * 10
	model := roster.Fixture{
		Group: s.group, Span: roster.Span{Start: start, End: start.Add(s.length)},
		Skill: min(100, max(0, tier-between(d, -5, 35))), Parallel: s.parallel,
	}
	if d.percent(33) {
		model.Parallel--
	}
	if tier >= 90 { // the top matches need more attention
		model.Parallel -= d.IntN(3)
	}
	model.Parallel = max(1, model.Parallel)
	for range between(d, 1, s.round) {
		match := model
		match.Name = FixtureName(d.Rand, s.group)
		match.Priority = min(100, max(5, tier+oneOf(d, -10, -5, 0, 0, 0, 0, 5)))
		chain := []roster.Fixture{match}
		match.Span = roster.Span{Start: model.End, End: model.End.Add(s.length)}
		if s.venue != "" && match.End <= period.End && d.percent(7) {
			match.Name += " (second match)"
			chain = append(chain, match)
		}
		chains = append(chains, chain)
	}
	return chains
}

// newStart favours the busy hours, and the hour and half hour.
func newStart(d dice, within roster.Span) roster.Minute {
	for {
		hours := between(d, within.Start, within.End) / roster.Minute(hour)
		start := (hours * roster.Minute(hour)).Add(oneOf(d, 0, 0, 0, 0, 0, 0, 30, 30, 30, 15, 45,
			5*between[roster.Minutes](d, 0, 11)))
		if d.IntN(slices.Max(busyness[:])) < busyness[hours%24] && within.Start <= start && start <= within.End {
			return start
		}
	}
}
