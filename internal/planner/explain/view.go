package explain

import (
	"slices"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// ViewOf shows a problem and a plan as a desk would, but with no clock: At is zero, and nothing is past or frozen.
// Its window is the whole days, in the zone, on which its fixtures and shifts start.
func ViewOf(problem *roster.Problem, shifts []roster.Shift, weights roster.Weights, zone *time.Location) *desk.View {
	var starts []roster.Minute
	for _, f := range problem.Fixtures {
		starts = append(starts, f.Start)
	}
	for _, shift := range shifts {
		starts = append(starts, shift.Start)
	}
	for _, a := range problem.Availabilities {
		if len(problem.Fixtures) == 0 {
			starts = append(starts, a.Start)
		}
	}
	window := horizon.Window{Open: roster.Always(), Days: []roster.Span{}, Timezone: zone.String()}
	day := func(m roster.Minute) roster.Span {
		return horizon.Settings{Location: zone, Days: 1}.WindowAt(m.Time()).Span
	}
	if len(starts) > 0 {
		window.Span = roster.Span{Start: day(slices.Min(starts)).Start, End: day(slices.Max(starts)).End}
	}
	unmet := obstacle.Unmet(problem, shifts, obstacle.When{Open: roster.Always()})
	return &desk.View{
		Picture: horizon.Picture{Window: window, Problem: problem, Shifts: shifts, Unmet: unmet},
		Weights: weights,
		Score:   problem.Score(shifts, weights),
	}
}

// situationOf is what the daemon's next repair would start from, with no event since the view.
func situationOf(view *desk.View) repair.Situation {
	situation := repair.Situation{
		Facts:     view.Problem,
		LastRules: view.LastRules,
		Weights:   view.Weights,
		Shifts:    view.Shifts,
		Completed: view.Completed,
		Originals: map[string]roster.Shift{},
		Window:    view.Window.Span,
		Open:      view.Window.Open,
		Grace:     view.Grace,
		SpareOnly: view.Rescue == horizon.RescueSpare,
	}
	for _, shift := range view.Originals {
		situation.Originals[shift.ID] = shift
	}
	if !view.At.IsZero() {
		situation.Now = roster.Floor(view.At)
		situation.EarliestNotifiable = roster.Ceil(view.At)
	}
	return situation
}

// fairness is the price of a unit of imbalance. A plan file has none.
func fairness(view *desk.View) float64 {
	if view.Planning == nil {
		return 0
	}
	return view.Planning.Fairness
}

// Zone is the time zone of a view's window, or UTC where this machine does not know it.
func Zone(view *desk.View) *time.Location {
	zone, err := time.LoadLocation(view.Window.Timezone)
	if err != nil {
		return time.UTC
	}
	return zone
}
