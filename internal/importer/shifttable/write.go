// Package shifttable writes a roster as a table for a spreadsheet, and reads such a table as people keep one.
package shifttable

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rosterd/rosterd/roster"
)

var header = []string{
	"shift", "operator", "operator_name", "start", "end", "breaks",
	"fixture", "fixture_name", "group", "fixture_start", "fixture_end", "priority",
	"away", "fixture_from", "fixture_until", "locked",
}

// Write gives a row of CSV for each fixture, with its shift's cells repeated, and one for each empty shift.
func Write(out io.Writer, problem *roster.Problem, shifts []roster.Shift, zone *time.Location) error {
	at := func(m roster.Minute) string {
		if m == 0 {
			return ""
		}
		return m.Time().In(zone).Format(time.RFC3339)
	}
	spans := func(parts []roster.Span) string {
		texts := make([]string, len(parts))
		for i, part := range parts {
			texts[i] = at(part.Start) + "/" + at(part.End)
		}
		return strings.Join(texts, ", ")
	}
	// Without the mark, Excel reads the text in the machine's own code page.
	if _, err := io.WriteString(out, "\ufeff"); err != nil {
		return err
	}
	rows := [][]string{header}
	shifts = slices.Clone(shifts)
	roster.SortShifts(shifts)
	for _, shift := range shifts {
		own := []string{
			Inert(shift.ID), Inert(shift.Operator), Inert(problem.Operators[shift.Operator].Name),
			at(shift.Start), at(shift.End), spans(shift.Breaks),
		}
		locked := ""
		if _, isLocked := problem.Locks[shift.ID]; isLocked {
			locked = "yes"
		}
		fixtures := shift.Fixtures
		if len(fixtures) == 0 {
			fixtures = []roster.Assignment{{}}
		}
		for _, held := range fixtures {
			f, priority := problem.Fixtures[held.ID], ""
			if f.ID != "" {
				priority = strconv.Itoa(f.Priority)
			}
			rows = append(rows, slices.Concat(own, []string{
				Inert(held.ID), Inert(f.Name), Inert(held.Group), at(held.Start), at(held.End), priority,
				spans(shift.Away), at(held.From), at(held.Until), locked,
			}))
		}
	}
	table := csv.NewWriter(out)
	table.UseCRLF = true
	return table.WriteAll(rows)
}
