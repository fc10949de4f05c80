package calendar

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// change is an event with a RECURRENCE-ID: what becomes of the occurrence that was first set for a time.
type change struct {
	wall time.Time
	to   instance
}

// change applies a series' changes: first those for all later occurrences, then those for one.
func (c *calendar) change(set schedule, first instance, s series) error {
	var single, onward []change
	walls := set.walls()
	for _, event := range s.changes {
		ch, err := c.readChange(event, set, first)
		if err != nil {
			return err
		}
		if _, known := set[ch.wall]; !known && c.isStale(event, ch.wall, s, first, walls) {
			// It is removed under its id, unless that is now the id of another occurrence on its day.
			if len(set.named(moment{wall: ch.wall.Truncate(day), allDay: true}, first.start)) == 0 ||
				first.start.allDay {
				ch.to.excluded = true
				single = append(single, ch)
			}
			continue
		}
		single = append(single, ch)
		if strings.EqualFold(event.get("RECURRENCE-ID").parameters["RANGE"], "THISANDFUTURE") {
			onward = append(onward, ch)
		}
	}
	slices.SortStableFunc(onward, func(a, b change) int { return a.wall.Compare(b.wall) })
	if len(onward)*len(set) > 10*maxOccurrences {
		return fmt.Errorf("line %d: too many changes to all later occurrences: give an earlier --until", first.line)
	}
	for _, ch := range onward {
		for wall, in := range set {
			if moved := ch.to; wall.After(ch.wall) {
				moved.start.wall = moved.start.wall.Add(wall.Sub(ch.wall))
				moved.excluded = in.excluded
				set[wall] = moved
			}
		}
	}
	for _, ch := range single {
		set[ch.wall] = ch.to
	}
	return nil
}

func (c *calendar) readChange(event *component, set schedule, first instance) (change, error) {
	original, err := c.moment(event.get("RECURRENCE-ID"), first.start.zone)
	if err != nil {
		return change{}, err
	}
	base := first
	base.start = original
	if first.start.zone != nil {
		wall := append(set.named(original, first.start), original.wall)[0]
		base.start = moment{wall, first.start.zone, first.start.allDay}
	}
	to, err := c.instance(event, base)
	to.cancelled = to.cancelled || first.cancelled
	to.excluded = set[base.start.wall].excluded
	return change{base.start.wall, to}, err
}

// isStale judges a change to an occurrence that the series does not have. Programs leave such changes behind when a
// series is shortened or moved. One that only lies beyond --until is not stale.
func (c *calendar) isStale(event *component, wall time.Time, s series, first instance, walls []time.Time) bool {
	if s.event == nil {
		return false
	}
	at := moment{wall: wall, zone: first.start.zone}.instant()
	if end, ok := ruleEnd(s.event, first.start); ok && at.After(end) {
		return true
	}
	older := bySequence(event, s.event) < 0
	if !s.repeats() {
		return older
	}
	if wall.Truncate(day).Before(walls[0].Truncate(day)) {
		return true
	}
	if !wall.Truncate(day).After(walls[len(walls)-1]) {
		return older
	}
	counted := strings.Contains(strings.ToUpper(s.event.get("RRULE").value), "COUNT=")
	return counted && (c.options.Until.IsZero() || !at.After(c.options.Until))
}

// ruleEnd is the latest UNTIL of an event's rules, where each has one.
func ruleEnd(event *component, start moment) (end time.Time, ok bool) {
	for _, p := range event.all("RRULE") {
		_, until, err := parseRule(p, start)
		if err != nil || until.IsZero() {
			return end, false
		}
		if until.After(end) {
			end = until
		}
	}
	return end, !end.IsZero()
}
