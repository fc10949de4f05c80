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

// Preview is the replan that would follow these events, on a copy of the view and with the settings that the view
// has. The forced repair is exactly the daemon's. The search is seeded by its instant, so the daemon may choose
// other improvements of like worth.
func Preview(ctx context.Context, own Settings, view *View, events []roster.Event, now time.Time) (Replan, error) {
	state, settings, err := stateAfter(own, view, events, now)
	if err != nil {
		return Replan{}, err
	}
	a := attempt{trigger: horizon.TriggerBurst, began: time.Now()}
	a.replan = state.Begin(now, settings.Weights)
	if a.replan == nil {
		return Replan{}, errors.New("the adopted roster still waits for facts, so nothing would be planned")
	}
	a.result, a.err = settings.search(ctx, a.replan, effortFor(a.replan.Search, a.trigger), solver.Solve)
	revision := a.conclude(state)
	account := a.account(revision)
	if revision.Publish {
		account.Revision = view.Revision + 1
	}
	return account, ctx.Err()
}

// PreviewRepair is the part of Preview that the events force. It has no search, so it is quick, and the same each time.
func PreviewRepair(own Settings, view *View, events []roster.Event, now time.Time) (Replan, error) {
	state, settings, err := stateAfter(own, view, events, now)
	if err != nil {
		return Replan{}, err
	}
	a := attempt{trigger: horizon.TriggerRepair, began: time.Now(), replan: state.BeginRepair(now, settings.Weights)}
	if a.replan == nil {
		return Replan{}, nil
	}
	return a.account(state.Finish(a.replan, nil)), nil
}

func stateAfter(own Settings, view *View, events []roster.Event, now time.Time) (*horizon.State, Settings, error) {
	settings, err := view.Settings(own)
	if err != nil {
		return nil, settings, err
	}
	state := view.State(settings.Horizon)
	for _, event := range events {
		if _, err := state.Apply(event, now); err != nil {
			key := event.Key
			return nil, settings, fmt.Errorf("the daemon would reject the event for %s %q: %w", key.Kind, key.ID, err)
		}
	}
	return state, settings, nil
}
