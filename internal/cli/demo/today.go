package demo

import (
	"fmt"

	"github.com/rosterd/rosterd/roster"
)

// soon is how far ahead a late arrival or a delay is told.
const soon roster.Minutes = 4 * 60

func (t *trickle) isRunning(_ roster.Shift, held roster.Assignment) bool {
	return held.Watched().Start < t.now && t.now < held.End
}

func (t *trickle) comesSoon(start roster.Minute) bool {
	return t.now < start && start <= t.now.Add(soon)
}

func (t *trickle) overrun() (roster.Event, string) {
	_, f, found := t.pick(func(shift roster.Shift, held roster.Assignment) bool {
		return t.isRunning(shift, held) && !t.struck[held.ID]
	})
	if !found {
		return roster.Event{}, ""
	}
	t.struck[f.ID] = true
	f.End = f.End.Add(10 * roster.Minutes(1+t.random.IntN(3)))
	return upsert(f), fmt.Sprintf("%s (%s) overruns until %s", f.Name, f.Group, t.words.Clock(f.End))
}

func (t *trickle) delay() (roster.Event, string) {
	_, f, found := t.pick(func(_ roster.Shift, held roster.Assignment) bool {
		return t.comesSoon(held.Start) && !t.struck[held.ID]
	})
	if !found {
		return roster.Event{}, ""
	}
	t.struck[f.ID] = true
	f = later(f, 15)
	return upsert(f), fmt.Sprintf("%s (%s) kicks off late, at %s", f.Name, f.Group, t.words.Clock(f.Start))
}

func (t *trickle) comeLate() (roster.Event, string) {
	shift, _, found := t.pick(func(shift roster.Shift, _ roster.Assignment) bool {
		return t.comesSoon(shift.Start) && !t.struck[shift.ID]
	})
	if !found {
		return roster.Event{}, ""
	}
	t.struck[shift.ID] = true
	late := t.absence(shift.Operator, "late", roster.Span{Start: t.now, End: shift.Start.Add(30)})
	return upsert(late), fmt.Sprintf("%s is held up until %s", t.words.Operator(late.Operator), t.words.Clock(late.End))
}

func (t *trickle) nameTheWrongPerson() (roster.Event, string) {
	shift, _, found := t.pick(t.isRunning)
	if !found {
		return roster.Event{}, ""
	}
	t.mistake = new(t.absence(shift.Operator, "sick", roster.Span{Start: t.now, End: shift.End.Add(soon)}))
	return upsert(*t.mistake), t.words.Operator(shift.Operator) + " is reported sick, in the middle of a match"
}

func (t *trickle) undoMistake() (roster.Event, string) {
	if t.mistake == nil {
		return roster.Event{}, ""
	}
	mistake := *t.mistake
	t.mistake = nil
	news := fmt.Sprintf("That was a mistake: %s is not sick", t.words.Operator(mistake.Operator))
	return roster.Event{Key: mistake.Key()}, news
}
