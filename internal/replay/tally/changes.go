package tally

import (
	"github.com/rosterd/rosterd/internal/planner/describe"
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
	describe.Disturbance
	cause cause
	// from is the first instant at which the two shifts differ.
	from roster.Minute
}

func effectOf(change roster.Change) effect {
	difference := describe.Compare(change.Before, change.After)
	e := effect{Disturbance: difference.Disturbance(), from: difference.From}
	switch {
	case change.Reason == roster.ReasonForced || change.Reason == roster.ReasonPinned:
		e.cause = forced
	case change.Reason != roster.ReasonPlanned || e.Withdrawn+e.Hours > 0:
		e.cause = chosen
	}
	return e
}

func (c *Changes) count(operator string, e effect, now roster.Minute) {
	for _, d := range []*Disturbance{&c.Disturbance, entry(c.ByOperator, operator)} {
		d.Withdrawn.add(e.cause, e.Withdrawn)
		d.Hours.add(e.cause, e.Hours)
	}
	c.Notice.count(e.cause, roster.Minutes(max(0, e.from-now)))
}

func (c *Changes) countMessage(operator string, gravest cause) {
	c.Messages.add(gravest, 1)
	entry(c.ByOperator, operator).Messages.add(gravest, 1)
}
