package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// headerSearchRows is how far down a header is looked for.
const headerSearchRows = 100

var (
	brokenValue = regexp.MustCompile(`^(#(N/A|NV|(REF|VALUE|DIV/0|NUM|NULL|SPILL|BEZUG|WERT|ZAHL)!|NAME\?)|#{4,})$`)
	asFormula   = regexp.MustCompile(`^="([^"]*)"$`)
)

// headerRow is a row that may be the header. It is better for each field that it names, and then for being wider.
type headerRow struct{ index, fields, width int }

func (h headerRow) beats(other headerRow) bool {
	return cmp.Or(cmp.Compare(h.fields, other.fields), cmp.Compare(h.width, other.width)) > 0
}

func (v vocabulary) findHeader(rows []Row) headerRow {
	var best headerRow
	for i, row := range rows[:min(len(rows), headerSearchRows)] {
		candidate, named := headerRow{index: i}, map[string]bool{}
		for column, cell := range row.Cells {
			if meanings := v.meaningsOf(cell); meanings != nil {
				named[meanings[0].field] = true
			}
			if cell != "" {
				candidate.width = column + 1
			}
		}
		candidate.fields = len(named)
		if i == 0 || candidate.beats(best) {
			best = candidate
		}
	}
	return best
}

// Mostly reports whether the column has cells, and more than half of them pass the test.
func (t *Table) Mostly(column Column, fits func(cell string) bool) bool {
	balance := 0
	for _, row := range t.Rows {
		if cell := row.Cells[column.Index]; cell != "" && fits(cell) {
			balance++
		} else if cell != "" {
			balance--
		}
	}
	return balance > 0
}

func (t *Table) differ(a, b Column) bool {
	return slices.ContainsFunc(t.Rows, func(row Row) bool { return row.Cells[a.Index] != row.Cells[b.Index] })
}

// checkValues refuses a spreadsheet's error, which would otherwise pass for a name.
func (t *Table) checkValues() error {
	for _, row := range t.Rows {
		for _, column := range t.Columns {
			switch cell := row.Cells[column.Index]; {
			case column.Field == "" || column.Field == Unread || !strings.HasPrefix(cell, "#"):
			case cell == uncalculated:
				return fmt.Errorf("%s: the formula has no saved value: open the workbook in a spreadsheet and save it",
					row.PlaceIn(column))
			case brokenValue.MatchString(cell):
				return fmt.Errorf("%s: %s is a spreadsheet's error, not a value", row.PlaceIn(column), cell)
			}
		}
	}
	return nil
}

// hasContent is false for a ruled line.
func hasContent(cell string) bool { return strings.Trim(cell, "-–—_=`*. ") != "" }

func filled(cells []string) []string {
	return slices.DeleteFunc(slices.Clone(cells), func(cell string) bool { return cell == "" })
}

// clean makes cells that look the same compare the same, and unwraps the ="007" that keeps a spreadsheet from making a
// number.
func clean(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) })
	if strings.HasPrefix(cell, `="`) {
		cell = asFormula.ReplaceAllString(cell, "$1")
	}
	return norm.NFC.String(strings.ReplaceAll(cell, "\u00a0", " "))
}

// add appends a row unless it is empty.
func (s *sheet) add(number int, cells []string) {
	empty := true
	for i, cell := range cells {
		cells[i] = clean(cell)
		empty = empty && cells[i] == ""
	}
	if !empty {
		s.rows = append(s.rows, Row{Cells: cells, number: number, sheet: s.name})
	}
}
