package roster

import "fmt"

// What a fact may hold. Each limit is far above real use, and keeps the search's arithmetic and memory bounded.
const (
	maxIDBytes   = 256
	maxNameBytes = 1024
	maxPriority  = 1_000_000
	maxLevel     = 100
	maxParallel  = 12
	maxRuleValue = 1_000_000
	firstYear    = 1971
	lastYear     = 2999

	day             Minutes = 24 * 60
	week                    = 7 * day
	maxFixture              = 14 * day
	maxAvailability         = 92 * day
	maxAbsence              = 3660 * day
)

func inRange(field string, value, least, most int) error {
	if value < least || value > most {
		return fmt.Errorf("%s: must be from %d to %d, not %d", field, least, most, value)
	}
	return nil
}

// inRange is a method of its own name, so that the facts that embed a Span do not inherit a withinLimits.
func (s Span) inRange() error {
	if s.End <= s.Start {
		return fmt.Errorf("end: %s is not after the start, %s", s.End, s.Start)
	}
	if !Always().Covers(s) {
		return fmt.Errorf("start: %s to %s is outside the years that can be planned", s.Start, s.End)
	}
	return nil
}
