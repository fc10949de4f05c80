package tally

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// Changes is what people were told.
type Changes struct {
	Disturbance
	// WithdrawnShare is the assignments withdrawn for each one worked.
	WithdrawnShare float64                 `json:"withdrawn_share"`
	Notice         Notice                  `json:"notice"`
	ByOperator     map[string]*Disturbance `json:"by_operator"`
}

// Disturbance counts the changes to published shifts.
type Disturbance struct {
	// Withdrawn counts each time that a fixture left a published shift, whether or not another took it.
	Withdrawn Split `json:"withdrawn"`
	// Hours counts each time that a published shift's start or end moved, or the shift went.
	Hours Split `json:"hours_changed"`
	// Messages counts one for each operator in each revision, under the gravest cause in it.
	Messages Split `json:"messages"`
}

// Split is a count by cause.
type Split struct {
	Total int `json:"total"`
	// Planned is new work that took nothing back: a new shift, or new fixtures within a shift's hours.
	Planned int `json:"planned,omitempty"`
	// Forced is what an event or a pin left no way around, and Chosen what the search did for gain.
	Forced int `json:"forced"`
	Chosen int `json:"chosen"`
}

// cause is in order of gravity.
type cause int

const (
	planned cause = iota
	chosen
	forced
)

func (s *Split) add(c cause, n int) {
	s.Total += n
	switch c {
	case planned:
		s.Planned += n
	case chosen:
		s.Chosen += n
	case forced:
		s.Forced += n
	}
}

// effect is what one change means to its operator.
type effect struct {
	cause     cause
	withdrawn int
	hours     int
	// from is the first instant at which the two shifts differ.
	from roster.Minute
}

func effectOf(change roster.Change) effect {
	e := effect{from: firstDifference(change)}
	if before, after := change.Before, change.After; before != nil {
		for _, held := range before.Fixtures {
			if after == nil || !after.Holds(held.ID) {
				e.withdrawn++
			}
		}
		if after == nil || after.Span != before.Span {
			e.hours = 1
		}
	}
	switch {
	case change.Reason == roster.ReasonForced || change.Reason == roster.ReasonPinned:
		e.cause = forced
	case change.Reason != roster.ReasonPlanned || e.withdrawn+e.hours > 0:
		e.cause = chosen
	}
	return e
}

func firstDifference(change roster.Change) roster.Minute {
	before, after := change.Before, change.After
	if before == nil || after == nil {
		return change.Shift().Start
	}
	if before.Start != after.Start {
		return min(before.Start, after.Start)
	}
	first := min(before.End, after.End)
	for _, pair := range [][2]*roster.Shift{{before, after}, {after, before}} {
		for _, held := range pair[0].Fixtures {
			if !slices.Contains(pair[1].Fixtures, held) {
				first = min(first, held.Start)
			}
		}
		for _, part := range pair[0].Breaks {
			if !slices.Contains(pair[1].Breaks, part) {
				first = min(first, part.Start)
			}
		}
	}
	return first
}

func (c *Changes) count(operator string, e effect, now roster.Minute) {
	for _, d := range []*Disturbance{&c.Disturbance, entry(c.ByOperator, operator)} {
		d.Withdrawn.add(e.cause, e.withdrawn)
		d.Hours.add(e.cause, e.hours)
	}
	c.Notice.count(e.cause, roster.Minutes(max(0, e.from-now)))
}

func (c *Changes) countMessage(operator string, gravest cause) {
	c.Messages.add(gravest, 1)
	entry(c.ByOperator, operator).Messages.add(gravest, 1)
}
