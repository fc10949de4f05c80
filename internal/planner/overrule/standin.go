package overrule

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// slack is added to the end of hours that start at once. The daemon may plan a minute later than the dry run did,
// and a shift must still reach its least length.
const slack roster.Minutes = 15

// standIn is one operator's own part of the roster, with some fixtures of another's that they might take.
type standIn struct {
	Planner
	operator string
	facts    *roster.Problem
	shifts   []roster.Shift
	wanted   []roster.Fixture
}

func (p Planner) standIn(operator string, wanted []roster.Fixture) *standIn {
	all := p.View.Problem
	s := &standIn{Planner: p, operator: operator, facts: roster.NewProblem(all.Operators[operator]), wanted: wanted}
	s.facts.Zone = all.Zone
	s.facts.Rulesets = all.Rulesets
	s.facts.Exclusions = all.Exclusions
	s.facts.Absences = all.Absences
	for _, a := range all.Availabilities {
		if a.Operator == operator {
			s.facts.Put(a)
		}
	}
	for _, f := range wanted {
		s.facts.Put(f)
	}
	for _, shift := range p.View.Shifts {
		if shift.Operator != operator {
			continue
		}
		s.shifts = append(s.shifts, shift)
		for _, held := range shift.Fixtures {
			s.facts.Put(all.Get(roster.Fixture{ID: held.ID}.Key()))
		}
	}
	return s
}

func (s *standIn) presence() roster.Presence { return s.facts.Presences()[s.operator] }

// offer adds an availability for the hours that are left of a span, long enough for a shift. It has the rules of the
// operator's own availability nearby, so that it takes no limit off them.
func (s *standIn) offer(id string, span roster.Span, rules map[string]int) roster.Availability {
	a := roster.Availability{ID: id, Operator: s.operator, Span: span, Rules: rules}
	limits, _ := s.facts.RulesOf(a)
	a.Start = max(a.Start, s.minute())
	if least := a.Start.Add(limits.MinShift); a.Start < s.minute().Add(slack) {
		a.End = max(a.End, least.Add(slack))
	} else {
		a.End = max(a.End, least)
	}
	s.facts.Put(a)
	return a
}

// take is the shift in which they would watch the most of what is wanted, and those fixtures.
func (s *standIn) take() (roster.Shift, []roster.Fixture) {
	shift, _ := repair.Prepare(repair.Situation{
		Facts:              s.facts,
		LastRules:          s.View.LastRules,
		Weights:            s.View.Weights,
		Shifts:             s.shifts,
		Completed:          s.View.Completed,
		Now:                s.minute(),
		EarliestNotifiable: roster.Ceil(s.Now),
		Window:             s.View.Window.Span,
		Open:               s.View.Window.Open,
		Grace:              s.View.Grace,
	}).Take(s.operator, s.wanted)
	return shift, finishedIn(shift, s.wanted)
}

// rehearse gives the shift that the daemon would make of an availability and some pins, and the pins that it meets.
// It may differ from take's in its hours, since a repair also trims them, or gives back some that were lost.
func (s *standIn) rehearse(a roster.Availability, pinned []roster.Fixture) (roster.Shift, []roster.Fixture) {
	view := *s.View
	view.Problem = s.facts.Clone()
	view.Problem.Remove(a.Key())
	view.Shifts = s.shifts
	view.Draft = nil
	view.Originals = slices.DeleteFunc(slices.Clone(view.Originals), func(original roster.Shift) bool {
		return original.Operator != s.operator
	})
	alone := s.Planner
	alone.View = &view
	var order Order
	alone.put(&order, describe.Cover, a, "")
	alone.pinAll(&order, describe.Cover, s.operator, pinned)
	// An error leaves nothing met, and is that of the view, so any order would name it.
	replan, _ := alone.forced(order)
	for _, change := range replan.Changes {
		if change.After != nil && slices.ContainsFunc(idsOf(pinned), change.After.Holds) {
			return *change.After, finishedIn(*change.After, pinned)
		}
	}
	return roster.Shift{}, nil
}

func finishedIn(shift roster.Shift, fixtures []roster.Fixture) []roster.Fixture {
	watcher := watchers([]roster.Shift{shift})
	return slices.DeleteFunc(slices.Clone(fixtures), func(f roster.Fixture) bool { return watcher[f.ID] == "" })
}

// with is their shifts with one of them new or changed.
func (s *standIn) with(shift roster.Shift) []roster.Shift {
	others := slices.DeleteFunc(slices.Clone(s.shifts), func(own roster.Shift) bool { return own.ID == shift.ID })
	if shift.ID == "" {
		return others
	}
	return append(others, shift)
}

// whyNot goes on from the operator's name, and says what keeps them from the wanted fixtures that a shift lacks.
// It speaks of the one that they come closest to.
func (s *standIn) whyNot(shift roster.Shift) string {
	finder := obstacle.New(s.facts, s.with(shift), obstacle.When{Now: s.minute(), Open: s.View.Window.Open})
	watcher := watchers([]roster.Shift{shift})
	var nearest obstacle.Obstacle
	var fixture string
	var groups []string
	for _, f := range s.wanted {
		if watcher[f.ID] != "" {
			continue
		}
		found := finder.AsItStands(f, s.operator)
		if found.Rule == roster.RuleSkill && !slices.Contains(groups, describe.Text(f.Group)) {
			groups = append(groups, describe.Text(f.Group))
		}
		if found.Rule != "" && (fixture == "" || obstacle.Compare(found, nearest) < 0) {
			nearest = found
			fixture = s.Words().Dated(f)
		}
	}
	switch nearest.Rule {
	case "":
		return "has no room for it beside their own shifts"
	case roster.RuleSkill:
		return "has no skill in " + s.Words().List(groups)
	case roster.RuleRest:
		// A second shift at the same time breaks that rule first, but nobody thinks of it so.
		for _, own := range s.shifts {
			if slices.ContainsFunc(s.wanted, func(f roster.Fixture) bool { return f.Overlaps(own.Span) }) {
				return "works " + s.Words().Hours(own.Span) + ", and has no room for more"
			}
		}
	case roster.RuleAbsence:
		return "is absent then"
	case roster.RuleExcluded:
		return "is kept off " + fixture
	case roster.RuleBandwidth:
		return "would be watching too much at once with " + fixture
	}
	return describe.Text(nearest.Phrase)
}

// sentAvailabilities are those whose id starts so, and that are not over, in order of start.
func (p Planner) sentAvailabilities(prefix string) []roster.Availability {
	sent := slices.DeleteFunc(slices.Collect(maps.Values(p.View.Problem.Availabilities)),
		func(a roster.Availability) bool { return !strings.HasPrefix(a.ID, prefix) || a.End <= p.minute() })
	slices.SortFunc(sent, func(a, b roster.Availability) int {
		return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.ID, b.ID))
	})
	return sent
}

// pinnedIn lists the fixtures in an availability that are pinned to its operator, and are not over.
func (p Planner) pinnedIn(a roster.Availability) []roster.Fixture {
	var pinned []roster.Fixture
	for _, id := range slices.Sorted(maps.Keys(p.View.Problem.Pins)) {
		f := p.View.Problem.Fixtures[id]
		if p.View.Problem.Pins[id].Operator == a.Operator && f.Overlaps(a.Span) && f.End > p.minute() {
			pinned = append(pinned, f)
		}
	}
	return pinned
}

// pinAll has one line for all the pins.
func (p Planner) pinAll(order *Order, verb, operator string, fixtures []roster.Fixture) {
	words := p.Words()
	words.Most = 3
	var names []string
	for _, f := range fixtures {
		p.put(order, verb, roster.Pin{ID: f.ID, Operator: operator}, "")
		order.fixtures = append(order.fixtures, f.ID)
		names = append(names, words.Fixture(f.ID))
	}
	order.Lines = append(order.Lines, fmt.Sprintf("pin %s to %s: %s",
		describe.Count(len(fixtures), "fixture"), words.Operator(operator), words.List(names)))
}

// sentence makes one of a phrase.
func sentence(phrase string) string { return capital(phrase) + "." }

// capital is for a phrase that starts with a word of ours, and never with a user's text.
func capital(phrase string) string {
	if phrase == "" {
		return ""
	}
	return strings.ToUpper(phrase[:1]) + phrase[1:]
}

func idsOf(fixtures []roster.Fixture) []string {
	ids := make([]string, len(fixtures))
	for i, f := range fixtures {
		ids[i] = f.ID
	}
	return ids
}
