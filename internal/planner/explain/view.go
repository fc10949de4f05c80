package explain

import (
	"slices"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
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
	return &desk.View{
		Picture: horizon.Picture{Window: window, Problem: problem, Shifts: shifts, Unmet: problem.Unmet(shifts, roster.Always())},
		Weights: weights, Score: problem.Score(shifts, weights),
	}
}

// Weeks are each operator's weeks that touch the view's window, with all the work that it shows in them.
func Weeks(view *desk.View) []roster.Week {
	return slices.DeleteFunc(view.Problem.Weeks(view.Shifts), func(week roster.Week) bool {
		return !week.Overlaps(view.Window.Span)
	})
}

// Zone is the time zone of a view's window, or UTC where this machine does not know it.
func Zone(view *desk.View) *time.Location {
	zone, err := time.LoadLocation(view.Window.Timezone)
	if err != nil {
		return time.UTC
	}
	return zone
}
