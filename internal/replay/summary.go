package replay

import (
	"time"

	"github.com/rosterd/rosterd/internal/replay/report"
	"github.com/rosterd/rosterd/internal/replay/tally"
	"github.com/rosterd/rosterd/roster"
)

// summary is summary.json but for its days. Nothing in it depends on the machine.
type summary struct {
	Policy     string         `json:"policy"`
	FirstEvent time.Time      `json:"first_event,omitzero"`
	LastEvent  time.Time      `json:"last_event,omitzero"`
	Timezone   string         `json:"timezone"`
	Weights    roster.Weights `json:"weights"`
	Hindsight  *yardstick     `json:"hindsight,omitempty"`
	Comparison []entry        `json:"comparison,omitempty"`
	*tally.Period
	Violations []roster.Violation `json:"violations,omitempty"`
}

type yardstick struct {
	// Share is this summary's objective over that of Score.
	Share      float64      `json:"share"`
	Score      roster.Score `json:"score"`
	Iterations int64        `json:"iterations"`
	// Bound is a value that no plan for the final facts can pass.
	Bound float64 `json:"bound"`
}

// entry is one column of the comparison. The rest of its figures are in a summary of its own.
type entry struct {
	Policy   string      `json:"policy"`
	Worked   tally.Work  `json:"worked"`
	Coverage tally.Cover `json:"coverage"`
	tally.InPart
	UnmetMandatory int     `json:"unmet_mandatory"`
	HindsightShare float64 `json:"hindsight_share,omitempty"`
	// Disturbance is nil for a plan, which has no history of changes.
	*tally.Disturbance
	Iterations int64 `json:"iterations"`
	Violations int   `json:"violations"`
}

func (r *run) summaryOf(column *report.Column) summary {
	s := summary{
		Policy: column.Name, FirstEvent: r.log.start, LastEvent: r.log.last,
		Timezone: r.Ours.Settings.Horizon.Location.String(), Weights: r.Ours.Settings.Weights,
		Period: column.Total, Violations: column.Violations,
	}
	if best := r.report.Hindsight; best != nil {
		s.Hindsight = &yardstick{
			r.report.ShareOfHindsight(column), best.Total.Work.Score, best.Iterations, r.report.Proof.Bound,
		}
	}
	if column != r.report.Ours || len(r.report.Columns()) == 1 {
		return s
	}
	for _, c := range r.report.Columns() {
		e := entry{
			Policy: c.Name, Worked: c.Total.Work, Coverage: c.Total.Coverage.Cover,
			UnmetMandatory: len(c.Total.Coverage.UnmetMandatory),
			InPart:         c.Total.Coverage.InPart,
			HindsightShare: r.report.ShareOfHindsight(c), Iterations: c.Iterations, Violations: len(c.Violations),
		}
		if c.Replayed {
			e.Disturbance = &c.Total.Changes.Disturbance
		}
		s.Comparison = append(s.Comparison, e)
	}
	return s
}
