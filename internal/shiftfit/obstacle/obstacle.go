// Package obstacle says why a fixture cannot go to an operator. It is the one source of the reasons in a plan's list
// of what is unmet and in an explanation, so the two cannot disagree.
package obstacle

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// When is the time at which a roster is looked at.
type When struct {
	// Now is the first minute that can still be changed. It is 0 for a plan file, which has no past.
	Now roster.Minute
	// Open is the time that the search may change. The rest is frozen.
	Open roster.Span
}

// Obstacle is the rule that keeps a fixture from an operator, however their hours and breaks are laid.
// Its Rule is empty where there is none.
type Obstacle struct {
	Rule roster.Rule
	// Phrase goes on from the operator's name, as in "would be at 49 h of 48 this week". It names no time of day, so it
	// suits any zone, and never an absence's reason.
	Phrase string
	// Availability is the id of the shift or availability that comes closest to holding the fixture.
	Availability string
	// Missing is how much longer the operator would have to be available.
	Missing roster.Minutes
	// Blamed holds the ids of the fixtures that are in the way, where BesidePins finds a rule.
	Blamed []string
}

// Order is the order in which rules are tried. The one in the way is the first that no hours and breaks get past.
var Order = []roster.Rule{
	roster.RuleSkill, roster.RuleAvailability, roster.RuleAbsence, roster.RuleExcluded,
	roster.RuleBandwidth, roster.RuleGroups,
	roster.RuleLength, roster.RuleBreak, roster.RuleLongBreak, roster.RuleStretch,
	roster.RuleRest, roster.RuleDay, roster.RuleWeek, roster.RuleWeeklyRest, roster.RuleDaysInARow,
}

// Compare puts first the obstacle that lets a fixture get furthest through the rules.
func Compare(a, b Obstacle) int {
	return cmp.Or(cmp.Compare(b.passed(), a.passed()), cmp.Compare(a.Missing, b.Missing))
}

// passed counts the rules that are not in the way. A rule that Order lacks comes after those that it has.
func (o Obstacle) passed() int {
	if o.Rule == "" {
		return len(Order) + 1
	}
	if at := slices.Index(Order, o.Rule); at >= 0 {
		return at
	}
	return len(Order)
}

// Finder answers questions about one roster. It may be used from several goroutines.
type Finder struct {
	facts      *roster.Problem
	when       When
	exclusions roster.Exclusions
	presences  map[string]roster.Presence
	shifts     map[string][]roster.Shift // by operator
	slots      map[string][]slot         // by operator
}

// New takes the shifts with those that are over, which count in the rules across shifts.
func New(facts *roster.Problem, shifts []roster.Shift, when When) *Finder {
	x := &Finder{
		facts:      facts,
		when:       when,
		exclusions: facts.ExclusionsByFixture(),
		presences:  facts.Presences(),
		shifts:     map[string][]roster.Shift{},
		slots:      map[string][]slot{},
	}
	for _, shift := range shifts {
		x.shifts[shift.Operator] = append(x.shifts[shift.Operator], shift)
	}
	for operator := range facts.Operators {
		x.slots[operator] = x.slotsOf(operator)
	}
	return x
}

// AsItStands is what breaks if the operator takes f and gives up nothing: their other shifts stay as they are.
func (x *Finder) AsItStands(f roster.Fixture, operator string) Obstacle {
	return x.find(f, operator, keepAll)
}

// WhateverGoes is what breaks even if the operator gives up all their work from now on.
func (x *Finder) WhateverGoes(f roster.Fixture, operator string) Obstacle {
	return x.find(f, operator, keep{})
}

// BesidePins is what breaks if the operator gives up all their work but the fixtures that are pinned to them.
func (x *Finder) BesidePins(f roster.Fixture, operator string) Obstacle {
	return x.blamed(f, operator, x.pinned)
}

// ByFacts is what keeps f from the operator in any roster: their skills, availabilities, absences and exclusions.
// It is far quicker than the other questions, and gives the same answer wherever it gives one.
func (x *Finder) ByFacts(f roster.Fixture, operator string) Obstacle {
	part, presence := x.remaining(f), x.presences[operator]
	nearest := nearestAvailability(presence, part)
	_, skilled := x.facts.Operators[operator].Skills[f.Group]
	switch {
	case !skilled:
		return nearest.by(roster.RuleSkill, fmt.Sprintf("has no skill in %q", f.Group))
	case !presence.Offered.Covers(part):
		return nearest.by(roster.RuleAvailability, "is not available for all of it")
	case presence.Absent.Covers(part):
		return nearest.by(roster.RuleAbsence, "is absent")
	case presence.Absent.Overlaps(part):
		return nearest.by(roster.RuleAbsence, "is absent for a part of it")
	case x.exclusions.Bar(f, operator):
		return nearest.by(roster.RuleExcluded, "is kept off it")
	}
	return nearest
}

func (o Obstacle) by(rule roster.Rule, phrase string) Obstacle {
	o.Rule = rule
	o.Phrase = phrase
	return o
}

// remaining is the part of f that can still be given to somebody.
func (x *Finder) remaining(f roster.Fixture) roster.Span {
	return roster.Span{Start: max(f.Start, x.when.Now), End: f.End}
}

// nearestAvailability has no rule. Availabilities that touch count as one for what is missing.
func nearestAvailability(presence roster.Presence, part roster.Span) Obstacle {
	missing := func(s roster.Span) roster.Minutes {
		return roster.Minutes(max(0, s.Start-part.Start) + max(0, part.End-s.End))
	}
	if len(presence.Offered) == 0 {
		return Obstacle{Missing: roster.Always().Length()}
	}
	closer := func(a, b roster.Span) int { return cmp.Compare(missing(a), missing(b)) }
	nearest := slices.MinFunc(presence.Availabilities, func(a, b roster.Availability) int {
		return closer(a.Span, b.Span)
	})
	return Obstacle{Availability: nearest.ID, Missing: missing(slices.MinFunc(presence.Offered, closer))}
}

// find tries each of the operator's slots that reaches f, and answers for the one that gets furthest.
func (x *Finder) find(f roster.Fixture, operator string, kept keep) Obstacle {
	best := x.ByFacts(f, operator)
	if best.Rule != "" {
		return best
	}
	if _, known := x.facts.RulesFor(operator); !known {
		ruleset := x.facts.Operators[operator].RulesetID()
		return best.by(roster.RuleAvailability, fmt.Sprintf("waits for the ruleset %q", ruleset))
	}
	best = best.by(roster.RuleAvailability, "has already worked the one shift that their availability holds")
	for _, s := range x.slots[operator] {
		closed := kept.closed != nil && s.shift.Span != roster.Span{} && kept.closed(s.shift)
		if best.Rule == "" || closed || !s.frame.Within.Covers(x.remaining(f)) {
			continue
		}
		found := x.inSlot(f, s, kept)
		if Compare(found, best) < 0 {
			best = found
		}
	}
	return best
}
