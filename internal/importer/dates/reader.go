package dates

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"time"
)

// Reader reads the cells of one table. Show it all of them with Learn, and only then Read each.
type Reader struct {
	options Options
	cells   map[string]parsed
	// orders holds those that fit every cell so far, and witness the cell that last ruled one out.
	orders  []Order
	witness string
	// dottedClocks says that the table writes 18:30 as 18.30, so that 0.30 is a time and not a share of a day.
	dottedClocks bool
	zones        map[string]*time.Location
}

// NewReader returns a reader that has seen no cell.
func NewReader(options Options) *Reader {
	return &Reader{
		options: options, cells: map[string]parsed{}, orders: []Order{DayFirst, MonthFirst, YearFirst},
		zones: map[string]*time.Location{},
	}
}

var (
	dottedClock    = regexp.MustCompile(`^([1-9]|[0-2]\d)\.[0-5]\d$`)
	dottedMidnight = regexp.MustCompile(`^0\.[0-5]\d$`)
)

// Learn notes what a cell shows about the order of day and month. The place names it in a later error.
func (r *Reader) Learn(place, text string) { r.LearnOn(place, text, "") }

// LearnOn is Learn for a date whose weekday is in another cell.
func (r *Reader) LearnOn(place, text, weekday string) {
	p, err := r.parse(text)
	// A weekday that is wrong must not turn round a date whose order is known.
	if p.separator != "." && r.options.Order == "" {
		p = r.withWeekday(p, weekday)
	}
	r.dottedClocks = r.dottedClocks || dottedClock.MatchString(text)
	if err != nil || p.separator == "" {
		return
	}
	fitting := slices.DeleteFunc(slices.Clone(r.orders), func(order Order) bool {
		_, err := r.date(p, order)
		return err != nil || order == YearFirst && p.separator != "-"
	})
	if len(fitting) > 0 && len(fitting) < len(r.orders) {
		r.orders, r.witness = fitting, fmt.Sprintf("%q in %s", text, place)
	}
}

func (r *Reader) parse(text string) (parsed, error) {
	if p, ok := r.cells[text]; ok {
		return p, nil
	}
	p, err := parse(text)
	if err == nil {
		r.cells[text] = p
	}
	return p, err
}

// Read returns what the cell says.
func (r *Reader) Read(text string) (Stamp, error) { return r.ReadOn(text, "") }

// ReadOn is Read for a date whose weekday is in another cell. The two must agree.
func (r *Reader) ReadOn(text, weekday string) (Stamp, error) {
	if r.dottedClocks && dottedMidnight.MatchString(text) {
		text = "0" + text
	}
	p, err := r.parse(text)
	if err != nil || !p.HasDate {
		return p.Stamp, err
	}
	p = r.withWeekday(p, weekday)
	switch {
	case p.weekly:
		p.Date, err = r.weeklyDate(p)
	case p.separator == "":
		p.Date, err = r.date(p, "")
	default:
		p.Date, err = r.orderedDate(p)
	}
	return p.Stamp, err
}

// withWeekday leaves a date with its own zone alone, since the weekday beside it may be that of another.
func (r *Reader) withWeekday(p parsed, weekday string) parsed {
	if weekday == "" || p.weekday != "" || p.Zone != "" {
		return p
	}
	if beside, err := r.parse(weekday); err == nil && beside.weekly {
		p.weekday, p.text = beside.weekday, weekday+" "+p.text
	}
	return p
}

func (r *Reader) weeklyDate(p parsed) (time.Time, error) {
	if !r.options.Week.IsSet() {
		return time.Time{}, NeedWeek(p.text)
	}
	date, err := r.options.FirstDay()
	if err != nil {
		return date, err
	}
	for range 7 {
		if isWeekday(p.weekday, date.Weekday()) {
			return date, nil
		}
		date = date.Add(day)
	}
	return date, fmt.Errorf("%q names no weekday", p.text)
}

// orderedDate settles a date that is all numbers.
func (r *Reader) orderedDate(p parsed) (time.Time, error) {
	orders := r.orders
	// The flag supplies only what the column does not show. A year first is the exception, as nothing could show it.
	if chosen := r.options.Order; slices.Contains(orders, chosen) || chosen == YearFirst {
		orders = []Order{chosen}
	} else if p.separator == "." && slices.Contains(orders, DayFirst) {
		orders = []Order{DayFirst} // no country puts the month first between dots
	}
	var readings []time.Time
	var flags []Order
	for _, order := range orders {
		if date, err := r.date(p, order); err == nil && !slices.ContainsFunc(readings, date.Equal) {
			readings, flags = append(readings, date), append(flags, order)
		}
	}
	switch len(readings) {
	case 1:
		return readings[0], nil
	case 0:
		bare := p
		bare.weekday = ""
		if _, err := r.date(bare, orders[0]); err == nil {
			return r.date(p, orders[0]) // only the weekday is wrong
		}
		for _, other := range []Order{DayFirst, MonthFirst} {
			if _, err := r.date(p, other); err == nil && r.witness != "" {
				return time.Time{},
					fmt.Errorf("%q has day and month the other way round from %s: write them all one way",
						p.text, r.witness)
			}
		}
		return r.date(p, orders[0])
	}
	layout := "2 January 2006"
	if r.options.Year.assumed {
		layout = "2 January"
	}
	fault := fmt.Sprintf("%q could be %s or %s, and no other date shows which",
		p.text, readings[0].Format(layout), readings[1].Format(layout))
	return time.Time{}, Need(fault, "--date-order", " %s or --date-order %s", flags[0], flags[1])
}

// date reads the cell's date in one order, and checks it against the calendar and the cell's own weekday.
func (r *Reader) date(p parsed, order Order) (time.Time, error) {
	switch n := p.numbers; order {
	case DayFirst:
		p.day, p.month, p.year = n[0], n[1], fullYear(n[2])
	case MonthFirst:
		p.month, p.day, p.year = n[0], n[1], fullYear(n[2])
	case YearFirst:
		p.year, p.month, p.day = fullYear(n[0]), n[1], n[2]
	}
	yearless := p.year == 0
	if yearless {
		p.year = r.options.Year.of(p.month)
	}
	if p.year == 0 {
		fault := fmt.Sprintf("%q has no year", p.text)
		return time.Time{}, Need(fault, "--year", ", such as 2026, or 2026/27 for July to June")
	}
	date := time.Date(p.year, time.Month(p.month), p.day, 0, 0, 0, 0, time.UTC)
	if int(date.Month()) != p.month || date.Day() != p.day {
		return date, fmt.Errorf("%q is no day of the calendar", p.text)
	}
	if p.weekday == "" || isWeekday(p.weekday, date.Weekday()) || yearless && r.options.Year.assumed {
		return date, nil
	}
	fault := fmt.Sprintf("%q has the wrong weekday: %s is a %s", p.text, date.Format("2 January 2006"), date.Weekday())
	if year, found := r.fittingYear(p); yearless && found {
		return date, Need(fault, "--year", " %s if that is meant", &year)
	}
	return date, errors.New(fault)
}

// fittingYear finds a season or a year, next to that given, in which the date has its weekday.
func (r *Reader) fittingYear(p parsed) (Year, bool) {
	given := r.options.Year.first
	for _, year := range []Year{
		{first: given, season: true}, {first: given - 1, season: true}, {first: given + 1}, {first: given - 1},
	} {
		date := time.Date(year.of(p.month), time.Month(p.month), p.day, 0, 0, 0, 0, time.UTC)
		if isWeekday(p.weekday, date.Weekday()) {
			return year, true
		}
	}
	return Year{}, false
}

// Instant places a stamp with a date in its own zone, else in that of the options.
func (r *Reader) Instant(s Stamp) (time.Time, error) {
	wall := s.Date.Add(s.Clock)
	zone, err := r.zoneAt(s.Zone, wall)
	if err != nil {
		return time.Time{}, err
	}
	local := Place(wall, zone)
	switch {
	// A day begins at its first instant, also where the clocks change at midnight.
	case local.Earlier.Equal(local.Later) || !s.HasClock:
		return local.First(), nil
	case r.options.ClockChange == Earlier:
		return local.Earlier, nil
	case r.options.ClockChange == Later:
		return local.Later, nil
	}
	fault := "occurs twice"
	if local.Skipped {
		fault = "does not exist"
	}
	const layout = "15:04 -07:00"
	fault = fmt.Sprintf("%s %s in %s, as the clocks change", wall.Format("2006-01-02 15:04"), fault, zone)
	return time.Time{}, Need(fault, "--clock-change", " earlier for %s, or --clock-change later for %s",
		local.Earlier.Format(layout), local.Later.Format(layout))
}
