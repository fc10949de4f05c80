package horizon

import (
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// The search plans past the open days, so that the shifts near their end suit the days that follow.
// That part is the draft. Nobody hears of it until the day rolls, so until then it changes at no cost.

// withDraft is the published roster with as much of the draft as still fits it. The result is legal, and the
// same as the published roster up to the edge of the last replan's open days. So a search that finds
// nothing better publishes nothing new, but for the day that has rolled in.
func (s *State) withDraft(search *Search, now roster.Minute) []roster.Shift {
	edge := s.progress.PlannedUntil
	if len(s.draft) == 0 || edge < search.Open.Start {
		return search.Published
	}
	published := byID(search.Published)
	drafts := s.draftsThatFit(search, published, edge)
	for {
		from := maps.Clone(published)
		maps.Copy(from, drafts)
		dropped := dropIllegalDrafts(search.Problem, from, drafts, now)
		if !dropped {
			return sorted(from)
		}
	}
}

// draftsThatFit are the drafted shifts that only add to the published ones, less the fixtures that have changed.
func (s *State) draftsThatFit(
	search *Search, published map[string]roster.Shift, edge roster.Minute,
) map[string]roster.Shift {
	held := map[string]bool{}
	for _, shift := range published {
		for _, fixture := range shift.Fixtures {
			held[fixture.ID] = true
		}
	}
	drafts := map[string]roster.Shift{}
	for id, draft := range s.draft {
		draft.Fixtures = slices.DeleteFunc(slices.Clone(draft.Fixtures), func(a roster.Assignment) bool {
			changed := search.Problem.Fixtures[a.ID].Assignment() != a
			return a.Start >= edge && (held[a.ID] || changed || a.Start >= search.Open.End)
		})
		known, isPublished := published[id]
		offered := search.Problem.Availabilities[id].Operator == draft.Operator
		switch {
		case search.Locked[id] || !offered || len(draft.Fixtures) == 0 || draft.Start >= search.Open.End:
		case isPublished && sameBefore(edge, known, draft) && search.checkFrozenPart(known, draft) == nil:
			drafts[id] = draft
		case !isPublished && draft.Start >= search.Open.Start && draft.Fixtures[0].Start >= edge:
			drafts[id] = draft
		}
	}
	return drafts
}

// dropIllegalDrafts reports whether it dropped any. A draft can break a rule itself. It can
// also make a published shift of its operator break one, and then all of their drafts go.
func dropIllegalDrafts(facts *roster.Problem, from, drafts map[string]roster.Shift, now roster.Minute) bool {
	drafted := byOperator(sorted(drafts))
	concerned := slices.DeleteFunc(sorted(from), func(shift roster.Shift) bool {
		return drafted[shift.Operator] == nil
	})
	count := len(drafts)
	for _, violation := range facts.CheckAt(concerned, now) {
		own := drafted[from[violation.Shift].Operator]
		blamed := slices.IndexFunc(own, func(draft roster.Shift) bool { return draft.ID == violation.Shift })
		if blamed >= 0 {
			own = own[blamed : blamed+1]
		}
		for _, draft := range own {
			delete(drafts, draft.ID)
		}
	}
	return len(drafts) < count
}

func (s *State) setDraft(draft map[string]roster.Shift) {
	for id := range s.draft {
		if _, kept := draft[id]; !kept {
			s.setShift(tableDraft, id, nil)
		}
	}
	for id, shift := range draft {
		s.setShift(tableDraft, id, &shift)
	}
}

// sameBefore reports whether two shifts have the same hours and fixtures up to an edge.
func sameBefore(edge roster.Minute, a, b roster.Shift) bool {
	return sameHoursBefore(edge, a, b) &&
		slices.Equal(startingBefore(edge, a.Fixtures), startingBefore(edge, b.Fixtures))
}

func sameHoursBefore(edge roster.Minute, a, b roster.Shift) bool {
	before := roster.Span{End: edge}
	return a.Operator == b.Operator && a.Start == b.Start && min(a.End, edge) == min(b.End, edge) &&
		slices.Equal(roster.Spans(a.Away).Within(before), roster.Spans(b.Away).Within(before))
}

// startingBefore takes fixtures in order of time.
func startingBefore(edge roster.Minute, fixtures []roster.Assignment) []roster.Assignment {
	n := 0
	for n < len(fixtures) && fixtures[n].Start < edge {
		n++
	}
	return fixtures[:n:n]
}

// cutAt ends a planned shift at the edge of the open days. It runs on only to finish a fixture, to reach
// its least length, or to hold the break that it then needs. Its breaks stay where the draft has them.
func cutAt(edge roster.Minute, planned roster.Shift, rules roster.Rules) roster.Shift {
	cut := planned
	cut.Fixtures = startingBefore(edge, planned.Fixtures)
	cut.End = max(min(planned.End, edge), planned.Start.Add(rules.MinShift))
	for _, held := range cut.Fixtures {
		cut.End = max(cut.End, held.Watched().End)
	}
	cut.Breaks = nil
	for _, part := range planned.Breaks {
		needed := cut.BreakMinutes() < shiftfit.BreakOwed(rules, cut.Length())
		if needed || part.End <= cut.End {
			cut.Breaks = append(cut.Breaks, part)
			cut.End = max(cut.End, part.End)
		}
	}
	cut.Away = roster.Spans(planned.Away).Within(cut.Span)
	return cut.Clone()
}
