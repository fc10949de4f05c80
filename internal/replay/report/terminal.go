package report

import (
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/replay/tally"
)

// mostDays is how many days a terminal is shown one by one.
const mostDays = 45

// WriteTable writes the days and totals of ours, then the comparison where there is one.
func (r *Report) WriteTable(out io.Writer) error {
	var text strings.Builder
	align(&text, r.dayTable())
	text.WriteString("\n")
	r.weekTable().write(&text)
	if len(r.Rivals) > 0 || r.Actual != nil {
		align(&text, r.comparisonTable())
	} else {
		r.writeTotals(&text)
	}
	if r.Hindsight != nil {
		verdict := r.Proof.VerdictBeside("hindsight", r.Hindsight.Total.Work.Objective) + " " + r.Proof.Caveat()
		fmt.Fprintf(&text, "%-11s%s. %s\n", "Bound", whole(math.Ceil(r.Proof.Bound)), strings.TrimSpace(verdict))
	}
	events := r.Ours.Total.Events
	fmt.Fprintf(&text, "%-11s%s read: %s rejected, %s repeated, %s stale\n", "Events",
		whole(events.Read), whole(events.Rejected), whole(events.Repeated), whole(events.Stale))
	_, err := io.WriteString(out, text.String())
	return err
}

func (r *Report) dayTable() [][]string {
	table := [][]string{
		{"", "", "Fixtures", "Priority", "Mandatory", "", "Hours", ""},
		{"Day", "Objective", "covered", "covered", "unmet", "Withdrawn", "changed", "Messages"},
	}
	days, total := r.Ours.activeDays(), DayOf(r.Ours.Total)
	total.Date = "All"
	if len(days) > mostDays {
		days, total.Date = nil, describe.Count(len(days), "day")
	}
	for _, d := range append(days, total) {
		table = append(table, []string{
			d.Date, whole(d.Score.Objective), whole(d.Covered) + "/" + whole(d.Fixtures),
			percentOf(d.CoveredPriority, d.Priority),
			whole(d.UnmetMandatory), whole(d.Withdrawn.Total), whole(d.Hours.Total), whole(d.Messages.Total),
		})
	}
	return table
}

func (r *Report) writeTotals(text *strings.Builder) {
	line := func(label, format string, args ...any) {
		fmt.Fprintf(text, "%-11s%s\n", label, fmt.Sprintf(format, args...))
	}
	byCause := func(s tally.Split) string { return whole(s.Forced) + " forced, " + whole(s.Chosen) + " chosen" }
	work := r.Ours.Total.Work
	changes := r.Ours.Total.Changes
	replans := r.Ours.Total.Replans
	line("Worked", "priority %s, penalty %s, groups %.2f, consecutive %s, workload %.3f",
		whole(work.Priority), whole(work.Penalty), work.Groups, whole(work.Consecutive), work.Workload)
	if r.Hindsight != nil {
		line("Hindsight", "%s of %s", percent(r.ShareOfHindsight(r.Ours)), whole(r.Hindsight.Total.Work.Objective))
	}
	line("Priorities", "%s", coveredShares(r.byPriority(3).Bars))
	line("Groups", "%s", coveredShares(r.byGroup(4).Bars))
	inPart := r.Ours.Total.Coverage.InPart
	line("Fixtures", "%s abandoned, %s handed over, %s joined late",
		whole(inPart.Abandoned), whole(inPart.HandedOver), whole(inPart.JoinedLate))
	line("Paid", "%s of %s hours in shifts; %s were time away",
		hours(work.PaidMinutes), hours(work.ShiftMinutes), hours(work.AwayMinutes))
	line("Withdrawn", "%s of the assignments worked: %s", percent(changes.WithdrawnShare), byCause(changes.Withdrawn))
	line("Hours", "%s", byCause(changes.Hours))
	line("Messages", "%s with new work, %s", whole(changes.Messages.Planned), byCause(changes.Messages))
	if most := r.byOperator().Bars; len(most) > 0 {
		line("Operators", "the most messages that changed a published shift went to %s: %s",
			shorten(most[0].Label, 20), most[0].Text)
	}
	line("Notice", "at the median, %s where forced and %s where chosen", median(changes.Notice.Forced),
		median(changes.Notice.Chosen))
	line("Replans", "%s, of which %s published; %s iterations in %.1f s",
		whole(replans.Count), whole(replans.Published), whole(replans.Iterations), r.Ours.Took.Seconds())
}

func coveredShares(bars []bar) string {
	if len(bars) == 0 {
		return none
	}
	shares := make([]string, len(bars))
	for i, b := range bars {
		shares[i] = shorten(b.Label, 20) + ": " + wholePercent(b.Parts[0].Percent)
	}
	return "covered, " + strings.Join(shares, "; ")
}

func (r *Report) comparisonTable() [][]string {
	names, seconds := []string{""}, []string{"Seconds on this machine"}
	for _, c := range r.Columns() {
		names, seconds = append(names, describe.Text(c.Name)), append(seconds, fmt.Sprintf("%.1f", c.Took.Seconds()))
		if c == r.Actual {
			seconds[len(seconds)-1] = none
		}
	}
	table := [][]string{names}
	for _, row := range r.comparison() {
		if row.Opens && len(table) > 1 {
			table = append(table, nil)
		}
		if row.Part {
			row.Label = "  " + row.Label
		}
		table = append(table, append([]string{row.Label}, row.Cells...))
	}
	return append(table, seconds, nil)
}

// align sets the first column to the left and the others to the right, which text/tabwriter cannot mix.
func align(text *strings.Builder, table [][]string) {
	widths := make([]int, len(table[0]))
	for _, cells := range table {
		for i, cell := range cells {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, cells := range table {
		var line string
		for i, cell := range cells {
			if i == 0 {
				line = fmt.Sprintf("%-*s", widths[i], cell)
			} else {
				line += fmt.Sprintf("%*s", widths[i]+2, cell)
			}
		}
		fmt.Fprintln(text, strings.TrimRight(line, " "))
	}
}
