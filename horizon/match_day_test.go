package horizon_test

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

var days = flag.Int("days", 30, "how many generated match days to play")

// TestGeneratedMatchDays strikes small rosters with every kind of event around kick-off, and holds each
// revision to what people rely on. Some of the seeds use each level of rescue, and each preset.
func TestGeneratedMatchDays(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(*days) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := newMatchDay(t, seed, seen)
			for end := d.now.Add(40 * time.Hour); d.now.Before(end); {
				d.now = d.now.Add(time.Duration(d.between(1, 70))*time.Minute +
					time.Duration(d.between(0, 1))*time.Second)
				d.state.Complete(d.now, d.now)
				d.struck = map[string]bool{}
				for range d.between(1, 2) {
					d.strike()
				}
				d.replan()
			}
		})
	}
	if len(seen) == 0 || flag.Lookup("test.run").Value.String() != "" {
		return
	}
	for _, what := range []string{"time away", "handover", "joined late", "returned", "pinned"} {
		if seen[what] == 0 {
			t.Errorf("no seed gave a case of %q", what)
		}
	}
}

type matchDay struct {
	t        *testing.T
	random   *rand.Rand
	settings horizon.Settings
	state    *horizon.State
	facts    *roster.Problem
	now      time.Time
	events   int
	undo     []roster.Event
	// struck holds the operators whom the latest events concern.
	struck map[string]bool
	seen   map[string]int
}

var (
	staff  = []string{"op1", "op2", "op3", "op4", "op5"}
	sports = []string{"soccer", "tennis", "darts"}
)

const generatedFixtures = 70

func newMatchDay(t *testing.T, seed uint64, seen map[string]int) *matchDay {
	d := &matchDay{t: t, random: rand.New(rand.NewPCG(seed, 1)), facts: roster.NewProblem(), seen: seen}
	d.settings = horizon.DefaultSettings()
	d.settings.Rescue = pick(d, []horizon.Rescue{horizon.RescueSpare, horizon.RescueMandatory, horizon.RescueAll})
	d.state = horizon.NewState(d.settings)
	d.now = time.Date(2026, time.March, 7, 4, 0, 0, 0, time.UTC)
	d.struck = map[string]bool{}

	start := roster.Floor(d.now)
	d.put(d.ruleset())
	for _, id := range staff {
		skills := map[string]roster.Skill{}
		for _, sport := range sports[:d.between(2, 3)] {
			skills[sport] = roster.Skill{Level: d.between(40, 100), Parallel: d.between(1, 3)}
		}
		d.put(roster.Operator{ID: id, Skills: skills})
		for day := range 3 {
			from := start.Add(roster.Minutes(day*24*60 + d.between(2, 12)*60))
			span := roster.Span{Start: from, End: from.Add(roster.Minutes(d.between(5, 16) * 60))}
			d.put(roster.Availability{ID: fmt.Sprint(id, "-", day), Operator: id, Span: span})
		}
	}
	for i := range generatedFixtures {
		from := start.Add(roster.Minutes(d.between(0, 1)*24*60 + d.between(12, 80)*15))
		d.put(roster.Fixture{
			ID: fmt.Sprint("fx", i), Group: pick(d, sports), Priority: d.between(1, 10) * 10, Parallel: d.between(1, 3),
			Span:      roster.Span{Start: from, End: from.Add(roster.Minutes(d.between(3, 10) * 15))},
			Mandatory: d.between(1, 10) == 1,
		})
	}
	d.undo = nil
	d.replan()
	return d
}

func (d *matchDay) between(least, most int) int { return least + d.random.IntN(most-least+1) }

func pick[T any](d *matchDay, from []T) T { return from[d.random.IntN(len(from))] }

func (d *matchDay) ruleset() roster.Ruleset {
	rules, _ := roster.PresetRules(pick(d, []string{"", "", "uk", "at", "de"}))
	rules.MinShift = pick(d, []roster.Minutes{120, 240, 240, 380})
	rules.MaxShift = pick(d, []roster.Minutes{540, 600})
	rules.MaxWeek = pick(d, []roster.Minutes{0, 0, 720, 2880})
	return roster.Ruleset{ID: roster.DefaultRuleset, Rules: rules}
}

func (d *matchDay) put(fact roster.Fact) {
	d.undo = append(d.undo, roster.Event{Key: fact.Key(), Fact: d.facts.Get(fact.Key())})
	d.send(roster.Event{Key: fact.Key(), Fact: fact})
}

func (d *matchDay) remove(key roster.Key) {
	d.undo = append(d.undo, roster.Event{Key: key, Fact: d.facts.Get(key)})
	d.send(roster.Event{Key: key})
}

func (d *matchDay) send(event roster.Event) {
	d.t.Logf("%s %v: %+v", d.now.Format("2 15:04:05"), event.Key, event.Fact)
	d.noteStruck(d.facts.Get(event.Key))
	d.noteStruck(event.Fact)
	d.events++
	event.ID = fmt.Sprint(d.events)
	event.Time = d.now
	must(d.state.Apply(event, d.now))(d.t)
	d.facts.Remove(event.Key)
	d.facts.Put(event.Fact)
}

func (d *matchDay) noteStruck(fact roster.Fact) {
	strikeHolders := func(fixture string) {
		for _, shift := range d.state.Picture(d.now).Shifts {
			d.struck[shift.Operator] = d.struck[shift.Operator] || shift.Holds(fixture)
		}
	}
	switch f := fact.(type) {
	case roster.Ruleset:
		for _, id := range staff {
			d.struck[id] = true
		}
	case roster.Availability:
		d.struck[f.Operator] = true
	case roster.Absence:
		d.struck[f.Operator] = true
	case roster.Fixture:
		strikeHolders(f.ID)
	case roster.Exclusion:
		strikeHolders(f.Fixture)
	}
}

// nearFixture prefers one that is running or about to.
func (d *matchDay) nearFixture() (roster.Fixture, bool) {
	now := roster.Floor(d.now)
	for range 40 {
		f, known := d.facts.Fixtures[fmt.Sprint("fx", d.random.IntN(generatedFixtures))]
		if known && f.Overlaps(roster.Span{Start: now - 20, End: now + 120}) {
			return f, true
		}
	}
	return roster.Fixture{}, false
}

func (d *matchDay) strike() {
	now := roster.Floor(d.now)
	operator := pick(d, staff)
	f, found := d.nearFixture()
	switch kind := d.between(1, 20); {
	case kind <= 3:
		from := now + roster.Minute(d.between(-10, 60))
		span := roster.Span{Start: from, End: from.Add(pick(d, []roster.Minutes{12, 30, 60, 600}))}
		d.put(roster.Absence{ID: fmt.Sprint("ab", d.events), Operator: operator, Span: span})
	case kind <= 6 && len(d.undo) > 0:
		d.send(d.undo[len(d.undo)-1])
		d.undo = d.undo[:len(d.undo)-1]
	case kind == 7:
		d.changeAvailability(fmt.Sprint(operator, "-", d.between(0, 2)))
	case kind == 8 && d.between(1, 4) == 1:
		d.put(d.ruleset())
	case !found:
	case kind <= 13:
		f.End = f.End.Add(pick(d, []roster.Minutes{5, 10, 15, 30, 90}))
		d.put(f)
	case kind <= 15:
		by := pick(d, []roster.Minutes{-30, -5, 10, 15, 60, 180})
		f.Span = roster.Span{Start: f.Start.Add(by), End: f.End.Add(by)}
		d.put(f)
	case kind == 16:
		f.Mandatory = !f.Mandatory
		d.put(f)
	case kind == 17:
		d.put(roster.Exclusion{ID: f.ID, Fixture: f.ID, Operator: pick(d, []string{operator, ""})})
	case kind == 18:
		d.remove(f.Key())
	default:
		d.put(roster.Pin{ID: f.ID, Operator: operator})
	}
}

func (d *matchDay) changeAvailability(id string) {
	a, known := d.facts.Availabilities[id]
	switch how := d.between(1, 4); {
	case !known || a.Length() <= 90:
	case how == 1:
		a.Start += 90
		d.put(a)
	case how == 2:
		a.End -= 90
		d.put(a)
	case how == 3:
		d.remove(a.Key())
	default:
		d.remove(a.Key())
		a.ID += "-renamed"
		d.put(a)
	}
}

func (d *matchDay) replan() {
	replan := d.state.Begin(d.now, roster.DefaultWeights())
	request := requestFor(replan.Search, 10)
	result := must(solver.Solve(context.Background(), request, solver.Options{Iterations: 60, Threads: 1}))(d.t)
	first := !d.state.Picture(d.now).Started
	revision := d.state.Finish(replan, result.Plan.Shifts)
	for _, change := range revision.Changes {
		d.t.Logf("    %s %+v", change.Reason, change.After)
	}
	if revision.Refused != nil {
		d.t.Fatalf("refused: %v", revision.Refused)
	}
	if broken := d.facts.CheckAt(d.state.Picture(d.now).Shifts, roster.Floor(d.now)); len(broken) > 0 {
		d.t.Fatalf("the roster is not legal: %v", broken)
	}
	for _, change := range revision.Changes {
		d.checkPast(change)
		d.checkLimitsUnderWay(change)
		if !first {
			d.checkFrozenHours(change, revision.Window)
			d.count(change)
		}
	}
}

func (d *matchDay) checkPast(change roster.Change) {
	now := roster.Floor(d.now)
	before, after := change.Before, change.After
	if before == nil || before.Start >= now {
		if after != nil && after.Start < now {
			d.t.Fatalf("%s starts in the past", after.ID)
		}
		return
	}
	if after == nil || after.Start != before.Start || after.End < min(now, before.End) {
		d.t.Fatalf("%s was under way, and is now %+v", before.ID, after)
	}
	// Only a fixture that runs on changes the last minutes.
	settled := roster.Span{Start: before.Start, End: now - 15}
	if !slices.Equal(before.Work().Within(settled), after.Work().Within(settled)) {
		d.t.Fatalf("the work that %s had done has changed", before.ID)
	}
	if past := (roster.Span{End: now}); after.Work().Within(past).Length() < before.Work().Within(past).Length()-15 {
		d.t.Fatalf("%s has lost work that was done", before.ID)
	}
	for _, held := range before.Fixtures {
		if held.Watched().End < settled.End && !slices.Contains(after.Fixtures, held) {
			d.t.Fatalf("%s has lost %s, which had ended", before.ID, held.ID)
		}
	}
}

// checkLimitsUnderWay holds what the checker does not: that no change takes a shift under way past a limit.
func (d *matchDay) checkLimitsUnderWay(change roster.Change) {
	if change.Before == nil || change.Before.Start >= roster.Floor(d.now) {
		return
	}
	passesLimit := func(shift roster.Shift) bool {
		shifts := slices.DeleteFunc(d.state.Picture(d.now).Shifts, func(other roster.Shift) bool {
			return other.Operator != shift.Operator || other.Start >= shift.Start
		})
		return slices.ContainsFunc(d.facts.CheckAt(append(shifts, shift), shift.Start), func(v roster.Violation) bool {
			return v.Rule == roster.RuleDay || v.Rule == roster.RuleWeek || v.Rule == roster.RuleStretch
		})
	}
	if passesLimit(*change.After) && !passesLimit(*change.Before) {
		d.t.Fatalf("%s was within its limits, and is not", change.After.ID)
	}
}

func (d *matchDay) checkFrozenHours(change roster.Change, window horizon.Window) {
	frozenHours := func(shift *roster.Shift) roster.Spans {
		if shift == nil {
			return nil
		}
		return roster.Spans{shift.Span}.Within(roster.Span{End: window.Open.Start})
	}
	mayChange := d.struck[change.Shift().Operator] || change.Reason == roster.ReasonPinned
	if !mayChange && !slices.Equal(frozenHours(change.Before), frozenHours(change.After)) {
		d.t.Fatalf("the frozen hours of %s changed with no cause", change.Shift().ID)
	}
}

func (d *matchDay) count(change roster.Change) {
	if change.After == nil {
		return
	}
	if len(change.After.Away) > 0 {
		d.seen["time away"]++
	}
	if change.Before == nil && change.Reason == roster.ReasonForced {
		d.seen["returned"]++
	}
	d.seen[string(change.Reason)]++
	for _, held := range change.After.Fixtures {
		if held.From != 0 && held.Start > roster.Floor(d.now) {
			d.seen["joined late"]++
		} else if held.From != 0 && change.Before != nil && !change.Before.Holds(held.ID) {
			d.seen["handover"]++
		}
	}
}
