package explain

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"pgregory.net/rapid"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/roster"
)

const (
	origin roster.Minute = 29_000_000
	// A world has so few minutes that the checker can be asked about every shift in it.
	worldMinutes = 22
	longestShift = 10
)

type world struct {
	*desk.View
	now roster.Minute
}

// drawWorld makes a legal roster, either of a file or of a desk part of the way through its window.
func drawWorld(t *rapid.T) world {
	number := func(name string, least, most int) int { return rapid.IntRange(least, most).Draw(t, name) }
	minutes := func(name string, least, most int) roster.Minutes { return roster.Minutes(number(name, least, most)) }
	groups := []string{"a", "b", "c"}
	p := roster.NewProblem(roster.Ruleset{ID: "default", Rules: roster.Rules{
		MinShift: minutes("α", 1, 5), MaxShift: minutes("ω", 6, longestShift), BreakAfter: minutes("χ", 3, 7),
		BreakTotal: minutes("γ", 1, 2),
		BreakPart:  minutes("β", 1, 2), BreakEarliest: minutes("ν", 0, 3), BreakLatest: minutes("λ", 4, 8),
		Preparation: minutes("ρ", 0, 1),
		Rest:        minutes("δ", 0, 6), MaxParallelGroups: number("k", 1, 2),
		LongBreakAfter: minutes("long after", 7, 12), LongBreakTotal: minutes("long total", 2, 4),
		MaxStretch: minutes("stretch", 4, 14), MaxDay: minutes("day", 8, 30),
	}})
	for i := range number("operators", 1, 3) {
		operator := roster.Operator{ID: fmt.Sprint("op", i), Skills: map[string]roster.Skill{}}
		for _, group := range groups[:number("skills", 2, 3)] {
			operator.Skills[group] = roster.Skill{Level: number("level", 0, 5), Parallel: number("parallel", 2, 3)}
		}
		p.Put(operator)
		if number("absent", 0, 2) == 1 {
			start := origin.Add(minutes("absent from", 0, worldMinutes))
			span := roster.Span{Start: start, End: start.Add(minutes("absent for", 1, 3))}
			p.Put(roster.Absence{ID: operator.ID, Operator: operator.ID, Span: span})
		}
		for j := range number("availabilities", 1, 3) {
			start := origin.Add(minutes("from", 0, worldMinutes-8))
			p.Put(roster.Availability{ID: fmt.Sprint("av", i, j), Operator: operator.ID,
				Span:  roster.Span{Start: start, End: start.Add(minutes("for", 3, 13))},
				Rules: map[string]int{"rest_minutes": number("own δ", 0, 6)}})
		}
	}
	w := world{View: ViewOf(p, nil, roster.Weights{}, time.UTC)}
	for i := range number("fixtures", 4, 14) {
		start := origin.Add(minutes("start", 0, worldMinutes-2))
		f := roster.Fixture{ID: fmt.Sprint("fx", i), Group: groups[number("group", 0, 2)],
			Span:     roster.Span{Start: start, End: start.Add(minutes("length", 1, 4))},
			Priority: number("priority", 0, 9), Skill: number("skill", 0, 5), Parallel: number("parallel", 1, 3),
			Mandatory: number("mandatory", 0, 5) == 3, Follows: fmt.Sprint("fx", i-1)}
		p.Put(f)
		if excluded := number("excluded", 0, 15); excluded == 7 || excluded == 8 {
			p.Put(roster.Exclusion{ID: f.ID, Fixture: f.ID, Operator: []string{"", "op0"}[excluded-7]})
		}
		if number("assign", 0, 3) < 3 {
			w.assign(f)
		}
		if holder := watcher(w.Shifts, f.ID); holder != "" && number("pinned", 0, 5) == 3 {
			p.Put(roster.Pin{ID: f.ID, Operator: holder})
		}
	}
	if len(w.Shifts) > 0 && number("locked", 0, 3) == 2 {
		p.Put(roster.Lock{ID: w.Shifts[0].ID})
	}
	weights, _ := roster.ParseWeights(rapid.SampledFrom([]string{"control", "all"}).Draw(t, "weights"))
	w.View = ViewOf(p, w.Shifts, weights, time.UTC)
	if rapid.Bool().Draw(t, "live") {
		w.now = origin.Add(minutes("now", 0, 8))
		w.At = w.now.Time()
		w.Stability = desk.Stability{Assignment: 1, Hours: 2, Shift: 1}
		w.Planning = &desk.Planning{Fairness: float64(number("fairness", 0, 1) * 1000)}
		w.Window.Open = roster.Span{
			Start: w.now.Add(minutes("notice", 0, 5)), End: origin.Add(minutes("last open", 14, worldMinutes)),
		}
	}
	return w
}

// assign gives f to the first availability in which the checker passes a shift with it.
func (w world) assign(f roster.Fixture) {
	for _, id := range slices.Sorted(maps.Keys(w.Problem.Availabilities)) {
		for shifts := range w.rostersWith(f, id, w.Shifts) {
			if len(w.Problem.Check(shifts)) == 0 {
				w.Shifts = shifts
				return
			}
		}
	}
}

// rostersWith yields a roster for all hours of one shift that hold f beside
// its other fixtures and keep the past, each with as much break as they can.
func (w world) rostersWith(f roster.Fixture, id string, shifts []roster.Shift) func(func([]roster.Shift) bool) {
	a := w.Problem.Availabilities[id]
	own := roster.Shift{ID: id, Operator: a.Operator, Span: roster.Span{Start: w.now}}
	var others []roster.Shift
	for _, shift := range shifts {
		shift = shift.Clone()
		shift.Fixtures = slices.DeleteFunc(shift.Fixtures, func(held roster.Assignment) bool { return held.ID == f.ID })
		if shift.ID == id {
			own = shift
		} else {
			others = append(others, shift)
		}
	}
	own.Fixtures = append(own.Fixtures, f.Assignment())
	own.Breaks = slices.DeleteFunc(own.Breaks, func(part roster.Span) bool { return part.Start >= w.now })
	core := f.Span
	for _, held := range own.Fixtures {
		core = roster.Span{Start: min(core.Start, held.Start), End: max(core.End, held.End)}
	}
	for _, part := range own.Breaks {
		core.End = max(core.End, part.End)
	}
	starts := roster.Span{Start: max(w.now, a.Start), End: min(a.End, core.Start+1)}
	if own.Start < w.now {
		starts = roster.Span{Start: own.Start, End: own.Start + 1}
	}
	absent := w.Problem.Presences()[a.Operator].Absent
	return func(yield func([]roster.Shift) bool) {
		for start := starts.End - 1; start >= starts.Start; start-- {
			for end := core.End; end <= max(core.End, start.Add(longestShift)); end++ {
				own.Span = roster.Span{Start: start, End: end}
				own.Away = absent.Within(own.Span)
				if !yield(append(slices.Clone(others), w.withBreaks(own.Clone()))) {
					return
				}
			}
		}
	}
}

func (w world) withBreaks(shift roster.Shift) roster.Shift {
	rules, _ := w.Problem.RulesOf(w.Problem.Availabilities[shift.ID])
	at := max(w.now, shift.Start.Add(rules.BreakEarliest))
	for _, begun := range shift.Breaks {
		at = max(at, begun.End)
	}
	for ; at < shift.End; at++ {
		part := roster.Span{Start: at, End: at}
		for part.End < min(shift.End, shift.Start.Add(rules.BreakLatest)) &&
			!slices.ContainsFunc(shift.Fixtures, func(held roster.Assignment) bool {
				return held.Overlaps(roster.Span{Start: at, End: part.End.Add(1 + rules.Preparation)})
			}) && !roster.Spans(shift.Away).Overlaps(roster.Span{Start: at, End: part.End + 1}) {
			part.End++
		}
		if part.Length() >= rules.BreakPart {
			shift.Breaks, at = append(shift.Breaks, part), part.End
		}
	}
	return shift
}

// ruleInTheWay is the furthest that any hours of any of the operator's shifts get through the rules, by the checker.
func (w world) ruleInTheWay(f roster.Fixture, operator string) roster.Rule {
	presence := w.Problem.Presences()[operator]
	_, skilled := w.Problem.Operators[operator].Skills[f.Group]
	switch {
	case !skilled:
		return roster.RuleSkill
	case !presence.Offered.Covers(f.Span):
		return roster.RuleAvailability
	case presence.Absent.Overlaps(f.Span):
		return roster.RuleAbsence
	case w.Problem.ExclusionsByFixture().Bar(f, operator):
		return roster.RuleExcluded
	}
	order := obstacle.Order
	furthest := slices.Index(order, roster.RuleAvailability)
	for _, a := range presence.Availabilities {
		if w.isOver(a.ID) {
			continue
		}
		for shifts := range w.rostersWith(f, a.ID, w.Shifts) {
			first := len(order)
			for _, violation := range w.Problem.CheckAt(shifts, w.now) {
				rule := violation.Rule
				if rule == roster.RuleAbsence {
					rule = roster.RuleLength // the fixture is clear of it, so it only leaves too little time
				}
				first = min(first, slices.Index(order, rule))
			}
			if first == len(order) {
				return ""
			}
			furthest = max(furthest, first)
		}
	}
	return order[furthest]
}

func (w world) isOver(shift string) bool {
	return slices.ContainsFunc(w.Shifts, func(s roster.Shift) bool { return s.ID == shift && s.End <= w.now })
}

// anyoneCould tries f in a roster from which all that has not begun is dropped.
func (w world) anyoneCould(f roster.Fixture) bool {
	var begun []roster.Shift
	for _, shift := range w.Shifts {
		if shift.Start < w.now {
			shift = shift.Clone()
			shift.Fixtures = slices.DeleteFunc(shift.Fixtures, func(held roster.Assignment) bool {
				return held.Start >= w.now
			})
			begun = append(begun, shift)
		}
	}
	for id := range w.Problem.Availabilities {
		if w.isOver(id) {
			continue
		}
		for shifts := range w.rostersWith(f, id, begun) {
			if len(w.Problem.CheckAt(shifts, w.now)) == 0 {
				return true
			}
		}
	}
	return false
}
