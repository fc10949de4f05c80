package obstacle

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/roster"
)

// Unmet lists the pins, then the mandatory fixtures, that the shifts do not honour, each with the reason.
// The shifts include those that are over, which count in the rules across shifts.
func Unmet(facts *roster.Problem, shifts []roster.Shift, when When) []roster.Unmet {
	unmet := facts.Unmet(shifts, when.Open)
	if len(unmet) == 0 {
		return unmet
	}
	x := New(facts, shifts, when)
	for i, u := range unmet {
		if u.Operator != "" {
			unmet[i].Reason = x.WhyPinIsUnmet(facts.Pins[u.Fixture])
		} else {
			unmet[i].Reason = x.whyMandatoryIsUnmet(facts.Fixtures[u.Fixture])
		}
	}
	return unmet
}

// WhyPinIsUnmet blames other pins only where the fixture would fit without them.
func (x *Finder) WhyPinIsUnmet(pin roster.Pin) string {
	f, known := x.facts.Fixtures[pin.ID]
	if !known {
		return "the fixture is unknown or cancelled"
	}
	if _, known := x.facts.Operators[pin.Operator]; !known {
		return "the operator is unknown"
	}
	if f.End <= x.when.Now {
		return "it is over"
	}
	if found := x.WhateverGoes(f, pin.Operator); found.Rule != "" {
		return "the operator " + found.Phrase
	}
	if found := x.BesidePins(f, pin.Operator); found.Rule != "" {
		pins := found.Blamed
		return fmt.Sprintf("beside their %s on %s, the operator %s", plural("pin", pins), quoted(pins), found.Phrase)
	}
	if x.when.Now == 0 && !x.when.Open.Has(f.Start) {
		return "it starts in frozen time"
	}
	return "no plan was found that meets it, though no rule keeps it from the operator"
}

func (x *Finder) pinned(shift roster.Shift, f roster.Fixture) bool {
	return x.facts.Pins[f.ID].Operator == shift.Operator
}

func (x *Finder) required(shift roster.Shift, f roster.Fixture) bool {
	return f.Mandatory || x.pinned(shift, f)
}

// blamed is the obstacle where the operator keeps some of their fixtures, with the ids of those to blame for it:
// each that is in the way by itself, or all of them where only several are together.
func (x *Finder) blamed(f roster.Fixture, operator string, stays func(roster.Shift, roster.Fixture) bool) Obstacle {
	kept := keep{fixture: stays}
	found := x.find(f, operator, kept)
	if found.Rule == "" {
		return found
	}
	var all, alone []string
	for _, shift := range x.shifts[operator] {
		for _, item := range x.items(shift, f.ID, kept) {
			all = append(all, item.ID)
			only := keep{fixture: func(_ roster.Shift, other roster.Fixture) bool { return other.ID == item.ID }}
			if x.find(f, operator, only).Rule != "" {
				alone = append(alone, item.ID)
			}
		}
	}
	found.Blamed = alone
	if len(alone) == 0 {
		found.Blamed = all
	}
	return found
}

// WhyNobodyCan says why no operator could take f, whatever they gave up. It is empty where one could.
// The function puts an operator's id into words.
func (x *Finder) WhyNobodyCan(f roster.Fixture, name func(operator string) string) string {
	nearest := Obstacle{Rule: roster.RuleSkill}
	var who string
	for _, operator := range slices.Sorted(maps.Keys(x.facts.Operators)) {
		found := x.WhateverGoes(f, operator)
		if found.Rule == "" {
			return ""
		}
		if Compare(found, nearest) < 0 {
			nearest, who = found, operator
		}
	}
	switch {
	case nearest.Rule == roster.RuleSkill:
		return fmt.Sprintf("nobody has a skill in %q", f.Group)
	case nearest.Rule == roster.RuleAvailability && nearest.Missing > 0:
		return fmt.Sprintf("nobody with a skill in %q is available for all of it", f.Group)
	}
	return fmt.Sprintf("%s comes closest, but %s", name(who), nearest.Phrase)
}

// whyMandatoryIsUnmet asks who could take f if ever more of their work stayed: nothing, then pins and mandatory
// fixtures, then locked shifts, then frozen time. The first of these that leaves nobody is the reason.
func (x *Finder) whyMandatoryIsUnmet(f roster.Fixture) string {
	if f.End <= x.when.Now {
		return "it is over"
	}
	if why := x.WhyNobodyCan(f, func(id string) string { return fmt.Sprintf("operator %q", id) }); why != "" {
		return why
	}
	able := x.ableOf(slices.Sorted(maps.Keys(x.facts.Operators)), f, keep{})
	free := x.ableOf(able, f, keep{fixture: x.required})
	if len(free) == 0 {
		fixtures := x.blamed(f, able[0], x.required).Blamed
		return fmt.Sprintf("whoever took it would lose a pinned or mandatory fixture: operator %q has %s",
			able[0], quoted(fixtures))
	}
	unlocked := x.ableBeside(free, f, x.locked)
	switch {
	case len(unlocked) == 0:
		return fmt.Sprintf("it needs a change to a locked shift; a pin can give it to operator %q", free[0])
	case f.Start < x.when.Now:
		return fmt.Sprintf("it has begun, and nobody is to watch it to its end; "+
			"a pin can give it to operator %q", unlocked[0])
	case !x.when.Open.Has(f.Start):
		return fmt.Sprintf("it starts in frozen time, and no shift there has room for it; "+
			"a pin can give it to operator %q", unlocked[0])
	}
	open := x.ableBeside(unlocked, f, func(shift roster.Shift) bool {
		// Today's shift is open in the part that lies after midnight.
		return x.locked(shift) || shift.End < x.when.Open.Start || shift.Start >= x.when.Open.End
	})
	if len(open) == 0 {
		return fmt.Sprintf("it needs a change to frozen time; a pin can give it to operator %q", unlocked[0])
	}
	return fmt.Sprintf("the search has found no plan that holds it; a pin can give it to operator %q", open[0])
}

func (x *Finder) locked(shift roster.Shift) bool {
	_, locked := x.facts.Locks[shift.ID]
	return locked
}

func (x *Finder) ableOf(operators []string, f roster.Fixture, kept keep) []string {
	return slices.DeleteFunc(slices.Clone(operators), func(id string) bool { return x.find(f, id, kept).Rule != "" })
}

// ableBeside are the operators who could take f with no change to some of their shifts, or to what is required.
func (x *Finder) ableBeside(operators []string, f roster.Fixture, fixed func(roster.Shift) bool) []string {
	return x.ableOf(operators, f, keep{fixture: x.required, shift: fixed, closed: fixed})
}

func plural(noun string, items []string) string {
	if len(items) == 1 {
		return noun
	}
	return noun + "s"
}

// quoted names the first few ids, since a reason goes into messages.
func quoted(ids []string) string {
	const most = 3
	var names []string
	for _, id := range ids[:min(len(ids), most)] {
		names = append(names, fmt.Sprintf("%q", id))
	}
	if len(ids) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(ids)-most)
	}
	return strings.Join(names, ", ")
}
