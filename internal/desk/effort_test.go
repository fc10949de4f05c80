package desk

import (
	"context"
	"fmt"
	"maps"
	"testing"
	"time"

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

func TestASickCallDuringASearchIsCovered(t *testing.T) {
	var facts []roster.Fact
	for id, level := range map[string]int{"best": 50, "spare": 10} {
		facts = append(facts, roster.Operator{ID: id, Skills: map[string]roster.Skill{"golf": {Level: level}}},
			roster.Availability{ID: id, Operator: id, Span: hours(58, 62)})
	}
	facts = append(facts, roster.Operator{ID: "z", Skills: map[string]roster.Skill{"z": {Level: 1}}},
		roster.Availability{ID: "z", Operator: "z", Span: hours(58, 62)},
		roster.Fixture{ID: "z", Group: "z", Span: hours(58, 60), Priority: 50})
	final := roster.Fixture{ID: "final", Group: "golf", Span: hours(58, 60), Priority: 900, Skill: 50}
	r := beforeTheRoll(t, 1, append(facts, final)...)
	if !holds(r.view.Shifts, "best") {
		t.Fatalf("the first roster is %v", r.view.Shifts)
	}
	r.slowSearches(10 * time.Second)
	r.upsert(midnight.Add(3*time.Second), absent("best"))
	r.runFor(2 * time.Minute)
	if !holds(r.view.Shifts, "spare") {
		t.Error("nobody took the final")
	}
}
