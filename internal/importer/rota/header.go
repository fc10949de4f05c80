package rota

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
)

// days holds the headings of one row by column.
type days map[int]heading

func (d days) columns() []int { return slices.Sorted(maps.Keys(d)) }

func (d days) distinct() int {
	names := map[dayName]bool{}
	for _, h := range d {
		names[h.dayName] = true
	}
	return len(names)
}

// linesUp reports whether two rows name the same columns, as a row of weekdays over a row of dates does.
func (d days) linesUp(other days) bool {
	if len(d) > len(other) {
		d, other = other, d
	}
	for column := range d {
		if _, ok := other[column]; !ok {
			return false
		}
	}
	return len(d) > 0 && (len(d) == len(other) || len(d) >= 2 && 2*len(d) >= len(other))
}

// header is the rows above a block of a grid: one to three that name days, and perhaps one of labels under them.
type header struct {
	first, last int
	days        days
	labels      *table.Row
}

// sheetReader finds the headers of a sheet that has a column for each day.
type sheetReader struct {
	*reader
	table.Sheet
}

// daysIn lists the days that a row names.
func (s sheetReader) daysIn(at int) days {
	found := days{}
	if at < 0 || at >= len(s.Rows) {
		return found
	}
	cells := s.Rows[at].Cells
	for column, cell := range cells {
		if h := s.heading(cell); h.isDay() {
			found[column] = h
		}
	}
	// The corner may hold the week or the month.
	if corner, ok := found[0]; ok && len(found) > 1 {
		next := found[found.columns()[1]]
		if (corner.date == "") != (next.date == "") || (corner.label == "") != (next.label == "") || corner == next {
			delete(found, 0)
		}
	}
	if len(found) > 1 {
		return found
	}
	if numbers := s.dayNumbers(cells); len(numbers) > 0 {
		return numbers
	}
	return found
}

// dayNumbers reads a row of the days of a month: 1, 2, 3 and so on, with no name before them.
func (s sheetReader) dayNumbers(cells []string) days {
	const fewest = 3
	found, previous := days{}, 0
	for column, cell := range cells {
		number, err := strconv.Atoi(strings.TrimSuffix(cell, "."))
		follows := previous == 0 || number == previous+1 || number == 1 && previous >= 28
		switch {
		case err == nil && follows && 1 <= number && number <= 31:
			found[column], previous = heading{dayName: dayName{number: number}}, number
		case err == nil || previous == 0 && !s.isCorner(cell):
			return nil
		}
	}
	if len(found) < fewest {
		return nil
	}
	return found
}

// isCorner reports whether a cell may stand before the days in a header, which a person's name may not.
func (s sheetReader) isCorner(cell string) bool {
	return cell == "" || s.Knows(cell) || weekWord.MatchString(cell) || monthIn(cell).year != 0 || isDated(cell)
}

func (s sheetReader) hasCorner(at int, d days) bool {
	cells := s.Rows[at].Cells
	before := cells[:min(len(cells), d.columns()[0])]
	return !slices.ContainsFunc(before, func(cell string) bool { return !s.isCorner(cell) })
}

// headerAt gathers the rows around one that names days. None of them lies before the row floor.
func (s sheetReader) headerAt(at, floor int) header {
	const mostRows = 3
	h := header{first: at, last: at, days: s.daysIn(at)}
	for h.first > floor && h.last-h.first+1 < mostRows && h.take(s.daysIn(h.first-1)) {
		h.first--
	}
	for h.last-h.first+1 < mostRows && h.take(s.daysIn(h.last+1)) {
		h.last++
	}
	if next := h.last + 1; next < len(s.Rows) && s.isLabels(next, h.days) {
		h.last, h.labels = next, &s.Rows[next]
	}
	return h
}

// take adds another row's names for the same days, if it lines up and says something new about them.
func (h *header) take(other days) bool {
	if !h.days.linesUp(other) {
		return false
	}
	joined := maps.Clone(h.days)
	var carried heading
	for _, column := range slices.Sorted(maps.Keys(union(h.days, other))) {
		mine, theirs := h.days[column], other[column]
		if mine.date != "" && theirs.date != "" || mine.weekday != "" && theirs.weekday != "" && theirs.number == 0 {
			return false
		}
		// A cell that is merged over two columns is written in the first.
		if !mine.isDay() || !theirs.isDay() {
			mine.dayName = carried.dayName
		}
		carried.date = cmp.Or(mine.date, theirs.date)
		carried.weekday = cmp.Or(mine.weekday, theirs.weekday)
		carried.number = cmp.Or(mine.number, theirs.number)
		carried.label = cmp.Or(mine.label, theirs.label)
		joined[column] = carried
	}
	h.days = joined
	return true
}

func union(a, b days) days {
	both := maps.Clone(a)
	maps.Copy(both, b)
	return both
}

// isLabels reports whether a row says what each of a day's columns holds. "Early" and "Late" may also be a person's
// shifts, so a row of such words counts only with no name before it.
func (s sheetReader) isLabels(at int, d days) bool {
	cells := s.Rows[at].Cells
	under := cells[min(len(cells), d.columns()[0]):]
	has := func(wanted role) bool {
		return slices.ContainsFunc(under, func(cell string) bool { return roleOf(cell) == wanted })
	}
	if has(start) && has(end) {
		return s.hasCorner(at, d) || roleOf(under[0]) == start && len(under) > 1 && roleOf(under[1]) == end &&
			!strings.EqualFold(under[1], "off")
	}
	named := slices.ContainsFunc(cells[:len(cells)-len(under)], s.Knows)
	spaced := len(d) > d.distinct() || len(d) > 1 && d.columns()[1] > d.columns()[0]+1
	parts := slices.ContainsFunc(under, isPart)
	return d.columns()[0] > 0 && s.hasCorner(at, d) && (named || spaced && parts)
}

// firstHeader finds the first header of a grid. A table with a row for each period has none, although its title and
// its rows have dates in them.
func (s sheetReader) firstHeader() (header, bool) {
	const searched = 100
	best, fields := s.Header()
	for at := range min(len(s.Rows), searched) {
		d := s.daysIn(at)
		if len(d) == 0 {
			continue
		}
		if at > best && fields > 0 && len(s.daysIn(best)) == 0 && (at > best+1 || s.namesAnyOf(best, d)) {
			break
		}
		h := s.headerAt(at, 0)
		holdsBest := h.first <= best && best <= h.last
		_, inCorner := d[0]
		switch {
		case inCorner && (len(d) < 2 && at != best || len(d) < len(s.Rows[at].Filled()) && fields == 0):
		case !holdsBest && at < best && (len(d) < 2 || s.datesUnder(best)):
		case s.isHeader(h.last+1, h) || (at != best || fields == 0) && s.holdsDates(h.last+1, d):
		case holdsBest || h.last+1 < len(s.Rows):
			return h, true
		}
	}
	return header{}, false
}

func (s sheetReader) namesAnyOf(at int, d days) bool {
	return slices.ContainsFunc(d.columns(), func(column int) bool {
		cell := s.Rows[at].Cell(column)
		return s.Knows(cell) && !weekWord.MatchString(cell)
	})
}

func (s sheetReader) holdsDates(at int, d days) bool {
	return at < len(s.Rows) && slices.ContainsFunc(d.columns(), func(column int) bool {
		return isDated(s.Rows[at].Cell(column))
	})
}

// datesUnder reports whether the first full row under a header has a day in it.
func (s sheetReader) datesUnder(at int) bool {
	for _, row := range s.Rows[at+1:] {
		if cells := row.Filled(); len(cells) > 1 {
			return slices.ContainsFunc(cells, func(cell string) bool {
				return dates.HasDate(cell) && !table.IsNumber(cell)
			})
		}
	}
	return false
}

// isHeader reports whether a row under a grid's header opens another block. "DO" and "Fr" are also codes for shifts.
func (s sheetReader) isHeader(at int, above header) bool {
	const surelyWeekdays = 4
	d := s.daysIn(at)
	if columns := above.days.columns(); columns[0] > 0 && len(d) > 0 {
		first := min(columns[0], d.columns()[len(d)-1])
		maps.DeleteFunc(d, func(column int, _ heading) bool { return column < first || column == 0 })
	}
	if len(d) == 0 {
		return false
	}
	columns := d.columns()
	if len(s.Rows[at].Cells[columns[0]:columns[len(columns)-1]+1]) > len(d) {
		for column := columns[0]; column < columns[len(columns)-1]; column++ {
			if _, isDay := d[column]; !isDay && s.Rows[at].Cells[column] != "" && !s.repeats(at, above, column) {
				return false
			}
		}
	}
	corner := s.hasCorner(at, d) || s.repeats(at, above, 0)
	if d.distinct() == 1 {
		return corner && d[columns[0]].date != "" && !weekWord.MatchString(strings.Join(s.Rows[at].Cells, " ")) ||
			corner && above.days.distinct() == 1
	}
	return corner || d.distinct() >= surelyWeekdays || isDated(d[columns[0]].date)
}

func (s sheetReader) repeats(at int, above header, column int) bool {
	return slices.ContainsFunc(s.Rows[above.first:above.last+1], func(row table.Row) bool {
		return row.Cell(column) == s.Rows[at].Cell(column)
	})
}
