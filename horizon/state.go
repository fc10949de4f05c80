package horizon

import (
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// State is all that one desk knows. It is not safe for concurrent use.
type State struct {
	settings Settings
	progress progress

	facts   *roster.Problem
	adopted map[string]roster.AdoptedShift
	dates   map[roster.Key]dated // of every fact and removal
	seen    map[eventDigest]roster.Minute
	news    map[roster.Key]*news

	published map[string]roster.Shift // and not yet completed
	completed map[string]roster.Shift
	// draft holds the shifts that the search has planned past the open days, as it planned them.
	draft map[string]roster.Shift

	unsaved    map[recordKey]bool
	lastChange time.Time
	forgotAt   time.Time
	// lastFixtures sizes the next copy of the window, which is then made without growing.
	lastFixtures int
}

// progress is how far planning has come.
type progress struct {
	// Clock is the latest instant that was planned from or completed at. Nothing is ever dated earlier.
	Clock time.Time `json:"clock"`
	// Started says that a shift has been published.
	Started bool `json:"started"`
	// PlannedUntil is the end of the open days at the last replan.
	PlannedUntil roster.Minute `json:"planned_until,omitempty"`
	// Recalled says that the roster was rebuilt from its messages, and no replan has yet matched it with the facts.
	Recalled bool `json:"recalled,omitempty"`
	// Unmet is as last published.
	Unmet []roster.Unmet `json:"unmet"`
}

// NewState returns a state that knows nothing.
func NewState(settings Settings) *State {
	return &State{
		settings:  settings,
		facts:     roster.NewProblem(),
		adopted:   map[string]roster.AdoptedShift{},
		dates:     map[roster.Key]dated{},
		seen:      map[eventDigest]roster.Minute{},
		news:      map[roster.Key]*news{},
		published: map[string]roster.Shift{},
		completed: map[string]roster.Shift{},
		draft:     map[string]roster.Shift{},
		unsaved:   map[recordKey]bool{},
	}
}

// Instant is now, unless the clock has gone back: then it is the latest instant that anything was dated.
func (s *State) Instant(now time.Time) time.Time {
	if now.Before(s.progress.Clock) {
		return s.progress.Clock
	}
	return now.UTC().Round(0)
}

func (s *State) advance(to time.Time) {
	s.progress.Clock = s.Instant(to)
	s.touch(recordKey{table: tableProgress})
}

// Behind reports whether a replan is owed at now: for changes that none has served, or for a day that has rolled.
func (s *State) Behind(now time.Time) bool {
	return len(s.news) > 0 || len(s.adopted) > 0 || s.progress.PlannedUntil != s.settings.WindowAt(s.Instant(now)).Open.End
}

// NextEnd is when the next shift ends, and false with none published.
func (s *State) NextEnd() (time.Time, bool) {
	next := roster.Always().End
	for _, shift := range s.published {
		next = min(next, shift.End)
	}
	return next.Time(), len(s.published) > 0
}

// Complete closes the shifts that have ended by an instant up to which every event is in, and returns them.
func (s *State) Complete(through, now time.Time) []roster.Shift {
	var ended []roster.Shift
	for _, shift := range s.published {
		if shift.End <= roster.Floor(earlier(through, now)) {
			ended = append(ended, shift)
		}
	}
	roster.SortShifts(ended)
	for _, shift := range ended {
		s.complete(shift)
		s.advance(now)
	}
	return ended
}

func (s *State) complete(shift roster.Shift) {
	s.setShift(tablePublished, shift.ID, nil)
	s.setShift(tableCompleted, shift.ID, &shift)
}

// NextWork is when the window first reaches a fixture that somebody is available for, and false if it never will.
func (s *State) NextWork(now time.Time) (time.Time, bool) {
	var free []roster.Span
	for id, a := range s.facts.Availabilities {
		if _, done := s.completed[id]; !done && a.End > roster.Floor(now) {
			free = append(free, a.Span)
		}
	}
	next := roster.Always().End
	for _, f := range s.facts.Fixtures {
		if f.Start >= roster.Ceil(now) && f.Start < next && slices.ContainsFunc(free, func(span roster.Span) bool { return span.Covers(f.Span) }) {
			next = f.Start
		}
	}
	return next.Time().AddDate(0, 0, -s.settings.Days-1).Add(-s.settings.Lookahead), next != roster.Always().End
}

// lastCompleted is each operator's latest completed shift, the one that binds through rest.
func (s *State) lastCompleted() []roster.Shift {
	last := map[string]roster.Shift{}
	for _, shift := range s.completed {
		if other := last[shift.Operator]; shift.End > other.End || shift.End == other.End && shift.ID > other.ID {
			last[shift.Operator] = shift
		}
	}
	return sorted(last)
}

func sorted(shifts map[string]roster.Shift) []roster.Shift {
	list := slices.AppendSeq(make([]roster.Shift, 0, len(shifts)), maps.Values(shifts))
	roster.SortShifts(list)
	return list
}

func byID(shifts []roster.Shift) map[string]roster.Shift {
	index := make(map[string]roster.Shift, len(shifts))
	for _, shift := range shifts {
		index[shift.ID] = shift
	}
	return index
}
