package desk

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/store"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

func TestABurstIsSizedByItsNewsAndNotByTheDesk(t *testing.T) {
	r := newRig(t)
	r.staff()
	free := roster.Availability{ID: "next", Operator: "darts", Span: hours(34, 40)}
	r.upsert(r.now, free, roster.Fixture{ID: "held", Group: "darts", Span: hours(35, 37), Priority: 50})
	for i := range 2 * mostNear {
		r.upsert(r.now, roster.Fixture{ID: fmt.Sprint("other-", i), Group: "chess", Span: hours(35, 37), Priority: 1})
	}
	r.runFor(time.Minute)

	var concerns map[roster.Key]bool
	var iterations int
	r.ports.Solve = func(ctx context.Context, request solver.Request, options solver.Options) (solver.Result, error) {
		concerns = request.Concerns
		iterations = options.Iterations
		return solver.Solve(ctx, request, options)
	}
	r.sick(r.now, free.ID)
	r.runFor(time.Minute)
	want := map[roster.Key]bool{
		{Kind: roster.KindOperator, ID: "darts"}: true,
		{Kind: roster.KindFixture, ID: "held"}:   true,
	}
	if !maps.Equal(concerns, want) {
		t.Errorf("the search was concerned with %v, not %v", concerns, want)
	}
	if most := r.settings.Burst.Iterations * (mostNear + 2*moreNear); iterations != most {
		t.Errorf("the search got %d iterations, not %d", iterations, most)
	}
}

// withASpare is a rig before the roll, in which "best" watches a final from a given hour and "spare" could instead.
func withASpare(t *testing.T, start float64, more ...roster.Fact) *rig {
	span := hours(start, start+4)
	facts := slices.Clone(more)
	facts = append(facts,
		roster.Operator{ID: "best", Skills: map[string]roster.Skill{"golf": {Level: 50}, "darts": {Level: 50}}},
		roster.Operator{ID: "spare", Skills: map[string]roster.Skill{"golf": {Level: 10}}},
		roster.Operator{ID: "z", Skills: map[string]roster.Skill{"z": {Level: 1}}},
		roster.Fixture{ID: "z", Group: "z", Span: hours(start, start+2), Priority: 50},
		roster.Fixture{ID: "final", Group: "golf", Span: hours(start, start+2), Priority: 900, Skill: 50})
	for _, id := range []string{"best", "spare", "z"} {
		facts = append(facts, roster.Availability{ID: id, Operator: id, Span: span})
	}
	r := beforeTheRoll(t, 1, facts...)
	if !holds(r.view.Shifts, "best") || holds(r.view.Shifts, "spare") {
		t.Fatalf("the first roster is %v", r.view.Shifts)
	}
	return r
}

func TestASickCallDuringASearchIsCovered(t *testing.T) {
	r := withASpare(t, 58)
	r.slowSearches(10 * time.Second)
	r.upsert(midnight.Add(3*time.Second), absent("best"))
	r.runFor(2 * time.Minute)
	if !holds(r.view.Shifts, "spare") {
		t.Error("nobody took the final")
	}
}

// restartAfterRepair checks that the sick call went out as a repair, and has the next run start with other ports.
func restartAfterRepair(t *testing.T, r *rig, ports Ports, storeLost bool) {
	t.Helper()
	if repair := r.firstChangeTo("best"); repair.Trigger != horizon.TriggerRepair {
		t.Fatalf("the sick call gave %+v", repair)
	}
	r.ports = ports
	if storeLost {
		r.ports.Store = store.NewMemory()
	}
}

func TestCoverIsSoughtThoughTheDeskStoppedBetweenARepairAndItsSearch(t *testing.T) {
	for name, storeLost := range map[string]bool{"a restart": false, "a lost store": true} {
		t.Run(name, func(t *testing.T) {
			r := withASpare(t, 58)
			r.runFor(time.Minute)
			inLine := r.ports
			r.slowSearches(time.Hour)
			r.upsert(r.now.Add(time.Second), absent("best"))
			r.runFor(10 * time.Second)
			restartAfterRepair(t, r, inLine, storeLost)
			r.runFor(time.Minute)
			if !holds(r.view.Shifts, "spare") {
				t.Error("nobody took the final")
			}
		})
	}
}

// The event lies in frozen time, so only the repair says that an open day needs a search.
func TestCoverIsSoughtWhereAnOverrunInAnOutageCostTomorrowsShift(t *testing.T) {
	for name, c := range map[string]struct {
		outage    time.Duration
		storeLost bool
	}{"a short outage": {5 * time.Minute, false}, "a long one, and then a lost store": {220 * time.Minute, true}} {
		t.Run(name, func(t *testing.T) {
			late := roster.Fixture{ID: "late", Group: "darts", Span: hours(40, 44), Priority: 2000}
			r := withASpare(t, 44+float64(roster.DefaultRules().Rest)/60, late,
				roster.Availability{ID: "evening", Operator: "best", Span: hours(40, 47)},
				// This shift's completion takes the published clock past the overrun.
				roster.Operator{ID: "n", Skills: map[string]roster.Skill{"n": {Level: 1}}},
				roster.Availability{ID: "n", Operator: "n", Span: hours(42, 46)},
				roster.Fixture{ID: "n", Group: "n", Span: hours(42, 46), Priority: 50})
			r.runFor(late.End.Time().Sub(r.now) - 10*time.Minute)
			late.End += 60
			r.upsert(r.now.Add(time.Minute), late)
			r.now = r.now.Add(c.outage)
			r.replans = nil
			if c.storeLost {
				inLine := r.ports
				r.slowSearches(time.Hour)
				r.runFor(10 * time.Second)
				r.ports = inLine
				r.ports.Store = store.NewMemory()
			}
			r.runFor(time.Minute)
			if repair := r.firstChangeTo("best"); repair.Trigger != horizon.TriggerOutage {
				t.Fatalf("the overrun gave %+v", repair)
			}
			if !holds(r.view.Shifts, "spare") {
				t.Errorf("nobody took the final: %v", r.view.Shifts)
			}
		})
	}
}

func TestARepairGetsOnlyOneSearch(t *testing.T) {
	for name, storeLost := range map[string]bool{"a restart": false, "a lost store": true} {
		t.Run(name, func(t *testing.T) {
			r := withASpare(t, 58)
			inLine := r.ports
			r.slowSearches(10 * time.Second)
			r.upsert(midnight.Add(3*time.Second), absent("best"))
			r.runFor(2 * time.Minute)
			restartAfterRepair(t, r, inLine, storeLost)
			r.ports.Solve = func(ctx context.Context, req solver.Request, o solver.Options) (solver.Result, error) {
				t.Errorf("news in frozen time led to a search for %v", req.Concerns)
				return solver.Solve(ctx, req, o)
			}
			r.upsert(r.now, roster.Fixture{ID: "today", Group: "chess", Span: hours(30, 31), Priority: 1})
			r.runFor(time.Minute)
		})
	}
}
