package explain

import (
	"encoding/json"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// liveDesk is a window that has been planned, and worked until the second afternoon, with every kind of fact in it.
type liveDesk struct {
	t       *testing.T
	state   *horizon.State
	weights roster.Weights
	now     time.Time
	events  int
}

func (d *liveDesk) send(state *horizon.State, facts ...roster.Fact) {
	for _, fact := range facts {
		d.events++
		event := roster.Event{Source: "/test", ID: fmt.Sprint(d.events), Time: d.now, Key: fact.Key(), Fact: fact}
		if _, err := state.Apply(event, d.now); err != nil {
			d.t.Fatal(err)
		}
	}
}

func (d *liveDesk) replan() {
	replan := d.state.Begin(d.now, d.weights)
	search := replan.Search
	request := solver.Request{
		Problem: search.Problem, Weights: d.weights, From: search.From, Open: search.Open, Locked: search.Locked,
	}
	result, err := solver.Solve(d.t.Context(), request, solver.Options{Iterations: 500, Threads: 1, Seed: 1})
	if err != nil {
		d.t.Fatal(err)
	}
	d.state.Finish(replan, result.Plan.Shifts)
}

func newLiveDesk(t *testing.T, seed uint64) *liveDesk {
	random := rand.New(rand.NewPCG(seed, 0))
	d := &liveDesk{
		t: t, state: horizon.NewState(horizon.DefaultSettings()), weights: roster.DefaultWeights(), now: monday,
	}
	size := sample.CaseStudy()
	size.Start = monday
	size.Availabilities = 34
	size.Fixtures = 220
	problem := sample.Problem(size, seed)
	rules, _ := roster.PresetRules(roster.Presets()[seed%4])
	rules.MaxWeek = 24 * 60
	rules.MaxConsecutiveDays = 3
	problem.Put(roster.Ruleset{ID: roster.DefaultRuleset, Rules: rules})
	for _, id := range slices.Sorted(maps.Keys(problem.Operators)) {
		operator := problem.Operators[id]
		operator.Ruleset = ""
		problem.Put(operator)
	}
	for _, id := range slices.Sorted(maps.Keys(problem.Fixtures)) {
		f := problem.Fixtures[id]
		f.Mandatory = random.IntN(20) == 0
		problem.Put(f)
	}
	d.send(d.state, problem.Facts()...)
	d.replan()

	d.now = monday.Add(37*time.Hour + time.Duration(random.IntN(6*3600))*time.Second)
	d.state.Complete(d.now, d.now)
	for _, shift := range d.state.Picture(d.now).Shifts {
		if shift.End <= roster.Floor(d.now) || len(shift.Fixtures) == 0 {
			continue
		}
		held := shift.Fixtures[random.IntN(len(shift.Fixtures))]
		d.send(d.state, []roster.Fact{
			roster.Lock{ID: shift.ID},
			roster.Pin{ID: held.ID, Operator: shift.Operator},
			roster.Exclusion{ID: shift.ID, Fixture: held.ID, Operator: shift.Operator},
			roster.Absence{ID: shift.ID, Operator: shift.Operator, Span: held.Span},
		}[random.IntN(4)])
	}
	d.replan()
	d.state.Finish(d.state.BeginRepair(d.now, d.weights), nil)
	return d
}

// view has been through JSON, as a command's has.
func (d *liveDesk) view() *desk.View {
	var view desk.View
	text, err := json.Marshal(desk.View{Picture: d.state.Picture(d.now), Weights: d.weights})
	if err == nil {
		err = json.Unmarshal(text, &view)
	}
	if err != nil {
		d.t.Fatal(err)
	}
	return &view
}

// pinned is the roster after the daemon's repair for a pin, on a copy of the window, and whether the pin is met.
func (d *liveDesk) pinned(view *desk.View, pin roster.Pin) ([]roster.Shift, bool) {
	state := view.State(horizon.DefaultSettings())
	d.send(state, pin)
	revision := state.Finish(state.BeginRepair(d.now, d.weights), nil)
	unmet := slices.ContainsFunc(revision.Unmet, func(u roster.Unmet) bool {
		return u.Fixture == pin.ID && u.Operator == pin.Operator
	})
	return state.Picture(d.now).Shifts, !unmet
}

func TestAPinDoesWhatTheExplanationPromised(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(4) {
		d := newLiveDesk(t, seed)
		view := d.view()
		x := New(view)
		for i, id := range slices.Sorted(maps.Keys(view.Problem.Fixtures)) {
			e, _ := x.Explain(id, 0)
			running := e.Fixture.Has(x.now)
			if i%3 > 0 && !running || view.Problem.Pins[id].ID != "" {
				continue
			}
			for _, c := range e.Candidates {
				if c.Rule == roster.RuleSkill {
					continue
				}
				name := fmt.Sprintf("seed %d, %s to %s (%s)", seed, id, c.Operator, c.Text)
				got, met := d.pinned(view, roster.Pin{ID: id, Operator: c.Operator})
				seen[string(c.Rule)]++
				if met != (c.Swap != nil) {
					t.Fatalf("%s: the pin is met: %v", name, met)
				}
				if !met {
					continue
				}
				seen[fmt.Sprint("running ", running)]++
				seen["obstacle "+string(c.Swap.Obstacle)]++
				want := after(view.Shifts, c.Swap)
				for _, shift := range got {
					if !view.Completed[shift.ID] && !slices.ContainsFunc(want, shift.Equal) {
						t.Fatalf("%s: the pin gives %+v, and the promise was %+v", name, shift, c.Swap.Shifts)
					}
				}
				if len(got) != len(want) {
					t.Fatalf("%s: the pin leaves %d shifts, and the promise was %d", name, len(got), len(want))
				}
			}
		}
	}
	for _, kind := range []string{
		"", "absence", "bandwidth", "rest", "week", "days in a row",
		"running true", "obstacle frozen", "obstacle locked", "obstacle mandatory",
	} {
		if seen[kind] == 0 {
			t.Errorf("no candidate brings up %q: %v", kind, seen)
		}
	}
}
