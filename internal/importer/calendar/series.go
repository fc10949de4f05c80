package calendar

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/importer/dates"
)

const endlessDays = 90

// instance is an occurrence before it is placed in time.
type instance struct {
	start               moment
	extent              extent
	summary             string
	cancelled, excluded bool
	line                int
	marks               Marks
}

// schedule holds a series' instances by the reading of the clock for which each was first set.
type schedule map[time.Time]instance

func (s schedule) walls() []time.Time { return slices.SortedFunc(maps.Keys(s), time.Time.Compare) }

// named lists the instances that an EXDATE or a RECURRENCE-ID means. A date means those on that day.
func (s schedule) named(m moment, first moment) []time.Time {
	wall := m.wallIn(first.zone)
	if first.allDay {
		return []time.Time{wall.Round(day)} // some programs write the day's midnight in another zone
	}
	if !m.allDay {
		return []time.Time{wall}
	}
	var found []time.Time
	for at := wall; at.Before(wall.Add(day)); at = at.Add(time.Minute) {
		if _, ok := s[at]; ok {
			found = append(found, at)
		}
	}
	return found
}

func (c *calendar) occurrences(s series) ([]Occurrence, error) {
	set := schedule{}
	var first instance
	var err error
	if s.event != nil {
		first, err = c.instance(s.event, instance{})
		if err != nil {
			return nil, err
		}
		set, err = c.schedule(s.event, first)
		if err != nil {
			return nil, err
		}
	}
	if err := c.change(set, first, s); err != nil {
		return nil, err
	}
	repeats := s.repeats()
	var found []Occurrence
	onDay := map[string]int{}
	for _, wall := range set.walls() {
		occurrence, err := c.place(set[wall])
		if err != nil {
			return nil, err
		}
		// The day alone names it, so that a series whose time is corrected moves and is not doubled.
		occurrence.ID = s.uid
		if s.uid != "" && (repeats || !wall.Equal(first.start.wall)) {
			date := wall.Format(time.DateOnly)
			occurrence.ID += "/" + date
			onDay[date]++
			if onDay[date] > 1 {
				occurrence.ID += fmt.Sprintf("/%d", onDay[date])
			}
		}
		found = append(found, occurrence)
	}
	return found, nil
}

// instance reads an event. What it leaves out is as in base.
func (c *calendar) instance(event *component, base instance) (in instance, err error) {
	in = base
	in.line, in.summary = event.line, cmp.Or(event.get("SUMMARY").value, base.summary)
	in.marks = marksOf(event, base.marks)
	in.cancelled = strings.HasPrefix(strings.ToUpper(event.get("STATUS").value), "CANCEL") ||
		strings.EqualFold(c.get("METHOD").value, "CANCEL")
	if p := event.get("DTSTART"); p.value != "" {
		in.start, err = c.moment(p, base.start.zone)
		if err != nil {
			return in, err
		}
	} else if in.start.zone == nil && in.cancelled {
		in.start.zone = time.UTC // the UID is all that a cancellation needs
	} else if in.start.zone == nil {
		return in, fmt.Errorf("line %d: the event has no DTSTART", event.line)
	}
	length, err := c.extent(event, in.start)
	in.extent = cmp.Or(length, base.extent)
	return in, err
}

// schedule applies an event's RRULE, RDATE, EXRULE and EXDATE.
func (c *calendar) schedule(event *component, first instance) (schedule, error) {
	limit := func(endless bool) time.Time { return c.limit(first, endless) }
	walls, err := c.repeat(event.all("RRULE"), first.start, limit)
	if err != nil {
		return nil, err
	}
	set := schedule{first.start.wall: first}
	// Deleting a whole series with "this and following" leaves a rule that ends before its start.
	if end, ok := ruleEnd(event, first.start); ok && end.Before(first.start.instant()) {
		deleted := first
		deleted.excluded = true
		set[first.start.wall] = deleted
	}
	for _, wall := range walls {
		in := first
		in.start.wall = wall
		set[wall] = in
	}
	for _, p := range event.each("RDATE") {
		in, err := c.addedInstance(p, first)
		if err != nil {
			return nil, err
		}
		set[in.start.wallIn(first.start.zone)] = in
	}
	last := slices.MaxFunc(set.walls(), time.Time.Compare).Add(day)
	excluded, err := c.repeat(event.all("EXRULE"), first.start, func(bool) time.Time { return last })
	if err != nil {
		return nil, err
	}
	for _, p := range event.each("EXDATE") {
		m, err := c.moment(p, first.start.zone)
		if err != nil {
			return nil, err
		}
		excluded = append(excluded, set.named(m, first.start)...)
	}
	for _, wall := range excluded {
		if in, ok := set[wall]; ok {
			in.excluded = true
			set[wall] = in
		}
	}
	return set, nil
}

func (c *calendar) limit(first instance, endless bool) time.Time {
	if !endless || !c.options.Until.IsZero() {
		return c.options.Until
	}
	until := slices.MaxFunc([]time.Time{c.options.Now, first.start.instant()}, time.Time.Compare).AddDate(0,
		0, endlessDays)
	c.options.Log.Warn("an endless rule is cut off; --until sets where", "line", first.line,
		"until", until.Format(time.DateOnly))
	return until
}

// addedInstance reads one value of an RDATE, which may be a period with its own end or duration.
func (c *calendar) addedInstance(p property, first instance) (in instance, err error) {
	in = first
	end := p
	p.value, end.value, _ = strings.Cut(p.value, "/")
	in.start, err = c.moment(p, first.start.zone)
	if err != nil {
		return in, err
	}
	if in.start.allDay && !first.start.allDay {
		in.start = moment{
			wall: in.start.wall.Add(first.start.wall.Sub(first.start.wall.Truncate(day))), zone: first.start.zone,
		}
	}
	if strings.Contains(strings.ToUpper(end.value), "P") {
		in.extent, err = parseExtent(end)
	} else if end.value != "" {
		in.extent, err = c.extentUntil(end, in.start)
	}
	return in, err
}

// place gives an instance its start and end.
func (c *calendar) place(in instance) (Occurrence, error) {
	o := Occurrence{Summary: in.summary, AllDay: in.start.allDay, Cancelled: in.cancelled, Excluded: in.excluded}
	o.Line, o.Marks = in.line, in.marks
	if in.extent == (extent{}) && o.AllDay {
		in.extent.days = 1
	}
	in.extent = cmp.Or(in.extent, extent{exact: c.options.Duration})
	o.Start, o.End = in.start.instant(), in.extent.after(in.start)
	if o.Cancelled || o.Excluded {
		return o, nil
	}
	if in.extent == (extent{}) {
		fault := fmt.Sprintf("line %d: the event has no end, or takes no time", in.line)
		return o, dates.Need(fault, "--duration", ", such as --duration 2h")
	}
	if local := dates.Place(in.start.wall, in.start.zone); !o.AllDay && !local.Earlier.Equal(local.Later) {
		chosen, ok := map[dates.ClockChange]time.Time{dates.Earlier: local.Earlier,
			dates.Later: local.Later}[c.options.Dates.ClockChange]
		if ok {
			o.Start, o.End = chosen, o.End.Add(chosen.Sub(o.Start))
		} else {
			c.options.Log.Warn("a start falls where the clocks change, and is read as RFC 5545 says; --clock-change "+
				"chooses", "line", in.line, "start", o.Start)
		}
	}
	return o, nil
}
