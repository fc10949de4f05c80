package latest

import (
	"fmt"
	"time"
)

// DefaultMaxGap is the default of replay.max_gap.
const DefaultMaxGap = 720 * time.Hour

// OpeningSample is how many of a log's first valid events NewClock needs, to tell whether the first has a wild date.
const OpeningSample = 100

// Clock is a log's own clock: the latest time that it has come to, and how far ahead of that the next event may lie.
type Clock struct {
	Now    time.Time
	MaxGap time.Duration
}

// NewClock starts a clock from the times of a log's first events. It starts at the very first, unless that stands
// nearly alone: a wild date in the future would leave nothing to plan, and one in the past would refuse all the rest.
func NewClock(times []time.Time, maxGap time.Duration) Clock {
	if len(times) == 0 {
		return Clock{MaxGap: maxGap}
	}
	first := Clock{times[0], maxGap}
	best, most := first, 0
	for _, start := range times {
		clock := Clock{start, maxGap}
		if n := clock.inStep(times); n > most {
			best, most = clock, n
		}
	}
	if n := first.inStep(times); n == 1 || 10*n <= most {
		return best
	}
	return first
}

// inStep counts the times that lie within MaxGap of the clock, as a copy of it moves through them.
func (c Clock) inStep(times []time.Time) int {
	n := 0
	for _, at := range times {
		err := c.Admit(at)
		if err == nil && c.Now.Sub(at) <= c.MaxGap {
			n++
		}
	}
	return n
}

// Admit moves the clock forward to an event's time, or says why the event is refused.
func (c *Clock) Admit(at time.Time) error {
	if TooFarAhead(at, c.Now, c.MaxGap) {
		return fmt.Errorf("time: %s is over replay.max_gap (%gh) ahead of the log's clock, %s",
			at.Format(time.RFC3339), c.MaxGap.Hours(), c.Now.Format(time.RFC3339))
	}
	if at.After(c.Now) {
		c.Now = at
	}
	return nil
}
