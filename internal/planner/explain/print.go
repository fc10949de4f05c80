package explain

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// Print writes the explanation for a terminal.
func (e Explanation) Print(out io.Writer, words describe.Words) {
	f := e.Fixture
	fmt.Fprintf(out, "%s: %s, %s %s, priority %d",
		withID(words.Fixture(f.ID), f.ID), describe.Text(f.Group), words.Span(f.Span), words.Location, f.Priority)
	if f.Mandatory {
		fmt.Fprint(out, ", mandatory")
	}
	fmt.Fprintf(out, "\n%s\n", e.Summary)
	for _, c := range e.Candidates {
		fmt.Fprintf(out, "\n%s, %s\n  %s\n", withID(words.Operator(c.Operator), c.Operator), c.hoursText(words), c.Text)
	}
	if e.More > 0 {
		fmt.Fprintf(out, "\nAdd --limit 0 to see %s.\n", describe.Count(e.More, "more candidate"))
	}
	for _, way := range e.Ways {
		if way.Action == "cover" {
			fmt.Fprintf(out, "\nTo learn who could stand in for %s, run rosterd cover with their name and --day %s.\n",
				words.Operator(way.Operator), way.Day)
		}
	}
}

// hoursText keeps the hours that a candidate has apart from those that the swap would give them.
func (c Candidate) hoursText(words describe.Words) string {
	switch {
	case c.Hours == nil && c.Swap == nil:
		return "available " + words.Span(words.Problem.Availabilities[c.Availability].Span)
	case c.Hours == nil:
		return "would get a shift " + words.Span(c.Swap.Hours)
	case c.Swap == nil || c.Swap.Hours == *c.Hours:
		return "on a shift " + words.Span(*c.Hours)
	}
	return fmt.Sprintf("on a shift %s, which would become %s", words.Span(*c.Hours), words.Span(c.Swap.Hours))
}

func withID(name, id string) string {
	id = describe.Text(id)
	if name != id {
		return name + " (" + id + ")"
	}
	return id
}

// Print writes the gaps for a terminal, with so many lines in each table, or all with 0.
func (g Gaps) Print(out io.Writer, words describe.Words, lines int) error {
	if today := g.Coverage.Today; today != nil {
		fmt.Fprintf(out, "Today:     %s.\nOpen days: %s.\n\n", today, g.Coverage.Open)
	}
	fmt.Fprintln(out, g.summary())
	if g.Fixtures == 0 {
		return nil
	}
	fmt.Fprintf(out, "The tables show the priority that goes uncovered. Times are in %s.\n", words.Location)
	g.printDays(out, words)

	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "\nHour\tPriority\tFixtures\tMostly\n")
	for _, hour := range first(g.Hours, lines) {
		var mostly []string
		for _, group := range first(hour.Groups, 3) {
			mostly = append(mostly, fmt.Sprint(describe.Text(group.Group), " ", group.Priority))
		}
		fmt.Fprintf(table, "%s %s\t%s\t%s\n", words.Day(hour.Start), words.Clock(hour.Start), hour.cells(),
			strings.Join(mostly, ", "))
	}
	fmt.Fprint(table, "\nGroup\tPriority\tFixtures\n")
	for _, group := range first(g.Groups, lines) {
		fmt.Fprintf(table, "%s\t%s\n", describe.Text(group.Group), group.cells())
	}
	if len(g.Openings) > 0 {
		fmt.Fprint(table, "\nOne more availability\tPriority\tFixtures\tFor an operator of\n")
	}
	var note string
	for _, opening := range g.Openings {
		hours := words.Span(opening.Span)
		if opening.Frozen {
			hours += " *"
			note = "\n* This is too soon for rosterd to add a shift by itself. Pin the fixtures to whoever comes in.\n"
		}
		fmt.Fprintf(table, "%s\t%s\t%s, %d at once\n", hours, opening.cells(), describe.Text(opening.Group),
			opening.Parallel)
	}
	fmt.Fprint(table, note)
	return table.Flush()
}

func (g Gaps) summary() string {
	period := "In this plan"
	if g.Coverage.Today != nil {
		period = "From now to the end of the open days"
	}
	fixtures := describe.Count(g.Total.Fixtures, "fixture")
	if g.Fixtures == 0 {
		return fmt.Sprintf("%s, nothing is uncovered, out of %s.", period, fixtures)
	}
	var mandatory string
	if g.Mandatory > 0 {
		mandatory = fmt.Sprintf(" (%d mandatory)", g.Mandatory)
	}
	return fmt.Sprintf("%s, nobody covers %d of %s%s, with a priority of %d out of %d.",
		period, g.Fixtures, fixtures, mandatory, g.Priority, g.Total.Priority)
}

func (l Loss) cells() string {
	if l.Mandatory > 0 {
		return fmt.Sprintf("%8d\t%8d (%d mandatory)", l.Priority, l.Fixtures, l.Mandatory)
	}
	return fmt.Sprintf("%8d\t%8d", l.Priority, l.Fixtures)
}

// printDays draws a line a day and a digit an hour, from 1 up to 9 for the worst hour.
func (g Gaps) printDays(out io.Writer, words describe.Words) {
	var days []roster.Minute
	lost := map[roster.Minute]*[24]int{}
	worst := 1
	inOrderOfTime := func(a, b HourGap) int { return cmp.Compare(a.Start, b.Start) }
	for _, hour := range slices.SortedFunc(slices.Values(g.Hours), inOrderOfTime) {
		if last := len(days) - 1; last < 0 || words.Day(days[last]) != words.Day(hour.Start) {
			days = append(days, hour.Start)
			lost[hour.Start] = new([24]int)
		}
		cell := &lost[days[len(days)-1]][hour.Start.Time().In(words.Location).Hour()]
		*cell += hour.Priority
		worst = max(worst, *cell)
	}
	fmt.Fprintf(out,
		"\n%-11s 00    03    06    09    12    15    18    21     (9 is the worst hour, with priority %d)\n", "", worst)
	for _, day := range days {
		fmt.Fprintf(out, "%-11s", words.Day(day))
		for _, priority := range lost[day] {
			fmt.Fprintf(out, " %c", ".123456789"[(9*priority+worst-1)/worst])
		}
		fmt.Fprintln(out)
	}
}

func first[T any](list []T, most int) []T {
	if most > 0 && len(list) > most {
		return list[:most]
	}
	return list
}
