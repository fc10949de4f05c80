package solver

import (
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

type (
	// fixtureID numbers the fixtures in order of start.
	fixtureID int32
	// slotID numbers the slots.
	slotID int32
	span   = shiftfit.Span
)

const (
	noFixture fixtureID = -1
	noSlot    slotID    = -1
	// never is later than any fact, and far enough from the end of int32 for a rule's minutes to be added.
	never int32 = 1 << 30
)

// model is a request in the form that the search reads. Nothing changes it once the search has begun.
type model struct {
	request *Request
	// demands is the problem with no fixtures but those that are pinned or mandatory, which is quicker to check.
	demands  roster.Problem
	fixtures []fixture
	ids      []string // of the fixtures
	// parts are the fixtures that stand for a part of one, as their shifts show them.
	parts map[fixtureID]roster.Assignment
	// excluded lists the operators who are kept off a fixture.
	excluded map[fixtureID][]int32
	groups   []string
	slots    []slot
	rounds   []round
	weeks    []week      // that have a limit, or count in fairness
	required []fixtureID // pinned or mandatory, and in the search's power
	dial     dial
	// open is where shifts may start and end as the search likes. Fixtures and breaks are free in all of scored.
	open, scored span
	until        int32 // the end of what gets published
	// published says that people know some of the plan.
	published bool
	rates     rates
	locked    tally // what the locked shifts add to the score
}

type fixture struct {
	span
	ticks    ticks
	priority points
	group    int32
	round    int32
	// published is the slot that people expect it in.
	published slotID
	// pin is the operator that it is pinned to, or -1.
	pin              int32
	follows, leadsTo fixtureID
	member           members // its place in its round
	level, parallel  uint8
	mandatory        bool
	hasExclusions    bool
	// scored says that it starts in scored time, and movable that the search may also assign it as it likes.
	scored, movable bool
}

func (f *fixture) required() bool { return f.mandatory || f.pin >= 0 }

// slot is a place for one shift: an availability, or a locked shift.
type slot struct {
	id       string
	operator int32
	skills   []skill // by group
	// manyGroups says that the operator has more groups than a profile can count apart.
	manyGroups bool
	maxGroups  int
	narrowest  roster.Bandwidth // the least that any fixture takes from this operator
	rules      shiftfit.Rules
	// rest is what the shift needs before it, and reach how far off another shift can still bind it.
	rest, reach int32
	// limits are the rules across shifts. They are nil for a locked shift, which is never judged.
	limits *shiftfit.Limits
	// across says that some rule beside rest is among them.
	across bool
	// available is where the shift may lie: its availability, and those that it may run on into.
	available span
	bounds    shiftfit.Bounds
	// startFrozen says that the shift starts in frozen time, so that it stays even when empty, and fixed that none of
	// it may change.
	startFrozen, fixed bool
	siblings           []slotID    // the operator's slots that are near enough to bind this one
	weeks              []int32     // that it reaches into
	candidates         []candidate // in order of start
	byStart            timeline
	shortest, longest  int32 // of the candidates
	published          *publishedShift
	locked             *roster.Shift
}

// skill is an operator's skill in one group. Its parallel is 0 where they have none.
type skill struct {
	level, parallel uint8
	// counter is where a profile counts this group's fixtures.
	counter uint8
}

// publishedShift is what a person has been told.
type publishedShift struct {
	shiftfit.Hours
	fixtures int // how many of the model's fixtures it has
	// message is the cost of changing it at all.
	message points
}

const mostLanes = 12

var bandwidths = func() (each [16]roster.Bandwidth) {
	for parallel := 1; parallel < len(each); parallel++ {
		each[parallel] = roster.FullBandwidth / roster.Bandwidth(parallel)
	}
	return each
}()

// lanes is how many fixtures like f the slot's operator can watch at once.
func (s *slot) lanes(f *fixture) uint8 { return min(f.parallel, s.skills[f.group].parallel) }

func (s *slot) bandwidth(f *fixture) roster.Bandwidth { return bandwidths[s.lanes(f)&15] }

func (s *slot) penalty(f *fixture) points {
	return max(0, points(f.level)-points(s.skills[f.group].level))
}

// worth is what the fixture adds in this slot, through priority, penalty and staying where it was published.
func (m *model) worth(s slotID, f *fixture) points {
	worth := f.priority - m.rates.penalty*m.slots[s].penalty(f)
	if f.published == s {
		worth += m.rates.assignment
	}
	return worth
}

func (m *model) hasGroup(fixtures []fixtureID, group int32) bool {
	return slices.ContainsFunc(fixtures, func(id fixtureID) bool { return m.fixtures[id].group == group })
}

func minuteOf(m roster.Minute) int32 { return shiftfit.SpanOf(roster.Span{Start: m}).Start }
