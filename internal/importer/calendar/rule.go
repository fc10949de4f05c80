package calendar

import (
	"slices"
	"strings"
	"time"

	"github.com/teambition/rrule-go"
)

// repeat lists the readings of the clock that the rules give from start, up to their own end or the limit.
func (c *calendar) repeat(rules []property, start moment, limit func(endless bool) time.Time) ([]time.Time, error) {
	var walls []time.Time
	for _, p := range rules {
		rule, until, err := parseRule(p, start)
		if err != nil {
			return nil, err
		}
		if stop := limit(until.IsZero() && rule.OrigOptions.Count == 0); until.IsZero() ||
			!stop.IsZero() && stop.Before(until) {
			until = stop
		}
		next, before := rule.Iterator(), len(walls)
		wall, ok := next()
		if !ok {
			*c.left -= maxOccurrences / 10 // it has searched up to the year 9999
		}
		for ; ok && *c.left >= 0 &&
			(until.IsZero() || !(moment{wall: wall, zone: start.zone}).instant().After(until)); wall, ok = next() {
			walls = append(walls, wall)
			*c.left--
		}
		if *c.left < 0 {
			return nil, p.fault("the rules give over %d occurrences: give an earlier --until", maxOccurrences)
		}
		// The start counts as the first occurrence, even where the rule would not give it.
		if count := rule.OrigOptions.Count; p.name == "RRULE" && count > 0 && len(walls)-before == count &&
			!walls[before].Equal(start.wall) {
			walls = walls[:len(walls)-1]
		}
	}
	return walls, nil
}

// parseRule keeps UNTIL from the library, which works on readings of the clock here, and not on instants.
func parseRule(p property, start moment) (rule *rrule.RRule, until time.Time, err error) {
	var parts []string
	for part := range strings.SplitSeq(strings.ToUpper(strings.ReplaceAll(p.value, " ", "")), ";") {
		switch name, value, _ := strings.Cut(part, "="); {
		case name == "UNTIL":
			last, err := parseWall(property{name: p.name, value: value, line: p.line})
			if err != nil {
				return nil, until, err
			}
			if last.allDay {
				last.wall = last.wall.Add(day - time.Second)
			}
			if last.zone == nil {
				last.zone = start.zone
			}
			until = last.instant()
		case value != "" && !strings.HasPrefix(name, "X-"):
			parts = append(parts, part)
		}
	}
	options, err := rrule.StrToROption(strings.Join(parts, ";"))
	if err != nil {
		return nil, until, p.fault("%.80q is not a valid rule: %.80q", p.value, err)
	}
	if !terminates(options, start.wall) {
		return nil, until, p.fault("%.80q repeats within the hour, or never reaches its hours", p.value)
	}
	// The library takes the zero time for now.
	options.Dtstart = start.wall
	if start.wall.IsZero() {
		return nil, until, p.fault("the event starts in the year 1")
	}
	rule, err = rrule.NewRRule(*options)
	if err != nil {
		return nil, until, p.fault("%.80q is not a valid rule: %w", p.value, err)
	}
	return rule, until, nil
}

// terminates refuses the rules on which the library would spin, or fill the memory. No fixture or shift has one.
func terminates(rule *rrule.ROption, start time.Time) bool {
	const longestInterval, mostTimesInADay = 10_000, 96
	switch {
	case rule.Freq > rrule.HOURLY || rule.Interval > longestInterval || len(rule.Byeaster) > 0,
		max(1, len(rule.Byhour))*max(1, len(rule.Byminute))*max(1, len(rule.Bysecond)) > mostTimesInADay,
		rule.Freq == rrule.HOURLY && len(rule.Bysetpos) > 0:
		return false
	case rule.Freq < rrule.HOURLY || len(rule.Byhour) == 0:
		return true
	}
	for step := range 24 {
		if slices.Contains(rule.Byhour, (start.Hour()+step*max(1, rule.Interval))%24) {
			return true
		}
	}
	return false
}
