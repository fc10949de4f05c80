package obstacle

import (
	"fmt"
	"testing"
	"time"

	"github.com/rosterd/rosterd/roster"
)

func at(hour float64) roster.Minute {
	monday := time.Date(2026, 3, 2, 0, 0, 0, 0, time.UTC)
	return roster.Floor(monday).Add(roster.Minutes(hour * 60))
}

func span(from, to float64) roster.Span { return roster.Span{Start: at(from), End: at(to)} }

// scene has one operator, who is available on Saturday from 06:00 to 22:00: the hours 126 to 142 of the week.
type scene struct {
	facts  *roster.Problem
	shifts []roster.Shift
	when   When
}

type step func(*scene)

func fact(facts ...roster.Fact) step {
	return func(s *scene) {
		for _, fact := range facts {
			s.facts.Put(fact)
		}
	}
}

func rules(edit func(*roster.Rules)) step {
	ruleset := roster.Ruleset{ID: roster.DefaultRuleset, Rules: roster.DefaultRules()}
	edit(&ruleset.Rules)
	return fact(ruleset)
}

func match(id string, from, to float64) roster.Fixture {
	return roster.Fixture{ID: id, Group: "soccer", Span: span(from, to), Mandatory: id == "it"}
}

func works(id string, from, to float64, fixtures ...roster.Fixture) step {
	return func(s *scene) {
		shift := roster.Shift{ID: id, Operator: "op", Span: span(from, to)}
		for _, f := range fixtures {
			s.facts.Put(f)
			shift.Fixtures = append(shift.Fixtures, f.Assignment())
		}
		if _, known := s.facts.Availabilities[id]; !known {
			s.facts.Put(roster.Availability{ID: id, Operator: "op", Span: shift.Span})
		}
		s.shifts = append(s.shifts, shift)
	}
}

// workedSinceMonday is nine hours on each of five days, and a clock at Saturday's midnight.
func workedSinceMonday(s *scene) {
	for day := range 5 {
		works(fmt.Sprint("day", day), float64(24*day+8), float64(24*day+17))(s)
	}
	s.when.Now = at(120)
}

func now(hour, openFrom float64) step {
	return func(s *scene) { s.when = When{Now: at(hour), Open: span(openFrom, 200)} }
}

// reasons gives why the mandatory fixture "it", from 12:00 to 14:00 unless a step says otherwise, is unmet.
func reasons(steps ...step) (pin, mandatory string) {
	s := scene{when: When{Open: roster.Always()}, facts: roster.NewProblem(
		roster.Operator{ID: "op", Skills: map[string]roster.Skill{"soccer": {}}},
		roster.Availability{ID: "sat", Operator: "op", Span: span(126, 142)},
		match("it", 132, 134),
		roster.Pin{ID: "it", Operator: "op"},
	)}
	for _, step := range steps {
		step(&s)
	}
	unmet := Unmet(s.facts, s.shifts, s.when)
	return unmet[0].Reason, unmet[1].Reason
}

func TestARuleThatNothingGetsPastIsNamedWithItsFigures(t *testing.T) {
	for want, steps := range map[string][]step{
		"would have no room for the 30 minutes of breaks that the shift needs": {fact(match("it", 127, 134))},
		"would need a shift of 10 h, and may work one of 9 h":                  {fact(match("it", 127, 137))},
		"is not free for the 4 h that a shift must last": {
			fact(roster.Availability{ID: "sat", Operator: "op", Span: span(131, 134)}),
		},
		"is absent": {
			fact(roster.Absence{ID: "a", Operator: "op", Span: span(120, 144), Reason: "flu"}),
		},
		"is absent for a part of it": {fact(roster.Absence{ID: "a", Operator: "op", Span: span(133, 144)})},
		"is kept off it":             {fact(roster.Exclusion{ID: "x", Fixture: "it", Operator: "op"})},
		"has already worked the one shift that their availability holds": {works("sat", 126, 130), now(131, 131)},
		"would work for over 1 h 30 min without a break": {
			rules(func(r *roster.Rules) { r.MaxStretch = 90 }),
		},
		"would have 9 h of rest, and needs 11 h": {works("fri", 119, 123), now(124, 124)},
		"would be at 49 h of 48 this week": {
			workedSinceMonday, rules(func(r *roster.Rules) { r.MaxWeek = 48 * 60 }), fact(match("it", 132, 136)),
		},
		"would work 6 days in a row, and may work 5": {
			workedSinceMonday, rules(func(r *roster.Rules) { r.MaxConsecutiveDays = 5 }),
		},
		"would go 128 h of at most 120 without a weekly rest": {
			workedSinceMonday, rules(func(r *roster.Rules) { r.WeeklyRest = 48 * 60 }),
		},
		"would be at 5 h of 4 in 24 hours": {
			rules(func(r *roster.Rules) { r.MaxDay = 4 * 60 }), fact(match("it", 132, 137)),
		},
	} {
		pin, mandatory := reasons(steps...)
		if pin != "the operator "+want || mandatory != `operator "op" comes closest, but `+want {
			t.Errorf("got  %s\nand  %s\nwant %s", pin, mandatory, want)
		}
	}
}

func TestOnlyWhatIsInTheWayIsBlamed(t *testing.T) {
	const notFound = "no plan was found that meets it, though no rule keeps it from the operator"
	const byPin = `; a pin can give it to operator "op"`
	rival, harmless := match("rival", 133, 135), match("harmless", 131, 132)
	onDuty := works("sat", 131, 135, rival, harmless)
	for _, c := range []struct {
		steps          []step
		pin, mandatory string
	}{
		{
			[]step{fact(roster.Operator{ID: "op"})},
			`the operator has no skill in "soccer"`, `nobody has a skill in "soccer"`,
		},
		{
			[]step{fact(match("it", 141, 143))},
			"the operator is not available for all of it", `nobody with a skill in "soccer" is available for all of it`,
		},
		{
			// Two availabilities that touch cover it together.
			[]step{fact(match("it", 141, 143), roster.Availability{ID: "sun", Operator: "op", Span: span(142, 150)})},
			notFound, "the search has found no plan that holds it" + byPin,
		},
		{
			[]step{onDuty, fact(roster.Pin{ID: "rival", Operator: "op"}, roster.Pin{ID: "harmless", Operator: "op"})},
			`beside their pin on "rival", the operator has no bandwidth left for it`,
			`whoever took it would lose a pinned or mandatory fixture: operator "op" has "rival"`,
		},
		{[]step{onDuty, fact(roster.Lock{ID: "sat"})}, notFound, "it needs a change to a locked shift" + byPin},
		{
			[]step{onDuty, now(121, 144)},
			notFound, "it starts in frozen time, and no shift there has room for it" + byPin,
		},
		{[]step{works("fri", 119, 123), now(100, 124)}, notFound, "it needs a change to frozen time" + byPin},
		{[]step{onDuty, now(132.5, 144)}, notFound, "it has begun, and nobody is to watch it to its end" + byPin},
	} {
		if pin, mandatory := reasons(c.steps...); pin != c.pin || mandatory != c.mandatory {
			t.Errorf("got  %s\nwant %s\ngot  %s\nwant %s", pin, c.pin, mandatory, c.mandatory)
		}
	}
}
