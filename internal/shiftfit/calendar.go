package shiftfit

import (
	"time"

	"github.com/rosterd/rosterd/roster"
)

const (
	day  = 24 * 60
	week = 7 * day
)

// calendar counts days and weeks in a zone. Between two clock changes that is plain arithmetic.
type calendar struct {
	zone *time.Location
	// steady is a time in which the clocks are offset minutes ahead of UTC.
	steady Span
	offset int32
}

// newCalendar is right at any time, and quickest around the minute given.
func newCalendar(zone *time.Location, near int32) calendar {
	if zone == nil {
		zone = time.UTC
	}
	local := roster.Minute(near).Time().In(zone)
	_, seconds := local.Zone()
	c := calendar{zone: zone, offset: int32(seconds / 60)}
	if seconds%60 != 0 {
		return c
	}
	from, until := local.ZoneBounds()
	c.steady = Span{minuteOf(roster.Ceil(from)), never}
	if !until.IsZero() {
		c.steady.End = minuteOf(roster.Floor(until))
	}
	return c
}

// dayOf numbers the local day that has this minute. Day 0 is 1 January 1970, a Thursday.
func (c *calendar) dayOf(at int32) int32 {
	if c.steady.Start <= at && at < c.steady.End {
		return (at + c.offset) / day
	}
	_, seconds := roster.Minute(at).Time().In(c.zone).Zone()
	return (at + int32(seconds/60)) / day
}

// weekOf is the week that has this minute.
func (c *calendar) weekOf(at int32) Span {
	today := (at + c.offset) / day
	monday := (today-(today+3)%7)*day - c.offset
	if c.steady.Covers(Span{monday - day, monday + week + day}) {
		return Span{monday, monday + week}
	}
	return SpanOf(roster.WeekOf(roster.Minute(at), c.zone))
}
