package importer

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
)

// faults gathers the errors of many rows, so that one run shows a planner what to correct.
type faults struct {
	shown  []error
	causes map[string]bool
	more   int
}

const maxFaults = 10

// add shows each cause once, and of those that one flag settles, only the first.
func (f *faults) add(err error) {
	if err == nil {
		return
	}
	_, cause, _ := strings.Cut(err.Error(), ": ")
	if _, advice, ok := strings.Cut(cause, "give --"); ok {
		cause, _, _ = strings.Cut(advice, " ")
	}
	if f.causes[cause] || len(f.shown) == maxFaults {
		f.more++
		return
	}
	if f.causes == nil {
		f.causes = map[string]bool{}
	}
	f.causes[cause], f.shown = true, append(f.shown, err)
}

func (f *faults) err() error {
	if f.more > 0 {
		return errors.Join(append(f.shown, fmt.Errorf("further faults: %d", f.more))...)
	}
	return errors.Join(f.shown...)
}

func readTables(data []byte, options Options, fields []table.Field, sheetNames ...string) ([]*table.Table, error) {
	layout := options.Layout
	layout.Fields, layout.SheetNames, layout.Log = fields, sheetNames, options.Log
	return table.Read(data, layout)
}

var harmlessNote = regexp.MustCompile(`(?i)^$|local|orts|hh|dd|tt|24`)

// reportColumns says which column was taken for what, so that a planner can see a wrong choice.
func reportColumns(t *table.Table, options Options) {
	var used []string
	for _, column := range t.Columns {
		if column.Field != "" {
			used = append(used, column.Field+"="+column.Header)
		}
		if slices.Contains([]string{"start", "time"}, column.Field) && !dates.IsZone(column.Note) && !harmlessNote.MatchString(column.Note) {
			options.Log.Warn("a header's note is no known zone, and has no effect", "header", column.Header)
		}
	}
	options.Log.Info("reading a table", "rows", len(t.Rows), "columns", strings.Join(used, ", "))
}

// dataRows leaves out headings and footnotes: rows with nothing but words in the first of several columns.
func dataRows(t *table.Table, options Options) []table.Row {
	first := slices.IndexFunc(t.Columns, func(c table.Column) bool { return c.Header != "" })
	return slices.DeleteFunc(slices.Clone(t.Rows), func(row table.Row) bool {
		if first < 0 || len(t.Columns)-first < 3 || strings.Join(row.Cells, "") != row.Cells[first] {
			return false
		}
		text, field := row.Cells[first], t.Columns[first].Field
		// A lone name or date may be a row that was cut short, and must fail as one.
		if field == "name" || field == "home" || field == "operator" || dates.HasDate(text) || isNumber(text) {
			return false
		}
		options.Log.Warn("passing over a heading or a note", "place", row.Place(), "text", text)
		return true
	})
}

// cells reads the values of one row. It keeps the first fault, so callers read on and ask once.
type cells struct {
	table.Row
	err error
}

func (c *cells) fail(field string, err error) {
	if c.err == nil && err != nil {
		c.err = fmt.Errorf("%s: %w", c.PlaceOf(field), err)
	}
}

// text is empty for a cell that stands for nothing, and otherwise on one line.
func (c *cells) text(field string) string {
	if cell := c.Get(field); !table.Blank(cell) || cell == "Na" || cell == "Nan" { // names, unlike NA and NaN
		return strings.Join(strings.Fields(cell), " ")
	}
	return ""
}

func (c *cells) whole(field string) (value int, given bool) {
	if table.Blank(c.Get(field)) {
		return 0, false
	}
	value, err := table.Whole(strings.TrimSpace(strings.TrimSuffix(c.Get(field), "%")))
	if err != nil {
		c.fail(field, fmt.Errorf("%w: correct it, or leave the column out with --column %s=", err, field))
	}
	return value, true
}

// parallel is 0 where it is not given, and refuses a 0 that is, which would pass for the default.
func (c *cells) parallel() int {
	value, given := c.whole("parallel")
	if given && value < 1 {
		c.fail("parallel", fmt.Errorf("must be at least 1, not %d", value))
	}
	return value
}

func (c *cells) yes(field string) bool {
	value, err := table.YesNo(c.Get(field))
	c.fail(field, err)
	return value
}

func isNumber(cell string) bool {
	_, err := table.Whole(strings.TrimSuffix(cell, "%"))
	return err == nil
}

func isWords(cell string) bool { return !isNumber(cell) }

func isYesNo(cell string) bool {
	_, err := table.YesNo(cell)
	return err == nil
}
