package importer

import (
	"fmt"
	"strings"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
)

func layoutOf(options Options, fields []table.Field, sheetNames ...string) table.Options {
	layout := options.Layout
	layout.Fields, layout.SheetNames = fields, sheetNames
	layout.Log = options.Log
	return layout
}

// missing is the error for a field that has neither a column nor its flag.
func missing(t *table.Table, field, flag, words string) error {
	return &dates.Unsettled{Flag: flag, Fault: t.Missing(field, flag+words).Error()}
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

func isWords(cell string) bool { return !table.IsNumber(cell) }

func isYesNo(cell string) bool {
	_, err := table.YesNo(cell)
	return err == nil
}
