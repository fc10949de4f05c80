// Package tally counts what a roster was worth and how much it disturbed people, for a whole log and by day.
// It holds only the recent past, so its memory does not grow with the log.
package tally

import (
	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
)

// Period is the account of one day, or of a whole log. Work counts on
// the day on which it starts, and all else on the day on which it happens.
type Period struct {
	// Day is the local date, and empty for a whole log.
	Day      string   `json:"day,omitempty"`
	Work     Work     `json:"worked"`
	Coverage Coverage `json:"coverage"`
	Changes  Changes  `json:"changes"`
	Replans  Replans  `json:"replans"`
	Events   Events   `json:"events"`
	// Weeks and Warnings are those of a whole log, and empty for a day.
	Weeks    []roster.Week    `json:"weeks,omitempty"`
	Warnings []roster.Warning `json:"warnings,omitempty"`

	sums roster.Tally
}

// Work is the score of the shifts as they were completed.
type Work struct {
	roster.Score
	MostGroups   int            `json:"most_groups"`
	ShiftMinutes roster.Minutes `json:"shift_minutes"`
	BusyMinutes  roster.Minutes `json:"busy_minutes"`
	// PaidMinutes is ShiftMinutes less the breaks and AwayMinutes.
	PaidMinutes roster.Minutes `json:"paid_minutes"`
	AwayMinutes roster.Minutes `json:"away_minutes"`
	Pairs       Pairs          `json:"pairs"`
}

// Pairs counts the fixtures that follow another, and how many of each pair were covered, by anyone.
type Pairs struct {
	Available int `json:"available"`
	Either    int `json:"either"`
	Both      int `json:"both"`
}

// Coverage is how much of what there was to watch was watched.
type Coverage struct {
	Cover
	InPart
	// Late is the fixtures that were announced, or moved, when their start was already in frozen time.
	Late           Cover            `json:"late"`
	Mandatory      Cover            `json:"mandatory"`
	UnmetMandatory []Unmet          `json:"unmet_mandatory"`
	ByGroup        map[string]Cover `json:"by_group"`
	ByPriority     map[int]Cover    `json:"by_priority"`
}

// InPart counts the fixtures that no one operator watched whole. One fixture may count under several heads.
type InPart struct {
	// Abandoned ones had a watcher when they began, or later, and none at their end.
	Abandoned int `json:"abandoned"`
	// HandedOver ones had two watchers or more.
	HandedOver int `json:"handed_over"`
	// JoinedLate ones had their first watcher only after their start.
	JoinedLate int `json:"joined_late"`
}

// Unmet is a mandatory fixture that nobody watched to its end. Reason is the last that a replan gave.
type Unmet struct {
	Fixture string        `json:"fixture"`
	Name    string        `json:"name,omitempty"`
	Start   roster.Minute `json:"start"`
	Reason  string        `json:"reason,omitempty"`
}

// Cover is a number of fixtures and their priority, with the part that was covered.
type Cover struct {
	Fixtures        int `json:"fixtures"`
	Covered         int `json:"covered"`
	Priority        int `json:"priority"`
	CoveredPriority int `json:"covered_priority"`
}

// Plus is the two together.
func (c Cover) Plus(other Cover) Cover {
	c.Fixtures += other.Fixtures
	c.Covered += other.Covered
	c.Priority += other.Priority
	c.CoveredPriority += other.CoveredPriority
	return c
}

// Replans counts replans and their cost.
type Replans struct {
	Count int `json:"count"`
	// Published is how many made a revision, and Refused how many searches returned a plan that broke a rule.
	Published  int                          `json:"published"`
	Refused    int                          `json:"refused"`
	Iterations int64                        `json:"iterations"`
	ByTrigger  map[horizon.Trigger]*Trigger `json:"by_trigger"`
}

// Trigger counts the replans that one trigger started.
type Trigger struct {
	Count      int   `json:"count"`
	Published  int   `json:"published"`
	Iterations int64 `json:"iterations"`
	Messages   int   `json:"messages"`
	Withdrawn  int   `json:"withdrawn"`
}

// Events counts events by what became of them.
type Events struct {
	Read      int `json:"read"`
	Applied   int `json:"applied"`
	Unchanged int `json:"unchanged"`
	Repeated  int `json:"repeated"`
	Stale     int `json:"stale"`
	Rejected  int `json:"rejected"`
	// OutOfOrder is how many of those applied were dated over a day behind the log's clock.
	OutOfOrder int `json:"out_of_order"`
}

// Share is part over whole, and 0 where the whole is 0.
func Share[N int | float64](part, whole N) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}

func newPeriod(day string) *Period {
	return &Period{
		Day:      day,
		Coverage: Coverage{UnmetMandatory: []Unmet{}, ByGroup: map[string]Cover{}, ByPriority: map[int]Cover{}},
		Changes:  Changes{ByOperator: map[string]*Disturbance{}, Notice: newNotice()},
		Replans:  Replans{ByTrigger: map[horizon.Trigger]*Trigger{}},
	}
}

// finish derives the means, medians and shares from the sums.
func (p *Period) finish(weights roster.Weights) {
	w := &p.Work
	w.Score = p.sums.Score(weights)
	w.ShiftMinutes = p.sums.Length
	w.BusyMinutes = p.sums.Busy
	p.Changes.WithdrawnShare = Share(p.Changes.Withdrawn.Total, w.Assigned)
	p.Changes.Notice.finish()
}

func (e *Events) count(outcome horizon.Outcome) {
	e.Read++
	switch outcome {
	case horizon.OutcomeApplied:
		e.Applied++
	case horizon.OutcomeUnchanged:
		e.Unchanged++
	case horizon.OutcomeRepeated:
		e.Repeated++
	case horizon.OutcomeStale:
		e.Stale++
	case horizon.OutcomeRejected:
		e.Rejected++
	}
}

// entry returns the value under a key, which it adds where need be.
func entry[K comparable, V any](m map[K]*V, key K) *V {
	if m[key] == nil {
		m[key] = new(V)
	}
	return m[key]
}
