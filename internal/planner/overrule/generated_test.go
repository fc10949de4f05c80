package overrule

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/rosterd/rosterd/internal/sample"
	"github.com/rosterd/rosterd/roster"
)

var (
	badDays = flag.Uint64("bad-days", 1, "how many generated days to play")
	keepIn  = flag.String("keep", "", "a folder in which to keep each day's events and messages")
)

// The rig holds each step to a legal roster, one revision and no unmet pin. This adds that the lists keep their word.
func TestOnGeneratedDaysWhatIsListedIsWhatHappens(t *testing.T) {
	for seed := range *badDays {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			problem := sample.Problem(sample.Size{Hours: 72, Availabilities: 60, Fixtures: 400}, seed)
			r, dice := newRig(t, problem.Facts()...), rand.New(rand.NewPCG(seed, 1))
			covers, swaps := 0, 0
			for r.at("6h2m"); r.now.Before(monday.Add(20 * time.Hour)); r.runFor(75*time.Minute - r.sinceMinute()) {
				covers += r.sickAndCovered(dice)
				swaps += r.swapped(dice)
			}
			if covers == 0 || swaps == 0 {
				t.Errorf("only %d covers and %d swaps were tried", covers, swaps)
			}
			if *keepIn != "" {
				r.at("120h").keep(fmt.Sprint(seed))
			}
		})
	}
}

func (r *rig) sinceMinute() time.Duration { return r.now.Sub(r.now.Truncate(time.Minute)) }

func (r *rig) keep(name string) {
	for kind, lines := range map[string][][]byte{"events": r.events, "rosters": r.messages} {
		path := filepath.Join(*keepIn, name+"."+kind+".jsonl")
		if err := os.WriteFile(path, bytes.Join(lines, []byte("\n")), 0o644); err != nil {
			r.Fatal(err)
		}
	}
}

// anyShift is today's or tomorrow's, with its day.
func (r *rig) anyShift(dice *rand.Rand) (roster.Shift, string) {
	shifts := slices.DeleteFunc(slices.Clone(r.view.Shifts), func(shift roster.Shift) bool {
		return len(r.planner().toCome(shift)) == 0 || shift.Start >= hours(36, 36).Start
	})
	shift := shifts[dice.IntN(len(shifts))]
	return shift, shift.Start.Time().Format(time.DateOnly)
}

func (r *rig) sickAndCovered(dice *rand.Rand) int {
	shift, day := r.anyShift(dice)
	r.do(Action{Verb: "sick", Operator: shift.Operator, From: day})
	p := r.planner()
	list, err := p.Covers(shift.Operator, day, "")
	if _, nothingLost := errors.AsType[Moot](err); err != nil && !nothingLost {
		r.Fatal(err)
	}
	for _, c := range list.Candidates {
		order, err := p.Cover(shift.Operator, c.Operator, day, "")
		replan, _ := p.forced(order)
		if err != nil || len(replan.Changes) != 1 || !p.givesAll(replan, c.Operator, c.taken) ||
			replan.Changes[0].After.Span != c.Span || len(p.leftUncovered(order, replan.Changes)) > 0 {
			r.Fatalf("at %s %s was listed with %s %v, and gives %v, %+v", r.now, c.Operator, c.Text, c.Fixtures, err,
				p.Report(order, replan, true))
		}
	}
	if len(list.Candidates) == 0 {
		return 0
	}
	c := list.Candidates[dice.IntN(len(list.Candidates))]
	r.do(Action{Verb: "cover", Operator: shift.Operator, With: c.Operator, Day: day})
	if dice.IntN(2) == 0 {
		r.runFor(time.Duration(dice.IntN(3)) * 4 * time.Minute)
		r.do(Action{Verb: "sick", Operator: shift.Operator, Undo: true})
	}
	watcher := watchers(r.view.Shifts)
	for _, f := range c.taken {
		if watcher[f.ID] == "" && !r.view.Window.Open.Has(f.Start) {
			r.Errorf("at %s %s, which %s took for %s, has no watcher", r.now, f.ID, c.Operator, shift.Operator)
		}
	}
	return 1
}

func (r *rig) swapped(dice *rand.Rand) int {
	shift, day := r.anyShift(dice)
	list, err := r.planner().Swaps(shift.Operator, day)
	if err != nil {
		r.Fatal(err)
	}
	if len(list.Candidates) == 0 {
		return 0
	}
	c := list.Candidates[0]
	r.do(Action{Verb: "swap", Operator: shift.Operator, With: c.Operator, Day: day, Force: c.Left > 0})
	return 1
}
