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
}

// Row is one row that is not empty.
type Row struct {
	// Cells has one entry for each column, trimmed. A workbook's dates and times are in ISO 8601.
	Cells  []string
	number int
	table  *Table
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
	wanted, err := newVocabulary(options.Fields, options.Columns)
	if err != nil {
		return nil, err
	}
	var sheets []sheet
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		if sheets, err = readWorkbook(data); err == nil {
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
	tables := make([]*Table, len(sheets))
	for i, s := range sheets {
		if tables[i], err = newTable(s, wanted, options.Log); err != nil {
			return nil, err
		}
	}
	return tables, nil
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
func (r Row) Place() string { return place(r.table.sheet, r.number) }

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
