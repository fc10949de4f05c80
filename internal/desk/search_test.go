package desk

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

var midnight = monday.Add(24 * time.Hour)

// call is one call of the solver.
type call struct {
	request    solver.Request
	iterations int
	stopped    bool
}

// slowSearches makes each search take so long on the rig's clock, even one that is stopped.
func (r *rig) slowSearches(takes time.Duration) *[]call {
	var calls []call
	var running func()
	var ends time.Time
	r.pollFor = 50 * time.Millisecond
	r.replans = nil
	r.ports.Launch = func(search func()) {
		running = search
		ends = r.now.Add(takes)
	}
	r.ports.Solve = func(ctx context.Context, request solver.Request, options solver.Options) (solver.Result, error) {
		calls = append(calls, call{request, options.Iterations, ctx.Err() != nil})
		return solver.Solve(ctx, request, options)
	}
	r.ports.Now = func() time.Time {
		if running != nil && !r.now.Before(ends) {
			running()
			running = nil
		}
		return r.now
	}
	return &calls
}

// beforeTheRoll is a rig ten seconds before midnight, with a shift for each of the operators on Tuesday.
// The roll brings Friday into the open days, where the operator "friday" has one fixture to cover.
func beforeTheRoll(t *testing.T, operators int, more ...roster.Fact) *rig {
	r := newRig(t)
	r.settings.Horizon.Lookahead = 0
	r.settings.Timing.Cron, _ = horizon.ParseCron("@daily")
	staff := func(id string, start float64) {
		r.upsert(morning,
			roster.Operator{ID: id, Skills: map[string]roster.Skill{id: {Level: 50}}},
			roster.Availability{ID: id, Operator: id, Span: hours(start, start+4)},
			roster.Fixture{ID: id, Group: id, Span: hours(start, start+2), Priority: 50})
	}
	for i := range operators {
		staff(fmt.Sprint("op", i), 34)
	}
	staff("friday", 4*24+10)
	r.upsert(morning, more...)
	r.runFor(midnight.Sub(morning) - 10*time.Second)
	return r
}

func absent(operator string) roster.Absence {
	return roster.Absence{ID: "sick-" + operator, Operator: operator, Span: hours(24, 120)}
}

// firstChangeTo is the first replan that changed a shift.
func (r *rig) firstChangeTo(shift string) Replan {
	r.t.Helper()
	for _, replan := range r.replans {
		if slices.ContainsFunc(replan.Changes, func(c roster.Change) bool { return c.Shift().ID == shift }) {
			return replan
		}
	}
	r.t.Fatalf("shift %s never changed in %+v", shift, r.replans)
	return Replan{}
}

func holds(shifts []roster.Shift, id string) bool {
	return slices.ContainsFunc(shifts, func(s roster.Shift) bool { return s.ID == id })
}

func TestASickCallDoesNotWaitForTheRoll(t *testing.T) {
	// The first is read before the roll begins, and so is in the roll's own repair.
	for _, offset := range []time.Duration{-500 * time.Millisecond, 0, 3 * time.Second} {
		r := beforeTheRoll(t, 1)
		calls := r.slowSearches(10 * time.Second)
		r.upsert(midnight.Add(offset), absent("op0"))
		r.runFor(time.Minute)

		repair := r.firstChangeTo("op0")
		if repair.Trigger != horizon.TriggerRepair || repair.Waited > time.Second || len(repair.Causes) != 1 {
			t.Errorf("%s: the sick call gave %+v", offset, repair)
		}
		if roll := r.firstChangeTo("friday"); roll.Trigger != horizon.TriggerRoll || len(roll.Changes) != 1 {
			t.Errorf("%s: the roll gave %+v", offset, roll)
		}
		if len(*calls) != 2 {
			t.Fatalf("%s: %d searches ran", offset, len(*calls))
		}
		long, short := (*calls)[0], (*calls)[1]
		if long.stopped || short.iterations >= long.iterations || !holds(short.request.From, "friday") {
			t.Errorf("%s: the roll's search must end, and a short one go on from its plan: %+v", offset, *calls)
		}
	}
}

func TestAStreamOfSickCallsDoesNotStarveTheRoll(t *testing.T) {
	const operators = 20
	r := beforeTheRoll(t, operators)
	r.slowSearches(4 * time.Second)
	for i := range operators {
		r.upsert(midnight.Add(time.Duration(i)*1500*time.Millisecond), absent(fmt.Sprint("op", i)))
	}
	r.runFor(time.Minute)
	if roll := r.firstChangeTo("friday"); roll.At.After(midnight.Add(6 * time.Second)) {
		t.Errorf("the roll went out from %s, and the calls went on for 30 s", roll.At)
	}
	if len(r.view.Shifts) != 1 {
		t.Errorf("the roster is %v", r.view.Shifts)
	}
}

func TestACompletionDoesNotWaitForASearch(t *testing.T) {
	// Its grace ends at 00:01.
	evening := roster.Span{Start: hours(24, 24).Start - 254, End: hours(24, 24).Start - 14}
	r := beforeTheRoll(t, 1,
		roster.Availability{ID: "evening", Operator: "friday", Span: evening},
		roster.Fixture{ID: "evening", Group: "friday", Span: evening, Priority: 50})
	sent := len(r.sent)
	r.slowSearches(2 * time.Minute)
	r.runFor(5 * time.Minute)
	first := r.messages()[sent]
	if first.ShiftCompleted == nil || !first.Time.Equal(midnight.Add(time.Minute)) {
		t.Errorf("the first message after midnight is %+v", first)
	}
	r.firstChangeTo("friday")
}

func TestAFirstPlanDoesNotRosterSomeoneWhoCalledInSickDuringIt(t *testing.T) {
	r := newRig(t)
	r.slowSearches(5 * time.Second)
	r.upsert(morning.Add(3*time.Second), absent("darts"))
	call := r.records
	r.records, r.times = nil, nil
	for _, id := range []string{"darts", "soccer"} {
		r.upsert(morning,
			roster.Operator{ID: id, Skills: map[string]roster.Skill{id: {Level: 50}}},
			roster.Availability{ID: id, Operator: id, Span: hours(34, 40)},
			roster.Fixture{ID: id, Group: id, Span: hours(34, 36), Priority: 50})
	}
	r.produce(morning.Add(3*time.Second), call[0])
	r.runFor(time.Minute)
	if first := r.firstChangeTo("soccer"); r.view.Revision != 1 || len(first.Changes) != 1 {
		t.Errorf("the replans are %+v", r.replans)
	}
}

func TestMuchThatIsNewDuringASearchGetsAFullOne(t *testing.T) {
	r := beforeTheRoll(t, 1)
	calls := r.slowSearches(10 * time.Second)
	for i := range 5 {
		extra := roster.Fixture{ID: fmt.Sprint("extra", i), Group: "friday", Span: hours(108, 110), Priority: 1}
		r.upsert(midnight.Add(time.Second), extra)
	}
	r.runFor(time.Minute)
	if len(*calls) != 2 || (*calls)[1].iterations != (*calls)[0].iterations {
		t.Errorf("the searches were %+v", *calls)
	}
}

func TestABurstStopsATickThatIsStillSearching(t *testing.T) {
	r := staffed(t)
	r.upsert(r.now, tomorrow(1))
	r.runFor(11*time.Minute + 50*time.Second)
	calls := r.slowSearches(3 * time.Second)
	tick := monday.Add(6*time.Hour + 15*time.Minute)
	r.sick(tick.Add(time.Second), "av-darts")
	r.runFor(2 * time.Minute)
	if repair := r.firstChangeTo("av-darts"); !(*calls)[0].stopped || !repair.At.Equal(tick.Add(2*time.Second)) {
		t.Errorf("the searches were %+v, and the repair %+v", *calls, repair)
	}
}

func TestAQuickSearchGoesOutWithItsRepair(t *testing.T) {
	r := beforeTheRoll(t, 1)
	r.slowSearches(maxHold / 2)
	r.upsert(midnight, absent("op0"))
	r.runFor(time.Minute)
	if len(r.replans) != 1 || len(r.replans[0].Changes) != 2 {
		t.Errorf("the replans are %+v", r.replans)
	}
}
