package solver

import (
	"context"
	"maps"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// lockIterations is the effort, for each unmet pin, of finding what a pin must change in shifts that have a lock.
const lockIterations = 500

func (r *Request) hasLock(shift *roster.Shift) bool {
	_, locked := r.Problem.Locks[shift.ID]
	return locked
}

// overruleLocks returns the starting plan, with the shifts that have a lock changed as far as pins need.
//
// The search proper never changes such a shift. So where a lock may be in a pin's way, a small search comes
// first. It sees no fixtures but those pinned or already held, and nothing but a pin is worth the cost of a change.
func overruleLocks(ctx context.Context, req Request, opts Options) ([]roster.Shift, error) {
	if len(req.Problem.Locks) == 0 || len(req.Problem.Pins) == 0 {
		return req.From, nil
	}
	unmet := unmetPins(req.Problem, req.From)
	var inTheWay []roster.Shift
	for _, shift := range req.From {
		concerned := func(pin roster.Unmet) bool { return pin.Operator == shift.Operator || shift.Holds(pin.Fixture) }
		if req.hasLock(&shift) && !req.isLocked(&shift) && slices.ContainsFunc(unmet, concerned) {
			inTheWay = append(inTheWay, shift)
		}
	}
	if len(inTheWay) == 0 {
		return req.From, nil
	}
	small := Request{
		Problem: pinsAlone(req.Problem, req.From, inTheWay),
		Weights: roster.Weights{Priority: 1},
		From:    req.From, Open: req.Open, FixturesFrom: req.FixturesFrom, Locked: req.Locked,
		Stability: Stability{Published: inTheWay, Assignment: largestCost, Hours: largestCost, Shift: largestCost},
	}
	s, err := newSearch(&small, budget{ctx: ctx, opts: &Options{
		Iterations: lockIterations * len(unmet), Threads: 1, Seed: opts.Seed,
	}})
	if err != nil {
		return nil, err
	}
	if len(s.movable) > 0 {
		s.improve((*search).tuned)
	}
	changed := s.best.roster()
	if len(unmetPins(req.Problem, changed)) >= len(unmet) {
		return req.From, nil
	}
	among := func(shift roster.Shift) bool {
		return slices.ContainsFunc(inTheWay, func(other roster.Shift) bool { return other.ID == shift.ID })
	}
	from := slices.DeleteFunc(slices.Clone(req.From), among)
	for _, shift := range changed {
		if among(shift) {
			from = append(from, shift)
		}
	}
	return from, nil
}

func unmetPins(p *roster.Problem, shifts []roster.Shift) []roster.Unmet {
	return slices.DeleteFunc(p.Unmet(shifts, roster.Always()), func(u roster.Unmet) bool { return u.Kind != "pin" })
}

// pinsAlone is the problem with only the fixtures that are pinned or held, none mandatory, and without some locks.
func pinsAlone(p *roster.Problem, held, unlocked []roster.Shift) *roster.Problem {
	small := *p
	small.Locks = maps.Clone(p.Locks)
	for _, shift := range unlocked {
		delete(small.Locks, shift.ID)
	}
	small.Fixtures = map[string]roster.Fixture{}
	keep := func(id string) {
		if f, known := p.Fixtures[id]; known {
			f.Mandatory = false
			small.Fixtures[id] = f
		}
	}
	for id := range p.Pins {
		keep(id)
	}
	for _, shift := range held {
		for _, fixture := range shift.Fixtures {
			keep(fixture.ID)
		}
	}
	return &small
}
