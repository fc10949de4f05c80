package roster

import (
	"encoding/json"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

// tightWeek is five shifts of ten hours from Monday, each with 45 minutes of breaks, and one more after a weekly
// rest. It stands exactly on each of the limits over days.
func tightWeek() (*Problem, []Shift) {
	rules, _ := PresetRules("de")
	rules.MaxShift = 600
	rules.MaxStretch = 300
	rules.MaxDay = 555
	rules.MaxWeek = 5 * 555
	rules.WeeklyRest = 62 * 60 // from Friday at 18:00 to Monday at 08:00
	rules.MaxConsecutiveDays = 5
	p := NewProblem(Ruleset{ID: DefaultRuleset, Rules: rules}, Operator{ID: "op"})
	var shifts []Shift
	for _, dayOfWeek := range []int{0, 1, 2, 3, 4, 7} {
		id := string(rune('a' + dayOfWeek))
		clock := dayOfWeek * 2400
		p.Put(Availability{ID: id, Operator: "op", Span: span(clock, clock+2400)})
		shifts = append(shifts, Shift{
			ID: id, Operator: "op", Span: span(clock+800, clock+1800), Breaks: []Span{span(clock+1300, clock+1345)},
		})
	}
	return p, shifts
}

func TestOneMinutePastEachLimitOverDaysBreaksThatRuleAlone(t *testing.T) {
	if p, shifts := tightWeek(); len(p.Check(shifts)) > 0 {
		t.Fatalf("the tight week is not legal: %v", p.Check(shifts))
	}
	for name, c := range map[string]struct {
		rule Rule
		edit func(*Rules)
	}{
		"a longer long break":    {RuleLongBreak, func(r *Rules) { r.LongBreakTotal++ }},
		"a shorter stretch":      {RuleStretch, func(r *Rules) { r.MaxStretch-- }},
		"a shorter day":          {RuleDay, func(r *Rules) { r.MaxDay-- }},
		"a shorter week":         {RuleWeek, func(r *Rules) { r.MaxWeek-- }},
		"a longer weekly rest":   {RuleWeeklyRest, func(r *Rules) { r.WeeklyRest++ }},
		"one day fewer in a row": {RuleDaysInARow, func(r *Rules) { r.MaxConsecutiveDays-- }},
	} {
		p, shifts := tightWeek()
		ruleset := p.Rulesets[DefaultRuleset]
		c.edit(&ruleset.Rules)
		p.Put(ruleset)
		if got := rulesBroken(p.Check(shifts)); !slices.Equal(got, []Rule{c.rule}) {
			t.Errorf("%s: broke %v, want only %s", name, got, c.rule)
		}
		if found := p.CheckAt(shifts, at(7*2400+1800)); len(found) > 0 {
			t.Errorf("%s: the past is judged: %v", name, found)
		}
	}
}

func TestCompletedShiftsCountAgainstOneThatHasNotBegun(t *testing.T) {
	p, shifts := tightWeek()
	shifts[0].Start-- // Monday's was a minute longer than planned
	found := p.CheckAt(shifts, at(4*2400))
	if got := rulesBroken(found); !slices.Equal(got, []Rule{RuleWeek, RuleWeeklyRest}) || found[0].Shift != "e" {
		t.Errorf("found %v, want Friday's shift to pass the week and the weekly rest", found)
	}
}

func TestAbsencesExclusionsAndParts(t *testing.T) {
	doctor := Absence{ID: "doctor", Operator: "op", Span: span(2930, 3030)}
	for name, c := range map[string]struct {
		want []Rule
		edit func(*Problem, *Shift)
	}{
		"work in an absence": {[]Rule{RuleAbsence}, func(p *Problem, _ *Shift) { p.Put(doctor) }},
		"an absence as time away": {nil, func(p *Problem, s *Shift) {
			p.Put(doctor)
			s.Away = []Span{doctor.Span}
		}},
		"time away with no absence": {[]Rule{RuleAbsence}, func(_ *Problem, s *Shift) { s.Away = []Span{doctor.Span} }},
		"a shift that ends in time away": {[]Rule{RuleAbsence}, func(p *Problem, s *Shift) {
			s.Away = []Span{span(3100, 3200)}
			p.Put(Absence{ID: "home", Operator: "op", Span: s.Away[0]})
		}},
		"running on into the next availability": {nil, func(p *Problem, s *Shift) {
			p.Put(Availability{ID: "later", Operator: "op", Span: span(3200, 3300)})
			s.End = at(3300)
		}},
		"kept off": {[]Rule{RuleExcluded}, func(p *Problem, _ *Shift) {
			p.Put(Exclusion{ID: "x", Fixture: "morrow", Operator: "op"})
		}},
		"another is kept off": {nil, func(p *Problem, _ *Shift) {
			p.Put(Exclusion{ID: "x", Fixture: "morrow", Operator: "other"})
		}},
		"called off": {[]Rule{RuleExcluded}, func(p *Problem, _ *Shift) {
			p.Put(Exclusion{ID: "x", Fixture: "morrow", Start: at(2800)})
		}},
		"called off on another date": {nil, func(p *Problem, _ *Shift) {
			p.Put(Exclusion{ID: "x", Fixture: "morrow", Start: at(400)})
		}},
		"two parts that meet": {nil, func(_ *Problem, s *Shift) {
			s.Fixtures = []Assignment{{ID: "morrow", Until: at(2830)}, {ID: "morrow", From: at(2830)}}
		}},
		"two parts that overlap": {[]Rule{RuleBandwidth, RuleOnce}, func(_ *Problem, s *Shift) {
			s.Fixtures = []Assignment{{ID: "morrow", Until: at(2831)}, {ID: "morrow", From: at(2830)}}
		}},
	} {
		p, shifts := tightDay()
		c.edit(p, &shifts[1])
		if got := rulesBroken(p.Check(shifts)); !slices.Equal(got, c.want) {
			t.Errorf("%s: broke %v, want %v", name, got, c.want)
		}
	}
}

func TestAFixtureIsWholeUntilItBeginsAndCountsWhereItEnds(t *testing.T) {
	p, shifts := tightDay()
	whole := p.Score(shifts, DefaultWeights())
	shifts[1].Fixtures = []Assignment{{ID: "morrow", Until: at(2830)}}
	if got := rulesBroken(p.CheckAt(p.Resolve(shifts), at(2759))); !slices.Equal(got, []Rule{RuleOnce}) {
		t.Errorf("split before its start: broke %v", got)
	}
	if got := p.Score(shifts, DefaultWeights()); got.Priority != whole.Priority-1 {
		t.Errorf("left before its end: priority %d, of %d", got.Priority, whole.Priority)
	}
	shifts[1].Fixtures = append(shifts[1].Fixtures, Assignment{ID: "morrow", From: at(2840)})
	if got := p.Score(shifts, DefaultWeights()); got.Priority != whole.Priority {
		t.Errorf("watched in two parts: priority %d, of %d", got.Priority, whole.Priority)
	}
}

func TestWeeksFollowTheZoneThroughClockChanges(t *testing.T) {
	vienna, _ := loadZone("Europe/Vienna")
	sunday := Floor(time.Date(2026, time.March, 29, 12, 0, 0, 0, vienna))
	got := WeekOf(sunday, vienna)
	if got.Length() != week-60 || got.End != Floor(time.Date(2026, time.March, 30, 0, 0, 0, 0, vienna)) {
		t.Errorf("the week of the spring change is %v", got)
	}
	// In Havana the clocks skip midnight, so that day begins at 01:00.
	havana, _ := loadZone("America/Havana")
	if got := DayOf(Floor(time.Date(2026, time.March, 8, 12, 0, 0, 0, havana)), havana); got.Length() != day-60 {
		t.Errorf("the day without a midnight is %v", got)
	}
}

func TestImbalanceCutsAShiftAtTheWeeksEnd(t *testing.T) {
	rules := DefaultRules()
	rules.TargetWeek = 3 * 60
	p := NewProblem(
		Ruleset{ID: DefaultRuleset, Rules: rules}, Operator{ID: "op"}, Operator{ID: "idle"}, Operator{ID: "on leave"},
		Availability{ID: "night", Operator: "op", Span: span(-200, 500)},
		Availability{ID: "unused", Operator: "idle", Span: span(800, 1600)},
		Availability{ID: "void", Operator: "on leave", Span: span(800, 1600)},
		Absence{ID: "leave", Operator: "on leave", Span: span(0, 2400)},
	)
	shifts := []Shift{{ID: "night", Operator: "op", Span: span(-200, 500)}}
	// Two hours on Sunday are 1 under the target, five on Monday are 2 over, and the idle operator is 3 under.
	if got := p.Imbalance(shifts); got != 1+4+9 {
		t.Errorf("imbalance %v, of the weeks %+v", got, p.Weeks(shifts))
	}
}

func TestARulesetsOwnFieldsOutrankItsPresetThroughJSON(t *testing.T) {
	fact, _, err := DecodeFact(KindRuleset, []byte(`{"id":"r","preset":"at","max_week_minutes":0,"rest_minutes":720}`))
	if err != nil {
		t.Fatal(err)
	}
	if r := fact.(Ruleset); r.MaxWeek != 0 || r.Rest != 720 || r.MaxDay != 720 || r.BreakPart != 30 ||
		r.MinShift != 240 {
		t.Errorf("got %+v", r)
	}
	data, _ := json.Marshal(fact)
	decoded, _, _ := DecodeFact(KindRuleset, data)
	stored, _ := UnmarshalFact(KindRuleset, data)
	if decoded != fact || stored != fact {
		t.Errorf("%s is decoded as %+v, and stored as %+v", data, decoded, stored)
	}
}

func TestLimitsThatLeaveNoShiftNameTheirFields(t *testing.T) {
	for fields, want := range map[string][]string{
		`"preset":"mars"`:            {"preset", "at, de, eu, uk"},
		`"max_day_minutes":239`:      {"max_day_minutes", "min_shift_minutes"},
		`"max_week_minutes":48`:      {"max_week_minutes", "min_shift_minutes"},
		`"weekly_rest_minutes":9841`: {"weekly_rest_minutes", "min_shift_minutes"},
		`"max_stretch_minutes":119`:  {"max_stretch_minutes", "break_earliest_minutes"},
		`"long_break_after_minutes":100,"long_break_total_minutes":241`: {"long_break_total_minutes", "break_latest"},
	} {
		_, _, err := DecodeFact(KindRuleset, []byte(`{"id":"r",`+fields+`}`))
		for _, part := range want {
			if err == nil || !strings.Contains(err.Error(), part) {
				t.Errorf("%s: %v, want it to name %s", fields, err, part)
			}
		}
	}
}

func TestWarnings(t *testing.T) {
	p := NewProblem(
		Operator{ID: "op", Skills: map[string]Skill{"Ice Hockey": {}}},
		Availability{ID: "all day", Operator: "op", Span: span(0, 2400)},
		Availability{ID: "all week", Operator: "op", Span: span(0, 7*2400)},
		Availability{ID: "short", Operator: "op", Span: span(0, 800), Rules: map[string]int{"max_shift_minutes": 180}},
		Fixture{ID: "a", Group: "icehockey"}, Fixture{ID: "b", Group: "icehockey"}, Fixture{ID: "c", Group: "chess"},
	)
	want := [][]string{
		{`"all week"`, "only one shift"},
		{`"short"`, "min_shift_minutes: 240", "max_shift_minutes, 180"},
		{`"icehockey"`, `"Ice Hockey"`},
	}
	got := p.Warnings()
	if len(got) != len(want) {
		t.Fatalf("got %v", got)
	}
	for i, parts := range want {
		for _, part := range parts {
			if !strings.Contains(got[i].Text, part) {
				t.Errorf("%q does not say %s", got[i].Text, part)
			}
		}
	}
}

func TestEveryKindOfFactSurvivesAProblemFile(t *testing.T) {
	p, _ := tightDay()
	p.Zone, _ = loadZone("Asia/Tokyo")
	p.Put(Ruleset{ID: "r", Rules: DefaultRules()})
	p.Put(Pin{ID: "half", Operator: "op"})
	p.Put(Absence{ID: "ab", Operator: "op", Span: span(0, 100), Reason: "dentist"})
	p.Put(Exclusion{ID: "x", Fixture: "late", Start: at(100)})
	p.Put(Lock{ID: "day"})
	data, _ := json.Marshal(p)
	decoded, unknown, err := DecodeProblem(data)
	if err != nil || len(unknown) > 0 || decoded.Zone != p.Zone || decoded.Len() != p.Len() {
		t.Fatalf("%v, unknown fields %v: %s", err, unknown, data)
	}
	for _, entry := range problemKinds() {
		facts := entry.in(p).sorted()
		if len(facts) == 0 {
			t.Errorf("this test has no fact of the kind %s", entry.kind)
		} else if entry.kind != KindFixture && !reflect.DeepEqual(entry.in(decoded).sorted(), facts) {
			t.Errorf("the %s differ: %s", entry.list, data)
		}
	}
}

func TestValidateNamesTheFact(t *testing.T) {
	p, _ := tightDay()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	editFixture("noon", func(f *Fixture) { f.Parallel = 16 })(p, nil)
	if err := p.Validate(); err == nil || !strings.HasPrefix(err.Error(), `fixture "noon": parallel:`) {
		t.Errorf("got %v", err)
	}
}
