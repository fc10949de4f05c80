package daemon

import (
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// RosterStatus sums up a desk's latest view. The score, fixtures and priority are those of the open days.
type RosterStatus struct {
	Revision   int64             `json:"revision"`
	LastReplan time.Time         `json:"last_replan,omitzero"`
	Window     horizon.Window    `json:"window"`
	Score      roster.Score      `json:"score"`
	Fixtures   int               `json:"fixtures"`
	Priority   int               `json:"priority"`
	Facts      int               `json:"facts"`
	Unmet      []roster.Unmet    `json:"unmet"`
	Waiting    []horizon.Waiting `json:"waiting"`
	Rejected   []desk.Rejection  `json:"rejected"`
	// Coverage and Attention are the board's, and go by the clock. An older daemon gives neither.
	Coverage  *explain.Coverages `json:"coverage,omitempty"`
	Attention []explain.Concern  `json:"attention"`
	// Hours has each operator's present week, with the work that is done and published.
	Hours []explain.OperatorWeek `json:"hours"`
	// Warnings are whole sentences about facts that probably do not do what was meant.
	Warnings []string `json:"warnings"`
}

// Summarise sums up a view, which does not know LastReplan.
func Summarise(view *desk.View) *RosterStatus { return summariseAt(view, view.At) }

func summariseAt(view *desk.View, now time.Time) *RosterStatus {
	r := &RosterStatus{
		Revision: view.Revision, Window: view.Window, Score: view.Score, Facts: view.Facts,
		Unmet: view.Unmet, Waiting: view.Waiting, Rejected: view.Rejected,
	}
	exclusions := view.Problem.ExclusionsByFixture()
	for _, f := range view.Problem.Fixtures {
		if view.Window.Open.Has(f.Start) && !exclusions.Bar(f, "") {
			r.Fixtures++
			r.Priority += f.Priority
		}
	}
	standing := explain.StandingAt(view, now)
	r.Coverage = new(standing.Coverage())
	r.Attention = standing.Attention()
	r.Hours = standing.PresentWeeks()
	r.Warnings = warnings(view, explain.Weeks(view))
	return r
}

// warnings leaves out what is over, and what the list of waiting facts already says.
func warnings(view *desk.View, weeks []roster.Week) []string {
	texts := []string{}
	if text := (describe.Words{Problem: view.Problem}).NoWeeklyLimit(weeks); text != "" {
		texts = append(texts, text)
	}
	for _, warning := range view.Problem.Warnings() {
		a, isAvailability := view.Problem.Get(warning.Key).(roster.Availability)
		if !isAvailability || a.End > roster.Floor(view.At) && view.Problem.WaitsFor(a) == "" {
			texts = append(texts, warning.Text)
		}
	}
	return texts
}
