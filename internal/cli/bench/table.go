package bench

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"github.com/rosterd/rosterd/internal/planner/describe"
)

// WriteTable prints each method's mean value, gap and time side by side, and under them the means over all problems.
func (c Comparison) WriteTable(out io.Writer, rows []Row) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(table, "problem\treference\t")
	for _, method := range c.Methods {
		fmt.Fprintf(table, "%s\tgap\ttime\t", method)
	}
	if c.BoundTime > 0 {
		fmt.Fprint(table, "bound\tproven gap\t")
	}
	gaps, times := make([]float64, len(c.Methods)), make([]float64, len(c.Methods))
	for _, row := range rows {
		fmt.Fprintf(table, "\n%s\t%.0f\t", describe.Text(row.Name), row.Reference)
		for i := range c.Methods {
			value, gap, seconds := row.means(i)
			fmt.Fprintf(table, "%.0f\t%.2f%%\t%.2fs\t", value, gap, seconds)
			gaps[i], times[i] = gaps[i]+gap/float64(len(rows)), times[i]+seconds/float64(len(rows))
		}
		if c.BoundTime > 0 {
			fmt.Fprintf(table, "%.0f\t%s\t", math.Ceil(row.Proof.Bound), row.formatProvenGap("%.2f%%"))
		}
	}
	if len(rows) > 1 {
		fmt.Fprint(table, "\nmean\t\t")
		for i := range c.Methods {
			fmt.Fprintf(table, "\t%.2f%%\t%.2fs\t", gaps[i], times[i])
		}
	}
	fmt.Fprintln(table)
	return table.Flush()
}

// WriteCSV prints one line for each problem, with the methods side by side.
func (c Comparison) WriteCSV(out io.Writer, rows []Row) error {
	lines := [][]string{{"problem", "reference"}}
	for _, method := range c.Methods {
		lines[0] = append(lines[0], string(method)+"_value", string(method)+"_gap_percent", string(method)+"_seconds")
	}
	if c.BoundTime > 0 {
		lines[0] = append(lines[0], "bound", "proven_gap_percent")
	}
	for _, row := range rows {
		name := describe.Text(row.Name)
		if strings.IndexAny(name, "=+-@") == 0 {
			name = "'" + name // or a spreadsheet would run it as a formula
		}
		line := []string{name, fmt.Sprintf("%.2f", row.Reference)}
		for i := range c.Methods {
			value, gap, seconds := row.means(i)
			line = append(line, fmt.Sprintf("%.2f", value), fmt.Sprintf("%.3f", gap), fmt.Sprintf("%.3f", seconds))
		}
		if c.BoundTime > 0 {
			line = append(line, fmt.Sprintf("%.2f", hundredthsUp(row.Proof.Bound)), row.formatProvenGap("%.2f"))
		}
		lines = append(lines, line)
	}
	return csv.NewWriter(out).WriteAll(lines)
}

// formatProvenGap gives it in percent, or nothing where there is none.
func (r Row) formatProvenGap(format string) string {
	gap, known := r.provenGap()
	if !known {
		return ""
	}
	return fmt.Sprintf(format, hundredthsUp(100*gap))
}

// hundredthsUp keeps a bound true when it is printed.
func hundredthsUp(x float64) float64 { return math.Ceil(100*x) / 100 }
