package desk

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

func tomorrow(priority int) roster.Fixture {
	return roster.Fixture{ID: "tomorrow", Group: "darts", Span: hours(34, 36), Priority: priority}
}

func TestWhenReplansStart(t *testing.T) {
	r := staffed(t)
	start := r.now
	r.replans = nil
	r.upsert(start.Add(10*time.Second), tomorrow(1))
	r.upsert(start.Add(10*time.Second+900*time.Millisecond), tomorrow(2))
	r.upsert(start.Add(time.Minute), tomorrow(2)) // changes no fact
	for i := range 24 {
		r.upsert(start.Add(2*time.Minute+time.Duration(i)*500*time.Millisecond), tomorrow(3+i))
	}
	r.runFor(20 * time.Minute)
	r.now = monday.Add(24*time.Hour - time.Minute)
	r.runFor(2 * time.Minute)

	var got []string
	for _, replan := range r.replans {
		got = append(got, fmt.Sprint(replan.Trigger, " ", replan.At.Format("15:04:05.0")))
	}
	want := []string{"burst 06:02:11.9", "burst 06:04:10.0", "burst 06:04:12.5", "tick 06:15:00.0", "roll 00:00:00.0"}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestASickCallIsNamedInTheChangeThatItForces(t *testing.T) {
	r := staffed(t)
	event := r.sick(hours(11, 0).Start.Time().Add(20*time.Second), "av-darts")
	r.runFor(9 * time.Hour)
	messages := r.messages()[3:]
	if len(messages) != 4 {
		t.Fatalf("got %d messages", len(messages))
	}
	changed := messages[0].RosterChanged
	plan := messages[1].PlanPublished
	cutShort := messages[2].ShiftCompleted
	whole := messages[3].ShiftCompleted
	change := changed.Changes[0]
	if changed.Sequence != 2 || changed.Revision != 2 || change.Reason != roster.ReasonForced ||
		!slices.Equal(change.Events, []string{event.ID}) ||
		change.After.Span != hours(10, 11) || changed.FixtureNames["darts-1"] != "The darts final" {
		t.Errorf("the change is %+v", changed)
	}
	if plan.Revision != 2 || plan.Messages != 1 || plan.Window.Open != hours(24, 96) ||
		!messages[1].Time.Equal(event.Time.Add(time.Second)) {
		t.Errorf("the plan is %+v at %s", plan, messages[1].Time)
	}
	if cutShort.Sequence != 3 || cutShort.ShiftMinutes != 60 || whole.Operator != "soccer" ||
		whole.ShiftMinutes != 240 {
		t.Errorf("completed %+v and %+v", cutShort, whole)
	}
}

func TestARestartPublishesNothingThatItNeedNot(t *testing.T) {
	r := staffed(t)
	replans := len(r.replans)
	r.runFor(time.Minute)
	if len(r.sent) != 3 || len(r.replans) != replans || r.view.Revision != 1 || len(r.view.Shifts) != 2 {
		t.Errorf("%d messages and %d more replans, with the view %+v", len(r.sent), len(r.replans)-replans, r.view)
	}
}

func TestShutdownFinishesTheCommitInHand(t *testing.T) {
	r := staffed(t)
	r.sick(r.now.Add(time.Second), "av-darts")
	r.ports.Store = watched{r.store, func(commit store.Commit) {
		if len(commit.Append) > 0 {
			r.stop()
		}
	}}
	r.runFor(time.Hour)
	if left := r.store.Snapshot().Outbox; len(r.sent) != 5 || len(left) > 0 {
		t.Errorf("%d messages were sent, and %d are left in the outbox", len(r.sent), len(left))
	}
}

func TestTheSearchIsNotTrusted(t *testing.T) {
	for name, spoil := range map[string]func(plan []roster.Shift) ([]roster.Shift, error){
		"a broken rule": func(plan []roster.Shift) ([]roster.Shift, error) {
			return append(plan, roster.Shift{ID: "next", Operator: "darts", Span: hours(34, 36),
				Fixtures: []roster.Assignment{tomorrow(1).Assignment()}}), nil
		},
		"a shift in frozen time": func(plan []roster.Shift) ([]roster.Shift, error) {
			return append(plan, roster.Shift{ID: "today", Operator: "darts", Span: hours(15, 19)}), nil
		},
		"an error": func([]roster.Shift) ([]roster.Shift, error) { return nil, errors.New("out of luck") },
		"a panic":  func([]roster.Shift) ([]roster.Shift, error) { panic("out of range") },
	} {
		r := staffed(t)
		var log strings.Builder
		r.ports.Log = slog.New(slog.NewTextHandler(&log, nil))
		r.ports.Solve = func(_ context.Context, request solver.Request, _ solver.Options) (solver.Result, error) {
			plan, err := spoil(slices.Clone(request.From))
			return solver.Result{Plan: roster.Plan{Shifts: plan}}, err
		}
		soon := r.now.Add(time.Second)
		r.upsert(soon, tomorrow(1), roster.Availability{ID: "next", Operator: "darts", Span: hours(34, 40)},
			roster.Availability{ID: "today", Operator: "darts", Span: hours(15, 19)})
		r.sick(soon, "av-darts")
		r.runFor(time.Minute)
		last := r.replans[len(r.replans)-1]
		if !last.Refused || len(last.Changes) != 1 || last.Changes[0].After != nil ||
			!strings.Contains(log.String(), "level=ERROR") {
			t.Errorf("%s: the repaired roster must go out alone, loudly. Got %+v, and the log %s", name, last, &log)
		}
	}
}

func TestPreviewShowsTheRepairThatFollows(t *testing.T) {
	r := staffed(t)
	event := r.sick(r.now.Add(time.Second), "av-darts")
	preview, err := Preview(context.Background(), r.settings, r.view, []roster.Event{event}, event.Time)
	if err != nil || len(r.view.Problem.Availabilities) != 2 {
		t.Fatalf("%v; the view has %d availabilities left", err, len(r.view.Problem.Availabilities))
	}
	r.runFor(time.Minute)
	actual := r.replans[len(r.replans)-1]
	if preview.Revision != 2 || len(preview.Changes) != 1 || !reflect.DeepEqual(preview.Changes, actual.Changes) {
		t.Errorf("previewed %+v, and got %+v", preview, actual)
	}
}

func TestAnAdoptedRosterIsRevisionOneAndTheOpenDaysFollow(t *testing.T) {
	r := newRig(t)
	known := roster.Shift{ID: "any", Operator: "op", Span: hours(5, 9)}
	r.upsert(morning, roster.AdoptedShift{Shift: known.Clone(), Plan: "p", PlanShifts: 1}, roster.Operator{
		ID: "op", Skills: map[string]roster.Skill{"darts": {}},
	})
	r.upsert(morning.Add(time.Minute), roster.Availability{ID: "today", Operator: "op", Span: hours(4, 12)},
		roster.Availability{ID: "next", Operator: "op", Span: hours(34, 40)})
	r.upsert(morning.Add(2*time.Minute), tomorrow(1))
	r.runFor(3 * time.Minute)
	messages := r.messages()
	if len(messages) != 4 {
		t.Fatalf("got %d messages", len(messages))
	}
	first, second := messages[0].RosterChanged, messages[2].RosterChanged
	known.ID = "today"
	if first.Revision != 1 || len(first.Changes) != 1 || !first.Changes[0].After.Equal(known) ||
		second.Changes[0].After.ID != "next" {
		t.Errorf("got %+v, then %+v", first, second)
	}
}
