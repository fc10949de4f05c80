package horizon

import (
	"cmp"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// fillSpareCapacity offers the fixtures that may be added even in frozen time, the displaced and the mandatory,
// to existing shifts. A shift takes one only with no other change: same hours, same breaks, nothing dropped.
func (r *repair) fillSpareCapacity(window Window) {
	var wanted []roster.Fixture
	for id, f := range r.facts.Fixtures {
		if _, displaced := r.displaced[id]; (displaced || f.Mandatory) && f.Start >= r.told && f.Start < window.End {
			if _, held := r.holderOf(id); !held {
				wanted = append(wanted, f)
			}
		}
	}
	slices.SortFunc(wanted, func(a, b roster.Fixture) int {
		return cmp.Or(compareBools(b.Mandatory, a.Mandatory), cmp.Compare(b.Priority, a.Priority), cmp.Compare(a.ID, b.ID))
	})
	for _, f := range wanted {
		shift, ok := r.bestSpare(f, window.Open)
		if !ok {
			continue
		}
		why, displaced := r.displaced[f.ID]
		if !displaced {
			why = cause{roster.ReasonForced, []roster.Key{{Kind: roster.KindFixture, ID: f.ID}}}
		}
		shift.Fixtures = append(slices.Clone(shift.Fixtures), f.Assignment())
		r.set(shift, why)
	}
}

// bestSpare is the shift in which f is worth most, and of those, one whose operator gets a message anyway.
func (r *repair) bestSpare(f roster.Fixture, open roster.Span) (roster.Shift, bool) {
	type offer struct {
		shift   roster.Shift
		worth   float64
		changed bool
	}
	var offers []offer
	for id, shift := range r.shifts {
		// In open time the search decides, except for the shifts that it leaves alone.
		if !shift.Covers(f.Span) || open.Has(f.Start) && !reachesPast(shift, open.End) {
			continue
		}
		skill, skilled := r.facts.Operators[shift.Operator].Skills[f.Group]
		if item := shiftfit.NewItem(f, skill, r.weights); skilled && (item.Worth > 0 || f.Mandatory) && r.hasRoom(shift, item) {
			_, changed := r.causes[id]
			offers = append(offers, offer{shift, item.Worth, changed})
		}
	}
	if len(offers) == 0 {
		return roster.Shift{}, false
	}
	return slices.MaxFunc(offers, func(a, b offer) int {
		return cmp.Or(cmp.Compare(a.worth, b.worth), compareBools(a.changed, b.changed), cmp.Compare(b.shift.ID, a.shift.ID))
	}).shift, true
}

func (r *repair) hasRoom(shift roster.Shift, item shiftfit.Item) bool {
	rules, _ := r.facts.RulesOf(r.facts.Availabilities[shift.ID])
	_, held := r.itemsOf(shift)
	return shiftfit.HasTime(shift.Span, shift.Breaks, rules, item.Span) && shiftfit.Carries(held, item, rules.MaxParallelGroups)
}

func compareBools(a, b bool) int {
	switch {
	case a == b:
		return 0
	case a:
		return 1
	}
	return -1
}
