package rota

import (
	"cmp"
	"fmt"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
	"github.com/rosterd/rosterd/internal/importer/table"
)

// calendar dates a grid's days. It follows the sheet from the top, and keeps the last week and month that were named.
type calendar struct {
	*grid
	week  week
	month month
	// blocks counts the headers since the month was named.
	blocks int
}

// personDay is one person's column in a week that has no date of its own there.
type personDay struct {
	operator, label string
	date            time.Time
}

type weekRow struct {
	place, week string
	table       *table.Table
	number      int
}

func (c *calendar) readTitles(b block) {
	c.blocks++
	for _, title := range b.titles {
		c.readTitle(title, b)
	}
}

func (c *calendar) readTitle(title string, b block) {
	if b.days[0].date != "" {
		return
	}
	w := c.weekIn(title, b.days[0].weekday)
	if !w.first.IsZero() || w.err != nil || weekWord.MatchString(title) && c.week.first.IsZero() && c.week.err == nil {
		c.week = w
	}
	if m := monthIn(title); m.month != 0 {
		c.month, c.blocks = m, 1
	}
}

// datesOf dates each of a block's days for one row, which may name its own week.
func (c *calendar) datesOf(b block, p personRow) ([]time.Time, error) {
	w := c.week
	if text := p.Text("week"); text != "" && b.days[0].date == "" {
		w = c.weekIn(p.Column("week").Header+" "+text, b.days[0].weekday)
	}
	found := make([]time.Time, len(b.days))
	var previous time.Time
	for i, d := range b.days {
		var err error
		switch {
		case d.date != "":
			var stamp dates.Stamp
			stamp, err = c.dates.ReadOn(d.date, d.weekday)
			found[i] = stamp.Date
		case d.number != 0:
			found[i], err = c.numbered(d, previous, w, b)
		default:
			found[i], err = c.weekly(d, w)
		}
		if err != nil {
			return nil, fmt.Errorf("%s, column %.40q: %w", b.table.Place(),
				b.table.Columns[d.columns[0].index].Header, err)
		}
		if d.date == "" && d.number == 0 {
			err = c.claim(personDay{p.operator, d.columns[0].label, found[i]},
				weekRow{p.Place(), w.text, b.table, p.Number()}, w)
		}
		if err != nil {
			return nil, err
		}
		previous = found[i]
	}
	return found, nil
}

// firstDay is the first of the seven days: that which the file names, else that of --week.
func (c *calendar) firstDay(w week, name string) (time.Time, error) {
	given := c.When.Dates.Week.IsSet()
	switch {
	case w.err == nil && !w.first.IsZero():
		if flag, err := c.When.Dates.FirstDay(); given && err == nil && !flag.Equal(w.first) && len(c.undated) == 0 {
			c.warnOnce("the file names its week, so --week has no effect", "a title", w.text)
		}
		return w.first, nil
	case given:
		return c.When.Dates.FirstDay()
	case w.err != nil:
		return time.Time{}, w.err
	}
	return time.Time{}, dates.NeedWeek(name)
}

func (c *calendar) weekly(d day, w week) (time.Time, error) {
	first, err := c.firstDay(w, d.weekday)
	weekday, _ := dates.Weekday(d.weekday)
	return first.AddDate(0, 0, (int(weekday-first.Weekday())+7)%7), err
}

// numbered dates a day that has only its number: it is the next such day after the column before it.
func (c *calendar) numbered(d day, previous time.Time, w week, b block) (time.Time, error) {
	from := previous
	if from.IsZero() {
		var err error
		from, err = c.firstNumbered(d, w, b)
		if err != nil {
			return from, err
		}
	}
	date := dayNumbered(d.number, from)
	_, err := c.dates.ReadOn(date.Format(time.DateOnly), d.weekday)
	return date, err
}

func (c *calendar) firstNumbered(d day, w week, b block) (time.Time, error) {
	year := cmp.Or(c.month.year, c.When.Dates.Year.Of(c.month.month))
	// Under "March", a row that runs 27, 28, 1 may open in February or close in April.
	turns := b.days[len(b.days)-1].number < d.number && !c.month.several && c.blocks == 1
	switch {
	case c.month.month == 0 || w.err == nil && !w.first.IsZero() || (turns || year == 0) && c.When.Dates.Week.IsSet():
		return c.firstDay(w, fmt.Sprint(d.number))
	case turns:
		return time.Time{}, dates.Need("the days run into another month", "--week", " with the first column's date")
	case year == 0:
		return time.Time{}, dates.Need(fmt.Sprintf("%s has no year", c.month.month), "--year", ", such as 2026")
	}
	return time.Date(year, c.month.month, 1, 0, 0, 0, 0, time.UTC), nil
}

// claim refuses a second week that would fall on the days of the first. A person's next row may hold a split shift.
func (c *calendar) claim(key personDay, row weekRow, w week) error {
	earlier, twice := c.undated[key]
	c.undated[key] = row
	if !twice || earlier.table == row.table && earlier.week == row.week && earlier.number+1 == row.number {
		return nil
	}
	fault := fmt.Sprintf("%s: %.40q has hours for the same weekdays in %s", row.place, key.operator, earlier.place)
	if earlier.place == row.place {
		return fmt.Errorf("%s: a weekday has two columns: write the dates in the header", row.place)
	}
	if w.err != nil {
		return fmt.Errorf("%s, and %w", fault, w.err)
	}
	return fmt.Errorf(`%s: write the dates in each header, or a title such as "Week of 2026-03-09" above it`, fault)
}
