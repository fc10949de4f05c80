package overrule

import (
	"context"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// DryRun is the replan that would follow the order, on a copy of the window.
func (p Planner) DryRun(ctx context.Context, order Order) (desk.Replan, error) {
	return desk.Preview(ctx, p.settings(), p.View, order.Events, p.Now)
}

// forced is DryRun without the search.
func (p Planner) forced(order Order) (desk.Replan, error) {
	return desk.PreviewRepair(p.settings(), p.View, order.Events, p.Now)
}

func (p Planner) settings() desk.Settings {
	if p.Settings == nil {
		return desk.DefaultSettings()
	}
	return *p.Settings
}

// Digest sums up what the order would force: whose shifts change, and who gains and loses what. It leaves out the
// minute of a handover and what the search adds, so it stays the same until the roster moves in a way that matters.
func (p Planner) Digest(order Order) (string, error) {
	replan, err := p.forced(order)
	if err != nil {
		return "", err
	}
	var parts []string
	for _, event := range order.Events {
		switch event.Fact.(type) {
		case roster.Fixture, roster.Pin:
			parts = append(parts, fmt.Sprintf("%#v", event.Fact))
		}
	}
	for _, change := range replan.Changes {
		operator := change.Shift().Operator
		if change.Before != nil {
			parts = append(parts, fmt.Sprintf("%q had %v, and keeps it: %t", operator, change.Before.Span, change.After != nil))
		}
		difference := describe.Compare(change.Before, change.After)
		for _, held := range difference.Gained {
			parts = append(parts, fmt.Sprintf("%q gains %q", operator, held.ID))
		}
		for _, id := range describe.Unwatched([]describe.Difference{difference}) {
			parts = append(parts, fmt.Sprintf("%q loses %q", operator, id))
		}
	}
	slices.Sort(parts)
	digest := sha256.Sum256(fmt.Appendf(nil, "%q", parts))
	return fmt.Sprintf("%x", digest[:12]), nil
}

// shiftsAfter is the view's roster with some changes made.
func (p Planner) shiftsAfter(changes []roster.Change) []roster.Shift {
	shifts := slices.Clone(p.View.Shifts)
	for _, change := range changes {
		changed := change.Shift()
		shifts = slices.DeleteFunc(shifts, func(shift roster.Shift) bool {
			return shift.ID == changed.ID && shift.Operator == changed.Operator
		})
		if change.After != nil {
			shifts = append(shifts, changed)
		}
	}
	roster.SortShifts(shifts)
	return shifts
}

// watchers gives, by fixture, the operator who sees its end. The shifts are in order of time.
func watchers(shifts []roster.Shift) map[string]string {
	watcher := map[string]string{}
	for _, shift := range shifts {
		for _, held := range shift.Fixtures {
			if held.Until == 0 {
				watcher[held.ID] = shift.Operator
			}
		}
	}
	return watcher
}

// givesAll reports whether the operator has all the fixtures after a replan.
func (p Planner) givesAll(replan desk.Replan, operator string, fixtures []roster.Fixture) bool {
	watcher := watchers(p.shiftsAfter(replan.Changes))
	return !slices.ContainsFunc(fixtures, func(f roster.Fixture) bool { return watcher[f.ID] != operator })
}
