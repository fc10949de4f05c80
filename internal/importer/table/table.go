// Package table finds the header, the columns and the rows of a CSV, TSV or xlsx file as people save one.
package table

import (
	"bytes"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"
)

// Options say what to look for, and settle what a file leaves open.
type Options struct {
	Fields []Field
	// Columns holds the user's own choices, each "field=Header". "field=" leaves the field without a column.
	Columns []string
	// Sheets names the sheets of a workbook to read, and "*" stands for all that have a header.
	Sheets []string
	// SheetNames are what the wanted sheet is commonly called. They choose where several have a header.
	SheetNames []string
	Encoding   string
	Log        *slog.Logger
}

// Table is the rows under one header.
type Table struct {
	Columns []Column
	Rows    []Row
	sheet   string
	header  int // the header's row number
	byField map[string]int
	// declined holds the fields that the user has left without a column.
	declined map[string]bool
	// Above is the text of the rows above the header.
	Above []string
}

// Row is one row that is not empty.
type Row struct {
	// Cells has one entry for each column, trimmed. A workbook's dates and times are in ISO 8601.
	Cells  []string
	number int
	sheet  string
	table  *Table
	// merged holds the first and last column of each cell that is merged across several.
	merged [][2]int
}

// sheet is a grid of cells, less its empty rows.
type sheet struct {
	name      string
	hidden    bool
	delimited bool
	rows      []Row
}

// Read returns the file's table, or one for each sheet that is chosen.
func Read(data []byte, options Options) ([]*Table, error) {
	sheets, err := Open(data, options)
	if err != nil {
		return nil, err
	}
	tables := make([]*Table, len(sheets))
	for i, s := range sheets {
		tables[i], err = s.Table()
		if err != nil {
			return nil, err
		}
	}
	return tables, nil
}

// Open returns the sheets that are chosen, for a caller that finds their headers itself.
func Open(data []byte, options Options) ([]Sheet, error) {
	wanted, err := newVocabulary(options.Fields, options.Columns)
	if err != nil {
		return nil, err
	}
	var sheets []sheet
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		sheets, err = readWorkbook(data)
		if err == nil {
			sheets, err = chooseSheets(sheets, wanted, options)
		}
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		err = errors.New("this is an old .xls workbook, or one with a password: save it as xlsx without one, or as CSV")
	case bytes.HasPrefix(data, []byte("%PDF-")):
		err = errors.New("this is a PDF: export the table as xlsx or CSV")
	default:
		sheets = make([]sheet, 1)
		sheets[0], err = readDelimited(data, wanted, options)
	}
	if err != nil {
		return nil, err
	}
	opened := make([]Sheet, len(sheets))
	for i, s := range sheets {
		if len(s.rows) == 0 {
			return nil, fmt.Errorf("%s: the table is empty", place(s.name, 1))
		}
		opened[i] = Sheet{Name: s.name, Rows: s.rows, delimited: s.delimited, wanted: wanted, log: options.Log}
	}
	return opened, nil
}

// Column returns the column that holds the field.
func (t *Table) Column(field string) (Column, bool) {
	index, ok := t.byField[field]
	if !ok {
		return Column{}, false
	}
	return t.Columns[index], true
}

// Has reports whether any of the fields has a column.
func (t *Table) Has(fields ...string) bool {
	return slices.ContainsFunc(fields, func(field string) bool {
		_, ok := t.byField[field]
		return ok
	})
}

// Declined reports whether the user has left the field without a column.
func (t *Table) Declined(field string) bool { return t.declined[field] }

// Unassign takes a field from its column, unless the user chose that for it, and has the column left unread.
func (t *Table) Unassign(field string) {
	if index, ok := t.byField[field]; ok && !t.Columns[index].chosen {
		t.Columns[index].Field = Unread
		delete(t.byField, field)
	}
}

// Assign gives a field to a column that has none.
func (t *Table) Assign(field string, column Column) {
	t.Columns[column.Index].Field = field
	t.byField[field] = column.Index
}

// Spare lists the columns that hold no field.
func (t *Table) Spare() []Column {
	return slices.DeleteFunc(slices.Clone(t.Columns), func(column Column) bool { return column.Field != "" })
}

// Place names the header's row.
func (t *Table) Place() string { return place(t.sheet, t.header) }

// Missing is the error for a field that needs a column. A flag, if given, would do in its place.
func (t *Table) Missing(field, flag string) error {
	var headers []string
	for _, column := range t.Columns[:min(len(t.Columns), 30)] {
		if column.Header != "" {
			headers = append(headers, fmt.Sprintf("%.40q", column.Header))
		}
	}
	if flag != "" {
		flag = ", or give " + flag
	}
	return fmt.Errorf("%s: no column for %s among %s: name one with --column %s=HEADER%s",
		place(t.sheet, t.header), field, strings.Join(headers, ", "), field, flag)
}

// Get returns the row's cell for the field, which is empty where the field has no column.
func (r Row) Get(field string) string {
	if index, ok := r.table.byField[field]; ok {
		return r.Cells[index]
	}
	return ""
}

// Column returns the field's column, which is the zero Column where it has none.
func (r Row) Column(field string) Column {
	column, _ := r.table.Column(field)
	return column
}

// Place names the row as a spreadsheet or an editor numbers it.
func (r Row) Place() string { return place(r.sheet, r.number) }

// Has reports whether the field has a column.
func (r Row) Has(field string) bool { return r.table.Has(field) }

// Number is the row's number in its sheet.
func (r Row) Number() int { return r.number }

// Cell is the text that is seen in a column, which may be that of a cell merged across it.
func (r Row) Cell(column int) string {
	for _, span := range r.merged {
		if span[0] < column && column <= span[1] {
			column = span[0]
		}
	}
	if column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Filled lists the cells that are not empty.
func (r Row) Filled() []string { return filled(r.Cells) }

// Text is the row's cell for the field on one line, and empty where it stands for nothing.
func (r Row) Text(field string) string {
	if cell := r.Get(field); !Blank(cell) || cell == "Na" || cell == "Nan" { // names, unlike NA and NaN
		return strings.Join(strings.Fields(cell), " ")
	}
	return ""
}

// PlaceOf names the row's cell for the field, or the row where the field has no column.
func (r Row) PlaceOf(field string) string {
	if column, ok := r.table.Column(field); ok {
		return r.PlaceIn(column)
	}
	return r.Place()
}

// PlaceIn names the row's cell in the column.
func (r Row) PlaceIn(column Column) string {
	return fmt.Sprintf("%s, column %.40q", r.Place(), column.Header)
}

func place(sheet string, row int) string {
	if sheet == "" {
		return fmt.Sprintf("row %d", row)
	}
	return fmt.Sprintf("sheet %q, row %d", sheet, row)
}
