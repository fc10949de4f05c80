package dates

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// Options settle what the text leaves open. The zero value settles nothing. The fields' types are flags' values.
type Options struct {
	Zone        Zone
	Order       Order
	ClockChange ClockChange
	Year        Year
	Week        Week
}

// Zone is the zone of times that name none.
type Zone struct{ Location *time.Location }

// Set reads what LoadZone does.
func (z *Zone) Set(text string) (err error) {
	z.Location, err = LoadZone(text)
	return err
}

func (z *Zone) String() string {
	if z.Location == nil {
		return ""
	}
	return z.Location.String()
}

// Type names the value in a command's help.
func (*Zone) Type() string { return "zone" }

// Order is the order of day, month and year in a date that is all numbers.
type Order string

// The orders.
const (
	DayFirst   Order = "dmy"
	MonthFirst Order = "mdy"
	YearFirst  Order = "ymd"
)

// Set reads dmy, mdy or ymd.
func (o *Order) Set(text string) error {
	*o = Order(strings.ToLower(text))
	if *o != DayFirst && *o != MonthFirst && *o != YearFirst {
		return errors.New("must be dmy, mdy or ymd")
	}
	return nil
}

// OrderOf reads a format such as "dd/mm/yyyy" or "TT.MM.JJJJ", and is empty for other text.
func OrderOf(format string) Order {
	switch format = strings.ToLower(format); {
	case strings.HasPrefix(format, "dd") || strings.HasPrefix(format, "tt"):
		return DayFirst
	case strings.HasPrefix(format, "mm") && strings.Contains(format, "dd"):
		return MonthFirst
	}
	return ""
}

func (o *Order) String() string { return string(*o) }

// Type names the value in a command's help.
func (*Order) Type() string { return "order" }

// ClockChange chooses between the two instants that a local time may mean when the clocks change.
type ClockChange string

// The choices. Where clocks go from 02:00 to 03:00, 02:30 is 01:30 if Earlier and 03:30 if Later.
const (
	Earlier ClockChange = "earlier"
	Later   ClockChange = "later"
)

// Set reads earlier or later.
func (c *ClockChange) Set(text string) error {
	*c = ClockChange(strings.ToLower(text))
	if *c != Earlier && *c != Later {
		return errors.New("must be earlier or later")
	}
	return nil
}

func (c *ClockChange) String() string { return string(*c) }

// Type names the value in a command's help.
func (*ClockChange) Type() string { return "choice" }

// Year is the year of dates that have none. A season runs from July to June.
type Year struct {
	first  int
	season bool
	// assumed says that the year is a guess, so that no weekday can be wrong.
	assumed bool
}

var yearOrSeason = regexp.MustCompile(`^(\d{4})(?:[-/](?:\d\d)?(\d\d))?$`)

// Set reads a year, or a season such as 2026/27.
func (y *Year) Set(text string) error {
	m := yearOrSeason.FindStringSubmatch(text)
	if m == nil || m[2] != "" && number(m[2]) != (number(m[1])+1)%100 {
		return errors.New("must be a year such as 2026, or a season such as 2026/27")
	}
	*y = Year{first: number(m[1]), season: m[2] != ""}
	return nil
}

func (y *Year) String() string {
	switch {
	case y.season:
		return fmt.Sprintf("%d/%02d", y.first, (y.first+1)%100)
	case y.first > 0:
		return fmt.Sprint(y.first)
	}
	return ""
}

// Type names the value in a command's help.
func (*Year) Type() string { return "year" }

// First is the year, or the first of a season. It is 0 where none is given.
func (y *Year) First() int { return y.first }

// Of is the year in which a month falls, and 0 where no year is given.
func (y *Year) Of(month time.Month) int { return y.of(int(month)) }

func (y *Year) of(month int) int {
	if y.season && month < int(time.July) {
		return y.first + 1
	}
	return y.first
}

// Week is the seven days that a weekday with no date may stand for.
type Week struct {
	// text is read late, since its day may depend on the other options.
	text string
	now  time.Time
}

// Set takes the first day, in any form that Flag reads.
func (w *Week) Set(text string) error {
	*w = Week{text: text, now: time.Now()}
	_, err := Flag{Now: w.now}.Day(text)
	if _, unsettled := errors.AsType[*Unsettled](err); unsettled {
		return nil
	}
	return err
}

// IsSet reports whether a week was given.
func (w *Week) IsSet() bool { return w.text != "" }

// FirstDay is the first day of the week, as midnight in UTC.
func (o Options) FirstDay() (time.Time, error) {
	week := o.Week
	o.Week = Week{}
	date, err := Flag{Options: o, Now: week.now}.Day(week.text)
	if err != nil {
		return date, fmt.Errorf("--week: %w", err)
	}
	return date, nil
}

func (w *Week) String() string { return w.text }

// Type names the value in a command's help.
func (*Week) Type() string { return "date" }
