package table

import (
	"cmp"
	"fmt"
	"log/slog"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// headerSearchRows is how far down a header is looked for.
const headerSearchRows = 100

var (
	sumLabel    = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|gesamtsumme|insgesamt):?$`)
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

func newTable(s sheet, wanted vocabulary, log *slog.Logger) (*Table, error) {
	if len(s.rows) == 0 {
		return nil, fmt.Errorf("%s: the table is empty", place(s.name, 1))
	}
	at := wanted.findHeader(s.rows).index
	header := s.rows[at]
	t := &Table{sheet: s.name, header: header.number, byField: map[string]int{}}
	for i, cell := range header.Cells {
		_, note := splitNote(cell)
		t.Columns = append(t.Columns, Column{Index: i, Header: cell, Note: note})
	}
	if len(t.Columns)*len(s.rows) > maxCells {
		return nil, errTooManyCells
	}
	for _, row := range s.rows[at+1:] {
		row.table = t
		// In a workbook such a cell is a remark. In text it is a sign that the columns have slipped.
		if beyond := filled(row.Cells[min(len(row.Cells), len(t.Columns)):]); s.delimited && len(beyond) > 0 {
			return nil, fmt.Errorf("%s: %.40q is beyond the header's %d columns: put a cell that holds the separator in double quotes",
				row.Place(), beyond[0], len(t.Columns))
		}
		row.Cells = append(row.Cells, make([]string, max(0, len(t.Columns)-len(row.Cells)))...)[:len(t.Columns)]
		switch cells := filled(row.Cells); {
		case !slices.ContainsFunc(cells, hasContent) || slices.Equal(cells, filled(header.Cells)):
		case sumLabel.MatchString(cells[0]) && len(cells) < len(filled(header.Cells)) || len(cells) == 1 && cells[0][0] == '#':
			log.Warn("passing over a total or a comment", "place", row.Place(), "text", cells[0])
		default:
			t.Rows = append(t.Rows, row)
		}
	}
	if err := t.assignFields(wanted); err != nil {
		return nil, err
	}
	return t, t.checkValues()
}

// assignFields gives each field the column whose header fits it best.
func (t *Table) assignFields(wanted vocabulary) error {
	ranks := map[string]int{}
	for _, column := range t.Columns {
		for _, m := range wanted.meaningsOf(column.Header) {
			if m.fits != nil && len(t.Rows) > 0 && !t.Mostly(column, m.fits) {
				continue
			}
			if rank, taken := ranks[m.field]; !taken || m.rank < rank {
				ranks[m.field], t.byField[m.field] = m.rank, column.Index
			} else if rival := t.Columns[t.byField[m.field]]; m.rank == rank && rival.Index != column.Index && t.differ(rival, column) {
				return fmt.Errorf("%s: both %.40q and %.40q could hold %s: rename one, or choose with --column %[4]s=HEADER",
					place(t.sheet, t.header), rival.Header, column.Header, m.field)
			}
			if _, chosen := wanted.chosen[m.field]; !chosen {
				break
			}
		}
	}
	for _, field := range slices.Sorted(maps.Keys(t.byField)) {
		column := &t.Columns[t.byField[field]]
		column.Field, column.Named = field, wanted.chosen[field] != "" || ranks[field] == 0
	}
	for _, field := range slices.Sorted(maps.Keys(wanted.chosen)) {
		if header := wanted.chosen[field]; header != "" && !t.Has(field) {
			return fmt.Errorf("--column: there is no header %q: %w", header, t.Missing(field, ""))
		}
	}
	return nil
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
			case column.Field == "" || !strings.HasPrefix(cell, "#"):
			case cell == uncalculated:
				return fmt.Errorf("%s: the formula has no saved value: open the workbook in a spreadsheet and save it", row.PlaceIn(column))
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

// clean makes cells that look the same compare the same, and unwraps the ="007" that keeps a spreadsheet from making a number.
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
		s.rows = append(s.rows, Row{Cells: cells, number: number})
	}
}
