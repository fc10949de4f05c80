package demo

import (
	"fmt"
	"math/rand/v2"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/roster"
)

// mostSick is how many are off at once, so that a demo left running does not run out of staff.
const mostSick = 2

// trickle makes up changes. It aims them at the published roster, so that each has something to show.
type trickle struct {
	random *rand.Rand
	turn   int
	sick   []roster.Availability
}

func newTrickle(seed uint64) *trickle { return &trickle{random: rand.New(rand.NewPCG(seed, 0))} }

func upsert(fact roster.Fact) roster.Event { return roster.Event{Key: fact.Key(), Fact: fact} }

// next returns an event that changes a fact, and says it in words. It says nothing where no shift is left to aim at.
func (t *trickle) next(view *desk.View, words describe.Words) (roster.Event, string) {
	t.turn++
	shift, f, found := t.pick(view)
	switch {
	case !found:
		return roster.Event{}, ""
	case t.turn%4 == 1:
		a := view.Problem.Availabilities[shift.ID]
		t.sick = append(t.sick, a)
		return roster.Event{Key: a.Key()}, fmt.Sprintf("%s calls in sick for %s", words.Operator(a.Operator), words.Span(shift.Span))
	case t.turn%4 == 2:
		was, delay := f.Start, 30*roster.Minutes(1+t.random.IntN(6))
		f.Span = roster.Span{Start: f.Start.Add(delay), End: f.End.Add(delay)}
		return upsert(f), fmt.Sprintf("%s (%s, %s %s) is postponed to %s", f.Name, f.Group, words.Day(was), words.Clock(was), words.Clock(f.Start))
	case t.turn%4 == 3:
		f.ID, f.Name, f.Follows = fmt.Sprintf("late-%d", t.turn), sample.FixtureName(t.random, f.Group), ""
		f.Priority, f.Skill, f.Mandatory = 100, 0, true
		return upsert(f), fmt.Sprintf("A new fixture must be covered: %s (%s, %s)", f.Name, f.Group, words.Span(f.Span))
	case len(t.sick) >= mostSick:
		a := t.sick[0]
		t.sick = t.sick[1:]
		return upsert(a), fmt.Sprintf("%s is well again, and free %s", words.Operator(a.Operator), words.Span(a.Span))
	}
	return roster.Event{Key: f.Key()}, fmt.Sprintf("%s (%s, %s) is cancelled", f.Name, f.Group, words.Span(f.Span))
}

// pick finds a shift on an open day, and one of its fixtures.
func (t *trickle) pick(view *desk.View) (roster.Shift, roster.Fixture, bool) {
	for _, i := range t.random.Perm(len(view.Shifts)) {
		if shift := view.Shifts[i]; view.Window.Open.Covers(shift.Span) && len(shift.Fixtures) > 0 {
			f, known := view.Problem.Fixtures[shift.Fixtures[t.random.IntN(len(shift.Fixtures))].ID]
			if _, available := view.Problem.Availabilities[shift.ID]; known && available && f.Name != "" {
				return shift, f, true
			}
		}
	}
	return roster.Shift{}, roster.Fixture{}, false
}
