package rota

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
)

// block is one header of a grid with the rows under it, such as one of several weeks down a sheet.
type block struct {
	table *table.Table
	days  []day
	// titles holds the text above the header and in its corner, the nearest last.
	titles []string
	// answered is the column of the time at which a form was answered, or -1.
	answered int
}

// day is the columns under one day.
type day struct {
	dayName
	columns []dayColumn
}

type dayColumn struct {
	index int
	label string
	role  role
}

var legend = regexp.MustCompile(`(?i)^(key|legend|legende|codes|shift codes|abkürzungen|zeichenerklärung)( ?:|$)`)

// blocks cuts the sheet at each header, from the first on.
func (s sheetReader) blocks(h header) ([]block, error) {
	var blocks []block
	titles := append([]string{s.Name}, textOf(s.Rows[:h.first])...)
	for more := true; more; {
		stop := h.last + 1
		for stop < len(s.Rows) && !s.isHeader(stop, h) {
			stop++
		}
		var next header
		more = stop < len(s.Rows)
		if more {
			next = s.headerAt(stop, h.last+1)
			stop = next.first
		}
		body := s.Rows[h.last+1 : stop]
		// The titles of the next block are the last rows of this one.
		rows := len(body)
		for more && rows > 0 && isTitle(body[rows-1], true) {
			rows--
		}
		b, err := s.block(h, s.withoutLegend(body[:rows]))
		if err != nil {
			return nil, err
		}
		b.titles = append(titles, b.titles...)
		blocks = append(blocks, b)
		titles, h = textOf(body[rows:]), next
	}
	return blocks, nil
}

func textOf(rows []table.Row) (texts []string) {
	for _, row := range rows {
		texts = append(texts, strings.Join(row.Filled(), " "))
	}
	return texts
}

// isTitle reports whether a row names a week or a month. "April" alone is a month only just above a header.
func isTitle(row table.Row, aboveHeader bool) bool {
	const mostCells = 4
	cells := row.Filled()
	if len(cells) > mostCells {
		return false
	}
	text := strings.Join(cells, " ")
	if weekWord.MatchString(cells[0]) && !strings.Contains(cells[0], "@") {
		return len(cells) == 1 || dateIn(text) != "" && !slices.ContainsFunc(cells[1:], isNoDate) ||
			table.IsNumber(cells[1])
	}
	if len(cells) > 1 {
		return false
	}
	m := monthIn(text)
	_, _, isRange := rangeIn(text)
	return isRange || dateIn(text) != "" || m.year != 0 || aboveHeader && m.month != 0 && row.Cells[0] == ""
}

func isNoDate(cell string) bool { return !isDated(cell) && len(cell) > len("bis") }

func (s sheetReader) withoutLegend(rows []table.Row) []table.Row {
	at := slices.IndexFunc(rows, func(row table.Row) bool { return legend.MatchString(row.Filled()[0]) })
	if at < 0 {
		return rows
	}
	s.Log.Warn("passing over a key to the codes, and the rows under it; --code says what each means",
		"place", rows[at].Place())
	return rows[:at]
}

// block joins a header's rows into one, and makes a table of the rows under it.
func (s sheetReader) block(h header, rows []table.Row) (block, error) {
	b := block{days: s.daysUnder(h, rows)}
	top := s.Rows[h.first : h.last+1]
	joined := top[len(top)-1]
	last := b.days[len(b.days)-1].columns
	width := last[len(last)-1].index + 1
	for _, row := range top {
		width = max(width, len(row.Cells))
	}
	joined.Cells = make([]string, width)
	taken := map[int]string{}
	for _, d := range b.days {
		for _, column := range d.columns {
			taken[column.index] = dayField
			joined.Cells[column.index] = columnName(top, d, column)
		}
	}
	for column := range width {
		for _, row := range top {
			if column >= len(row.Cells) || taken[column] != "" {
				continue
			}
			switch cell := row.Cells[column]; {
			case column == 0 && (s.Knows(cell) && len(top) > 1 && roleOfCorner.MatchString(cell)):
			case s.Knows(cell) || !s.isCorner(cell) && !s.Knows(joined.Cells[column]):
				joined.Cells[column] = cell
			case cell != "" && s.isCorner(cell):
				b.titles = append(b.titles, cell)
			}
		}
	}
	var err error
	b.table, err = s.Block(joined, rows, taken)
	if err == nil {
		b.answered = dropAnswerTimes(b.table)
		takeNameQuestion(b.table)
	}
	return b, err
}

// In the corner, these name the header's row and not the column.
var roleOfCorner = regexp.MustCompile(`(?i)^(date|day|weekday|datum|tag|wochentag):?$`)

// columnName is how messages name a day's column: by its own header, else by its day and label.
func columnName(top []table.Row, d day, column dayColumn) string {
	if own := top[0].Cell(column.index); len(top) == 1 && own != "" {
		return own
	}
	name := cmp.Or(d.date, d.weekday)
	if d.date == "" && d.number != 0 {
		name += " " + top[0].Cell(d.columns[0].index)
	}
	return strings.TrimSpace(name + " " + column.label)
}

// daysUnder gives each day its columns. A day may be written only above the first of several.
func (s sheetReader) daysUnder(h header, rows []table.Row) (all []day) {
	columns := h.days.columns()
	width := 1
	for i, first := range columns {
		if i+1 < len(columns) {
			width = columns[i+1] - first
		} else if len(columns) == 1 {
			width = 2
		}
		named := h.days[first]
		if n := len(all); n == 0 || all[n-1].dayName != named.dayName || named.label == "" && h.labels == nil {
			all = append(all, day{dayName: named.dayName})
		}
		d := &all[len(all)-1]
		own := dayColumn{index: first, label: named.label}
		if h.labels != nil && own.label == "" {
			own.label = h.labels.Cell(first)
		}
		own.role = roleOf(own.label)
		d.columns = append(d.columns, own)
		for next := first + 1; next < first+width && s.isUnderDay(h, next, first); next++ {
			if h.labels != nil && h.labels.Cell(next) != "" {
				label := h.labels.Cell(next)
				d.columns = append(d.columns, dayColumn{next, label, roleOf(label)})
			} else if h.labels == nil && next == first+1 && holdsTimes(rows, first, next) {
				d.columns[len(d.columns)-1].role = start
				d.columns = append(d.columns, dayColumn{index: next, role: end})
			} else if h.labels == nil && len(columns) > 1 && holdsAny(rows, next) {
				d.columns = append(d.columns, dayColumn{index: next, role: aside})
			}
		}
	}
	return all
}

// isUnderDay reports whether a column has no header of its own in the rows that name the days.
func (s sheetReader) isUnderDay(h header, column, first int) bool {
	last := h.last
	if h.labels != nil {
		last--
	}
	return !slices.ContainsFunc(s.Rows[h.first:last+1], func(row table.Row) bool {
		return row.Cell(column) != "" && row.Cell(column) != row.Cell(first)
	})
}

// holdsTimes reports whether some row has a time of day in both columns.
func holdsTimes(rows []table.Row, first, second int) bool {
	isTime := func(cell string) bool {
		shape, _ := dates.ShapeOf(cell)
		return shape.HasClock
	}
	return slices.ContainsFunc(rows, func(row table.Row) bool {
		return isTime(row.Cell(first)) && isTime(row.Cell(second))
	})
}

func holdsAny(rows []table.Row, column int) bool {
	return slices.ContainsFunc(rows, func(row table.Row) bool { return row.Cell(column) != "" })
}
