package hours

import (
	"encoding/csv"
	"fmt"
	"io"
	"text/tabwriter"
	"time"

	"github.com/rosterd/rosterd/internal/importer/shifttable"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// WriteTable is for people. Its breaks leave out the time away.
func (b *Book) WriteTable(out io.Writer, zone *time.Location) error {
	rows, month := b.Rows(zone), b.month.Format("January 2006")
	if len(rows) == 0 {
		_, err := fmt.Fprintf(out, "No completed shift starts in %s (%s).\n", month, zone)
		return err
	}
	fmt.Fprintf(out, "Completed shifts that start in %s (%s), in hours and minutes:\n\n", month, zone)
	total := Row{Operator: "Total"}
	for _, row := range rows {
		total.Shifts += row.Shifts
		total.Length += row.Length
		total.Unpaid += row.Unpaid
		total.Away += row.Away
	}
	clock := func(m roster.Minutes) string { return fmt.Sprintf("%d:%02d", m/60, m%60) }
	const line = "%s\t%s\t%6v  %9s  %8s  %9s\n"
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, line, "Operator", "Name", "Shifts", "Work", "Breaks", "Time away")
	for _, row := range append(rows, total) {
		fmt.Fprintf(table, line, describe.Text(row.Operator), describe.Text(row.Name), row.Shifts,
			clock(row.Length-row.Unpaid), clock(row.Unpaid-row.Away), clock(row.Away))
	}
	return table.Flush()
}

// WriteCSV starts with the columns of the payroll example, so break_minutes is all the unpaid time.
func (b *Book) WriteCSV(out io.Writer, zone *time.Location) error {
	lines := [][]string{{
		"operator", "period", "shifts", "shift_minutes", "break_minutes", "worked_hours", "away_minutes",
		"worked_minutes", "name", "timezone",
	}}
	for _, row := range b.Rows(zone) {
		work := row.Length - row.Unpaid
		lines = append(lines, []string{
			shifttable.Inert(row.Operator), b.month.Format("2006-01"), fmt.Sprint(row.Shifts), fmt.Sprintf("%d", row.Length),
			fmt.Sprintf("%d", row.Unpaid), fmt.Sprintf("%.2f", float64(work)/60), fmt.Sprintf("%d", row.Away),
			fmt.Sprintf("%d", work), shifttable.Inert(row.Name), shifttable.Inert(zone.String()),
		})
	}
	return csv.NewWriter(out).WriteAll(lines)
}
