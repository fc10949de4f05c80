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
	sick   []roster.Absence
	// mistake is a sick call that is still to be taken back.
	mistake *roster.Absence
	// struck holds the fixtures and shifts of today that have had their turn, so that none slips for ever.
	struck map[string]bool

	// What the turn in hand goes by.
	view  *desk.View
	words describe.Words
	now   roster.Minute
}

// change makes an event and says it in words. It says nothing where it finds nothing to aim at.
type change func(*trickle) (roster.Event, string)

// changes come in this order, again and again.
var changes = []change{
	(*trickle).callInSick, (*trickle).overrun, (*trickle).postpone, (*trickle).nameTheWrongPerson,
	(*trickle).undoMistake, (*trickle).addMandatory, (*trickle).comeLate, (*trickle).delay,
	(*trickle).cancel, (*trickle).getWell,
}

func newTrickle(seed uint64) *trickle {
	return &trickle{random: rand.New(rand.NewPCG(seed, 0)), struck: map[string]bool{}}
}

func upsert(fact roster.Fact) roster.Event { return roster.Event{Key: fact.Key(), Fact: fact} }

// next gives the next change that finds something to aim at.
func (t *trickle) next(view *desk.View, words describe.Words, now roster.Minute) (roster.Event, string) {
	t.view = view
	t.words = words
	t.now = now
	for range changes {
		event, news := changes[t.turn%len(changes)](t)
		t.turn++
		if news != "" {
			return event, news
		}
	}
	return roster.Event{}, ""
}

// pick finds any shift and one of its fixtures that suit.
func (t *trickle) pick(suit func(roster.Shift, roster.Assignment) bool) (roster.Shift, roster.Fixture, bool) {
	for _, i := range t.random.Perm(len(t.view.Shifts)) {
		shift := t.view.Shifts[i]
		for _, j := range t.random.Perm(len(shift.Fixtures)) {
			held := shift.Fixtures[j]
			if f := t.view.Problem.Fixtures[held.ID]; f.Name != "" && held.Until == 0 && suit(shift, held) {
				return shift, f, true
			}
		}
	}
	return roster.Shift{}, roster.Fixture{}, false
}

func (t *trickle) onAnOpenDay(shift roster.Shift, _ roster.Assignment) bool {
	return t.view.Window.Open.Covers(shift.Span)
}

func (t *trickle) absence(operator, reason string, span roster.Span) roster.Absence {
	return roster.Absence{ID: fmt.Sprintf("away-%d", t.turn), Operator: operator, Span: span, Reason: reason}
}

func (t *trickle) callInSick() (roster.Event, string) {
	shift, _, found := t.pick(t.onAnOpenDay)
	if !found {
		return roster.Event{}, ""
	}
	offered := roster.Union([]roster.Span{shift.Span, t.view.Problem.Availabilities[shift.ID].Span})
	sick := t.absence(shift.Operator, "sick", offered[0])
	t.sick = append(t.sick, sick)
	return upsert(sick),
		fmt.Sprintf("%s calls in sick for %s", t.words.Operator(shift.Operator), t.words.Span(shift.Span))
}

func (t *trickle) getWell() (roster.Event, string) {
	if len(t.sick) < mostSick {
		return roster.Event{}, ""
	}
	sick := t.sick[0]
	t.sick = t.sick[1:]
	news := fmt.Sprintf("%s is well again, and free %s", t.words.Operator(sick.Operator), t.words.Span(sick.Span))
	return roster.Event{Key: sick.Key()}, news
}

func (t *trickle) postpone() (roster.Event, string) {
	_, f, found := t.pick(t.onAnOpenDay)
	if !found {
		return roster.Event{}, ""
	}
	moved := later(f, 30*roster.Minutes(1+t.random.IntN(6)))
	return upsert(moved), fmt.Sprintf("%s (%s, %s %s) is postponed to %s",
		f.Name, f.Group, t.words.Day(f.Start), t.words.Clock(f.Start), t.words.Clock(moved.Start))
}

func later(f roster.Fixture, by roster.Minutes) roster.Fixture {
	f.Span = roster.Span{Start: f.Start.Add(by), End: f.End.Add(by)}
	return f
}

func (t *trickle) addMandatory() (roster.Event, string) {
	_, like, found := t.pick(t.onAnOpenDay)
	if !found {
		return roster.Event{}, ""
	}
	f := roster.Fixture{
		ID: fmt.Sprintf("late-%d", t.turn), Name: sample.FixtureName(t.random, like.Group),
		Group: like.Group, Span: like.Span, Parallel: like.Parallel, Priority: 100, Mandatory: true,
	}
	return upsert(f), fmt.Sprintf("A new fixture must be covered: %s (%s, %s)", f.Name, f.Group, t.words.Span(f.Span))
}

func (t *trickle) cancel() (roster.Event, string) {
	_, f, found := t.pick(t.onAnOpenDay)
	if !found {
		return roster.Event{}, ""
	}
	return roster.Event{Key: f.Key()}, fmt.Sprintf("%s (%s, %s) is cancelled", f.Name, f.Group, t.words.Span(f.Span))
}
