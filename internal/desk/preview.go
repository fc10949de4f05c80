package desk

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// Preview is the replan that would follow these events, on a copy of the view. The forced repair is exactly
// the daemon's. The search is seeded by its instant, so the daemon may choose other improvements of like worth.
func Preview(ctx context.Context, settings Settings, view *View, events []roster.Event, now time.Time) (Replan, error) {
	// The view knows the daemon's own settings better than the caller's configuration does.
	location, err := time.LoadLocation(view.Window.Timezone)
	if err != nil {
		return Replan{}, fmt.Errorf("the daemon's time zone: %w", err)
	}
	settings.Horizon.Location, settings.Weights, settings.Stability = location, view.Weights, view.Stability

	state := view.State(settings.Horizon)
	for _, event := range events {
		if _, err := state.Apply(event, now); err != nil {
			return Replan{}, fmt.Errorf("the daemon would reject the event for %s %q: %w", event.Key.Kind, event.Key.ID, err)
		}
	}
	s := &search{trigger: horizon.TriggerBurst, began: time.Now(), replan: state.Begin(now, settings.Weights)}
	if s.replan == nil {
		return Replan{}, errors.New("the adopted roster still waits for facts, so nothing would be planned")
	}
	s.result, s.err = settings.search(ctx, s.replan, s.trigger, solver.Solve)
	revision := s.conclude(state)
	account := s.account(revision)
	if revision.Publish {
		account.Revision = view.Revision + 1
	}
	return account, ctx.Err()
}
