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
