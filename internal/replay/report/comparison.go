package report

import (
	"fmt"

	"github.com/rosterd/rosterd/internal/replay/tally"
)

// row is one measure of every column.
type row struct {
	Label string
	Cells []string
	// Opens starts a group of rows, Part is a share of the row above, and Key is one of the figures that decide.
	Opens, Part, Key bool
}

type measure struct {
	row
	of func(*Column) string
}

// comparison has the rows of the paper's case-study table, in its order, then what the paper does not measure.
func (r *Report) comparison() []row {
	measures := workMeasures()
	if r.Ours.Total.Work.Imbalance > 0 {
		measures = append(measures, measure{row{Label: "Imbalance, priced in it", Part: true}, func(c *Column) string {
			return whole(c.Total.Work.Imbalance)
		}})
	}
	if r.Hindsight != nil {
		measures = append(measures, measure{row{Label: "Share of hindsight", Key: true}, func(c *Column) string {
			if r.ShareOfHindsight(r.Hindsight) == 0 {
				return none
			}
			return percent(r.ShareOfHindsight(c))
		}})
	}
	if r.Actual != nil {
		measures = append(measures, measure{
			row{Label: "Rules broken"}, func(c *Column) string { return whole(len(c.Violations)) },
		})
	}
	var rows []row
	for _, m := range append(measures, changeMeasures()...) {
		for _, c := range r.Columns() {
			m.Cells = append(m.Cells, m.of(c))
		}
		rows = append(rows, m.row)
	}
	return rows
}

func workMeasures() []measure {
	count := func(of func(tally.Work) int) func(*Column) string {
		return func(c *Column) string { return whole(of(c.Total.Work)) }
	}
	return []measure{
		{row{Label: "Total priority", Opens: true}, count(func(w tally.Work) int { return w.Priority })},
		{row{Label: "Total penalty"}, count(func(w tally.Work) int { return w.Penalty })},
		{
			row{Label: "Groups in a shift, mean", Opens: true}, func(c *Column) string {
				return fmt.Sprintf("%.3f", c.Total.Work.Groups)
			},
		},
		{row{Label: "Groups in a shift, most"}, count(func(w tally.Work) int { return w.MostGroups })},
		{row{Label: "Consecutive, in one shift", Opens: true}, count(func(w tally.Work) int { return w.Consecutive })},
		{row{Label: "Consecutive, both covered"}, count(func(w tally.Work) int { return w.Pairs.Both })},
		{row{Label: "Consecutive, either covered"}, count(func(w tally.Work) int { return w.Pairs.Either })},
		{row{Label: "Consecutive, available"}, count(func(w tally.Work) int { return w.Pairs.Available })},
		{
			row{Label: "Workload", Opens: true}, func(c *Column) string {
				return fmt.Sprintf("%.3f", c.Total.Work.Workload)
			},
		},
		{
			row{Label: "Hours in shifts"}, func(c *Column) string {
				return whole(float64(c.Total.Work.ShiftMinutes) / 60)
			},
		},
		{row{Label: "Hours paid"}, func(c *Column) string { return whole(float64(c.Total.Work.PaidMinutes) / 60) }},
		{row{Label: "Longest week, hours"}, func(c *Column) string { return hours(longestWeek(c.Total.Weeks)) }},
		{row{Label: "Fixtures covered", Opens: true}, count(func(w tally.Work) int { return w.Assigned })},
		{row{Label: "Fixtures in all"}, func(c *Column) string { return whole(c.Total.Coverage.Fixtures) }},
		{row{Label: "Fixtures abandoned"}, func(c *Column) string { return whole(c.Total.Coverage.Abandoned) }},
		{row{Label: "Fixtures handed over"}, func(c *Column) string { return whole(c.Total.Coverage.HandedOver) }},
		{row{Label: "Fixtures joined late"}, func(c *Column) string { return whole(c.Total.Coverage.JoinedLate) }},
		{
			row{Label: "Mandatory fixtures unmet"}, func(c *Column) string {
				return whole(len(c.Total.Coverage.UnmetMandatory))
			},
		},
		{
			row{Label: "Objective", Opens: true, Key: true}, func(c *Column) string {
				return whole(c.Total.Work.Objective)
			},
		},
	}
}

func changeMeasures() []measure {
	history := func(of func(*tally.Period) string) func(*Column) string {
		return func(c *Column) string {
			if !c.Replayed {
				return none
			}
			return of(c.Total)
		}
	}
	split := func(label string, of func(tally.Changes) tally.Split) []measure {
		return []measure{
			{
				row{Label: label, Opens: true}, history(func(p *tally.Period) string {
					return whole(of(p.Changes).Total)
				}),
			},
			{
				row{Label: "forced", Part: true}, history(func(p *tally.Period) string {
					return whole(of(p.Changes).Forced)
				}),
			},
			{
				row{Label: "chosen", Part: true}, history(func(p *tally.Period) string {
					return whole(of(p.Changes).Chosen)
				}),
			},
		}
	}
	measures := split("Assignments withdrawn", func(c tally.Changes) tally.Split { return c.Withdrawn })
	measures = append(measures, measure{row{Label: "Withdrawn, of those worked", Key: true},
		history(func(p *tally.Period) string { return percentOf(p.Changes.Withdrawn.Total, p.Work.Assigned) })})
	measures = append(measures, split("Hours changed", func(c tally.Changes) tally.Split { return c.Hours })...)
	measures = append(measures,
		split("Messages to operators", func(c tally.Changes) tally.Split { return c.Messages })...)
	return append(measures,
		measure{
			row{Label: "Median notice, forced", Opens: true}, history(func(p *tally.Period) string {
				return median(p.Changes.Notice.Forced)
			}),
		},
		measure{
			row{Label: "Median notice, chosen"}, history(func(p *tally.Period) string {
				return median(p.Changes.Notice.Chosen)
			}),
		},
		measure{
			row{Label: "Replans", Opens: true}, history(func(p *tally.Period) string { return whole(p.Replans.Count) }),
		},
		measure{
			row{Label: "that published", Part: true}, history(func(p *tally.Period) string {
				return whole(p.Replans.Published)
			}),
		},
		measure{row{Label: "Iterations"}, func(c *Column) string {
			if c.Iterations == 0 {
				return none
			}
			return whole(c.Iterations)
		}},
	)
}
