package horizon

import (
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

// State is all that one desk knows. It is not safe for concurrent use.
type State struct {
	settings Settings
	progress progress

	facts   *roster.Problem
	adopted map[string]roster.AdoptedShift
	dates   map[roster.Key]dated // of every fact and removal
	seen    map[latest.Digest]roster.Minute
	// histories holds the facts that have changed since a replan last saw them.
	histories map[roster.Key]*factHistory
	// lastRules holds the rules that operators had before they began to wait for a ruleset.
	lastRules map[string]roster.Rules

	published map[string]roster.Shift // and not yet completed
	completed map[string]roster.Shift
	// draft holds the shifts that the search has planned past the open days, as it planned them.
	draft map[string]roster.Shift
	// originals holds shifts as they were before an event took from them, in case that is undone.
	originals map[string]roster.Shift
	// interrupted is a plan that was not published. It is not stored, since losing it costs only time.
	interrupted *interruptedSearch

	unsaved    map[recordKey]bool
	lastChange time.Time
	forgotAt   time.Time
	// swept is the last sweep, and overdue lists the facts read since that it would have dropped.
	swept   journal.Sweep
	overdue []roster.Key
	// journal is nil where nothing will ever be rebuilt.
	journal *journal.Keeper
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
	// Unsearched holds the repairs that no search has followed yet. It is stored, since after a restart their day may
	// freeze before the next tick.
	Unsearched []unsearchedRepair `json:"unsearched,omitempty"`
}

// NewState returns a state that knows nothing.
func NewState(settings Settings) *State {
	facts := roster.NewProblem()
	facts.Zone = settings.Location
	return &State{
		settings:  settings,
		facts:     facts,
		adopted:   map[string]roster.AdoptedShift{},
		dates:     map[roster.Key]dated{},
		seen:      map[latest.Digest]roster.Minute{},
		histories: map[roster.Key]*factHistory{},
		lastRules: map[string]roster.Rules{},
		published: map[string]roster.Shift{},
		completed: map[string]roster.Shift{},
		draft:     map[string]roster.Shift{},
		originals: map[string]roster.Shift{},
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

// Behind reports whether a replan is owed at now: for changes that none has served, for repairs that no search has
// followed, or for a day that has rolled.
func (s *State) Behind(now time.Time) bool {
	rolled := s.progress.PlannedUntil != s.settings.WindowAt(s.Instant(now)).Open.End
	return rolled || len(s.histories) > 0 || len(s.progress.Unsearched) > 0 || len(s.adopted) > 0
}

// NextWork is when the search first reaches a fixture that somebody is available for, and false if it never will.
func (s *State) NextWork(now time.Time) (time.Time, bool) {
	var free []roster.Span
	for id, a := range s.facts.Availabilities {
		if _, done := s.completed[id]; !done && a.End > roster.Floor(now) {
			free = append(free, a.Span)
		}
	}
	offered := roster.Union(free)
	never := roster.Always().End
	next := never
	for _, f := range s.facts.Fixtures {
		if f.Start >= roster.Ceil(now) && f.Start < next && offered.Covers(f.Span) {
			next = f.Start
		}
	}
	return next.Time().AddDate(0, 0, -s.settings.Days-1).Add(-s.settings.Lookahead), next != never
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

func byOperator(shifts []roster.Shift) map[string][]roster.Shift {
	index := map[string][]roster.Shift{}
	for _, shift := range shifts {
		index[shift.Operator] = append(index[shift.Operator], shift)
	}
	return index
}
