package matchday

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

func (o outcome) factsAt(instant time.Time) *roster.Problem {
	facts := roster.NewProblem()
	var judge latest.Judge
	for _, event := range o.events {
		if !event.Time.After(instant) && judge.Wins(event) {
			facts.Remove(event.Key)
			facts.Put(event.Fact)
		}
	}
	return facts
}

// audit holds the messages to what is true of any log. They follow on from each other, each revision is legal by the
// facts of its time and leaves the past alone, and each shift is paid once, as it was last published.
func (o outcome) audit(t *testing.T) {
	var fold publish.Fold
	published := map[string]roster.Shift{}
	for _, message := range o.messages {
		if fresh, err := fold.Apply(message); !fresh {
			t.Fatalf("%s is a repeat or follows a gap: %v", message.ID, err)
		}
		switch {
		case message.RosterChanged != nil:
			for _, change := range message.RosterChanged.Changes {
				auditChange(t, change, published[change.Shift().ID], roster.Floor(message.Time))
				delete(published, change.Shift().ID)
				if change.After != nil {
					published[change.After.ID] = *change.After
				}
			}
		case message.PlanPublished != nil:
			o.auditRevision(t, message.Time, slices.Collect(maps.Values(published)))
		case message.ShiftCompleted != nil:
			done := message.ShiftCompleted
			if !done.Shift.Equal(published[done.Shift.ID]) {
				t.Errorf("%s is completed, but not as it was published", done.Shift.ID)
			}
			if done.ShiftMinutes-done.BreakMinutes != done.Shift.WorkMinutes() ||
				done.AwayMinutes != done.Shift.AwayMinutes() {
				t.Errorf("the minutes of %+v are not those worked", done)
			}
		}
	}
	if len(fold.Roster()) > 0 || len(o.completed) != len(published) {
		t.Errorf("%d shifts stand at the end, and %d are completed", len(published), len(o.completed))
	}
}

func auditChange(t *testing.T, change roster.Change, last roster.Shift, now roster.Minute) {
	var before roster.Shift
	if change.Before != nil {
		before = *change.Before
	}
	after := change.After
	grace := roster.Minutes(horizon.DefaultSettings().Grace.Minutes())
	switch {
	case !before.Equal(last):
		t.Errorf("at %s, before is %+v, and the last that was published %+v", now, before, last)
	case change.Before == nil || before.Start >= now:
		if after != nil && after.Start < now {
			t.Errorf("at %s, %s is given a start in the past", now, after.ID)
		}
	case before.End.Add(grace) < now:
		t.Errorf("at %s, %s changes after it is over", now, before.ID)
	case after == nil || after.Start != before.Start || after.End < min(now, before.End):
		t.Errorf("at %s, %s loses time that was worked", now, before.ID)
	default:
		for _, held := range before.Fixtures {
			if held.Watched().End.Add(grace) < now && !slices.Contains(after.Fixtures, held) {
				t.Errorf("at %s, %s loses %s, which had ended", now, before.ID, held.ID)
			}
		}
	}
}

func (o outcome) auditRevision(t *testing.T, at time.Time, shifts []roster.Shift) {
	facts := o.factsAt(at)
	// An operator who waits for a ruleset keeps their shifts under rules that the facts no longer hold.
	shifts = slices.DeleteFunc(shifts, func(shift roster.Shift) bool {
		_, employed := facts.Operators[shift.Operator]
		_, ruled := facts.RulesFor(shift.Operator)
		return employed && !ruled
	})
	for _, violation := range facts.CheckAt(shifts, roster.Floor(at)) {
		t.Errorf("at %s: %s", at, violation)
	}
}
