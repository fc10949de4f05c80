package table

import (
	"fmt"
	"log/slog"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/faults"
)

// Sheet is the rows of a file or a worksheet, before any is taken for a header. It has at least one.
type Sheet struct {
	Name      string
	Rows      []Row
	delimited bool
	wanted    vocabulary
	log       *slog.Logger
}

// Header finds the row that names the most fields, and says how many that is.
func (s Sheet) Header() (index, fields int) {
	best := s.wanted.findHeader(s.Rows)
	return best.index, best.fields
}

// Knows reports whether a cell is the header of some field.
func (s Sheet) Knows(cell string) bool { return s.wanted.meaningsOf(cell) != nil }

// Table is the rows under the best header.
func (s Sheet) Table() (*Table, error) {
	at, _ := s.Header()
	t, err := s.Block(s.Rows[at], s.Rows[at+1:], nil)
	if err != nil {
		return nil, err
	}
	t.Above = []string{s.Name}
	for _, row := range s.Rows[:at] {
		t.Above = append(t.Above, strings.Join(row.Filled(), " "))
	}
	return t, nil
}

var sumLabel = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|summe|gesamt|gesamtsumme|insgesamt):?$`)

// Block makes a table of some rows. taken names the fields of columns whose headers are not to be looked up.
func (s Sheet) Block(header Row, rows []Row, taken map[int]string) (*Table, error) {
	t := &Table{sheet: s.Name, header: header.number, byField: map[string]int{}, declined: map[string]bool{}}
	for i, cell := range header.Cells {
		_, note := splitNote(cell)
		t.Columns = append(t.Columns, Column{Index: i, Header: cell, Note: note, Field: taken[i]})
	}
	width := len(t.Columns)
	if width*len(rows) > maxCells {
		return nil, errTooManyCells
	}
	headers := header.Filled()
	for _, row := range rows {
		row.table = t
		// In a workbook such a cell is a remark. In text it is a sign that the columns have slipped.
		if beyond := filled(row.Cells[min(len(row.Cells), width):]); s.delimited && len(beyond) > 0 {
			return nil, fmt.Errorf("%s: %.40q is beyond the header's %d columns: "+
				"put a cell that holds the separator in double quotes", row.Place(), beyond[0], width)
		}
		row.Cells = append(row.Cells, make([]string, max(0, width-len(row.Cells)))...)[:width]
		switch cells := row.Filled(); {
		case !slices.ContainsFunc(cells, hasContent) || slices.Equal(cells, headers):
		case sumLabel.MatchString(cells[0]) && len(cells) < len(headers) || len(cells) == 1 && cells[0][0] == '#':
			s.log.Warn("passing over a total or a comment", "place", row.Place(), "text", cells[0])
		default:
			t.Rows = append(t.Rows, row)
		}
	}
	if err := t.assignFields(s.wanted); err != nil {
		return nil, err
	}
	return t, t.checkValues()
}

// assignFields gives each field the column whose header fits it best.
func (t *Table) assignFields(wanted vocabulary) error {
	ranks, best := t.candidates(wanted)
	var found faults.List
	note := t.chosenNote(wanted)
	for _, field := range slices.Sorted(maps.Keys(best)) {
		index, err := t.choose(field, best[field], note)
		found.Add(err)
		t.byField[field] = index
		column := &t.Columns[index]
		column.Field = field
		column.chosen = wanted.chosen[field] != ""
		column.Named = column.chosen || ranks[field] == 0
	}
	for _, field := range slices.Sorted(maps.Keys(wanted.chosen)) {
		header := wanted.chosen[field]
		t.declined[field] = header == ""
		if header != "" && !t.Has(field) {
			found.Add(fmt.Errorf("--column: there is no header %q: %w", header, t.Missing(field, "")))
		}
	}
	return found.Err()
}

// candidates lists for each field the columns that fit it best, and how well.
func (t *Table) candidates(wanted vocabulary) (ranks map[string]int, best map[string][]Column) {
	ranks, best = map[string]int{}, map[string][]Column{}
	for _, column := range t.Spare() {
		for _, m := range wanted.meaningsOf(column.Header) {
			if m.fits != nil && len(t.Rows) > 0 && !t.Mostly(column, m.fits) {
				continue
			}
			if rank, taken := ranks[m.field]; !taken || m.rank < rank {
				ranks[m.field], best[m.field] = m.rank, []Column{column}
			} else if m.rank == rank {
				best[m.field] = append(best[m.field], column)
			}
			if _, chosen := wanted.chosen[m.field]; !chosen {
				break
			}
		}
	}
	return ranks, best
}

// chosenNote is the note of a column that the user chose, so that "End (ET)" goes with "Start (ET)".
func (t *Table) chosenNote(wanted vocabulary) string {
	for _, field := range slices.Sorted(maps.Keys(wanted.chosen)) {
		if _, note := splitNote(wanted.chosen[field]); note != "" {
			return note
		}
	}
	return ""
}

var localNote = regexp.MustCompile(`(?i)^(|local( time)?|ortszeit)$`)

// choose settles between columns that fit equally well. The only one with the note wanted is taken, else the only
// one with no note, and the others are its twins.
func (t *Table) choose(field string, columns []Column, note string) (int, error) {
	first := columns[0]
	rival := slices.IndexFunc(columns, func(other Column) bool { return t.differ(first, other) })
	if rival < 0 {
		return first.Index, nil
	}
	for _, fits := range []func(string) bool{
		func(other string) bool { return note != "" && strings.EqualFold(other, note) }, localNote.MatchString,
	} {
		fitting := slices.DeleteFunc(slices.Clone(columns), func(column Column) bool { return !fits(column.Note) })
		if len(fitting) != 1 {
			continue
		}
		for _, column := range columns {
			if column.Index != fitting[0].Index {
				t.Columns[column.Index].Twin = field
			}
		}
		return fitting[0].Index, nil
	}
	return first.Index,
		fmt.Errorf("%s: both %.40q and %.40q could hold %s: rename one, or choose with --column %[4]s=HEADER",
			t.Place(), first.Header, columns[rival].Header, field)
}
