package horizon

import (
	"maps"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// The search plans a little past the open days, so that the shifts near their end suit the day that follows.
// That part is the draft. Nobody hears of it until the day rolls, so until then it changes at no cost.

// withDraft is the published roster with as much of the draft as still fits it.
func (s *State) withDraft(search *Search) []roster.Shift {
	edge := s.progress.PlannedUntil
	if len(s.draft) == 0 || edge < search.Open.Start {
		return search.Published
	}
	published, held := byID(search.Published), map[string]bool{}
	for _, shift := range search.Published {
		for _, fixture := range shift.Fixtures {
			held[fixture.ID] = true
		}
	}
	grafts := map[string]roster.Shift{}
	for id, draft := range s.draft {
		draft.Fixtures = slices.DeleteFunc(slices.Clone(draft.Fixtures), func(a roster.Assignment) bool {
			return a.Start >= edge && (held[a.ID] || search.Problem.Fixtures[a.ID].Assignment() != a || a.Start >= search.Open.End)
		})
		known, isPublished := published[id]
		switch {
		case search.Locked[id] || len(draft.Fixtures) == 0 || draft.Start >= search.Open.End:
		case isPublished && sameBefore(edge, known, draft) && frozenPartKept(known, draft, search.Open.Start):
			grafts[id] = draft
		case !isPublished && draft.Start >= search.Open.Start && draft.Fixtures[0].Start >= edge:
			grafts[id] = draft
		}
	}
	// A graft can break a rule itself, or the rest before its operator's next shift.
	operators := map[string]bool{}
	for _, draft := range grafts {
		operators[draft.Operator] = true
	}
	from := maps.Clone(published)
	maps.Copy(from, grafts)
	concerned := slices.DeleteFunc(sorted(from), func(shift roster.Shift) bool { return !operators[shift.Operator] })
	for _, violation := range search.Problem.Check(concerned) {
		if violation.Rule == roster.RuleRest && from[violation.Shift].Start >= search.Open.Start {
			maps.DeleteFunc(grafts, func(_ string, draft roster.Shift) bool { return draft.Operator == from[violation.Shift].Operator })
		}
		delete(grafts, violation.Shift)
	}
	maps.Copy(published, grafts)
	return sorted(published)
}

// sameBefore reports whether two shifts have the same hours and fixtures up to an edge.
func sameBefore(edge roster.Minute, a, b roster.Shift) bool {
	return a.Operator == b.Operator && a.Start == b.Start && min(a.End, edge) == min(b.End, edge) &&
		slices.Equal(startingBefore(edge, a.Fixtures), startingBefore(edge, b.Fixtures))
}

// startingBefore takes fixtures in order of time.
func startingBefore(edge roster.Minute, fixtures []roster.Assignment) []roster.Assignment {
	n := 0
	for n < len(fixtures) && fixtures[n].Start < edge {
		n++
	}
	return fixtures[:n:n]
}

// publishable cuts a planned shift at the edge of the open days, and reports false where nothing of it lies before.
// It runs on only to finish a fixture, to reach its least length, or to hold the break that it then needs.
func publishable(planned roster.Shift, rules roster.Rules, edge roster.Minute) (roster.Shift, bool) {
	cut := planned
	cut.Fixtures = startingBefore(edge, planned.Fixtures)
	cut.End = max(min(planned.End, edge), planned.Start.Add(rules.MinShift))
	for _, held := range cut.Fixtures {
		cut.End = max(cut.End, held.End)
	}
	cut.Breaks = nil
	for _, part := range planned.Breaks {
		if needed := cut.Length() > rules.BreakAfter && cut.BreakMinutes() < rules.BreakTotal; needed || part.End <= cut.End {
			cut.Breaks, cut.End = append(cut.Breaks, part), max(cut.End, part.End)
		}
	}
	return cut.Clone(), len(cut.Fixtures) > 0
}
