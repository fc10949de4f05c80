package horizon

import (
	"cmp"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

const (
	// fixturesPerShift is what a new availability counts for beside a new fixture: about what its shift will hold.
	fixturesPerShift = 12
	// freshShare says that a window counts as unplanned when more than one part in so many is new.
	freshShare = 4
)

// aim tells the search where facts have changed, and how much there is to do.
func (s *State) aim(search *Search, r *repair) {
	var struck []roster.Span
	strike := func(fact roster.Fact) {
		if span, timed := spanOf(fact); timed && span.Overlaps(search.Open) {
			struck = append(struck, span)
		}
	}
	added := 0
	for key, n := range r.news {
		strike(n.before())
		strike(n.latest().fact)
		if key.Kind == roster.KindPin {
			strike(lookUp(r.facts.Fixtures, key.ID))
		}
		if f, ok := n.latest().fact.(roster.Fixture); ok && n.before() == nil && search.Open.Has(f.Start) {
			added++
		}
	}
	for id, a := range r.facts.Availabilities {
		staff := []*news{r.news[a.Key()], r.news[roster.Key{Kind: roster.KindOperator, ID: a.Operator}],
			r.news[roster.Key{Kind: roster.KindRuleset, ID: r.facts.Operators[a.Operator].RulesetID()}]}
		_, repaired := r.causes[id]
		if staff[1] != nil || staff[2] != nil || repaired && staff[0] == nil && len(r.shifts[id].Fixtures) == 0 {
			strike(a)
		}
		if _, used := r.shifts[id]; !used && a.Overlaps(search.Open) && slices.ContainsFunc(staff, func(n *news) bool { return n != nil && n.before() == nil }) {
			added += fixturesPerShift
		}
	}
	for id := range r.displaced {
		strike(lookUp(r.facts.Fixtures, id))
	}
	search.Focus = merged(struck)
	for _, f := range r.facts.Fixtures {
		if search.Open.Has(f.Start) {
			search.Fixtures++
			if slices.ContainsFunc(search.Focus, f.Overlaps) {
				search.FixturesInFocus++
			}
		}
	}
	search.Fresh = s.progress.PlannedUntil != search.Until || added*freshShare > search.Fixtures
}

func merged(spans []roster.Span) []roster.Span {
	slices.SortFunc(spans, func(a, b roster.Span) int { return cmp.Compare(a.Start, b.Start) })
	var apart []roster.Span
	for _, span := range spans {
		if last := len(apart) - 1; last >= 0 && span.Start <= apart[last].End {
			apart[last].End = max(apart[last].End, span.End)
		} else {
			apart = append(apart, span)
		}
	}
	return apart
}
