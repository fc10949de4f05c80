package horizon_test

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/roster"
	"github.com/rosterd/rosterd/solver"
)

// planner plays a scenario on a State and the real search. After every command the
// state is saved and loaded again, so each scenario also tests the stored records.
type planner struct {
	notation
	settings horizon.Settings
	state    *horizon.State
	records  map[string][]byte
	now      time.Time
	events   int
	cost     float64
}

func newPlanner(t *testing.T) *planner {
	p := &planner{notation: newNotation(t), settings: horizon.DefaultSettings(), records: map[string][]byte{}, cost: 10}
	p.state, p.now = horizon.NewState(p.settings), p.firstDay
	return p
}

func (p *planner) do(command string, args []string) []string {
	plain, options := splitOptions(args)
	var printed []string
	switch command {
	case "set":
		p.set(options)
	case "at":
		p.now = p.minute(plain[0]).Time()
	case "window":
		w := p.settings.WindowAt(p.now)
		return []string{
			fmt.Sprintf("%s to %s, open %s, days of %v minutes", w.Start, w.End, p.showSpan(w.Open), dayLengths(w)),
		}
	case "published":
		shift := p.shift(plain, options)
		shift = p.state.Picture(p.now).Problem.Resolve([]roster.Shift{shift})[0]
		p.state.Recall(p.now, []roster.Change{{After: &shift}}, nil, nil)
	case "replan":
		printed = p.replan(p.state.Begin(p.now, roster.DefaultWeights()))
	case "return":
		for _, at := range p.state.Outages(p.now) {
			if replan := p.state.BeginAt(at, p.now, roster.DefaultWeights()); replan != nil {
				printed = slices.Concat(printed, []string{"dated " + p.showMinute(roster.Floor(at))}, p.replan(replan))
			}
		}
	case "complete":
		for _, shift := range p.state.Complete(p.now, p.now) {
			printed = append(printed,
				fmt.Sprintf("%s: %s, %d minutes", shift.ID, p.showShift(&shift), shift.WorkMinutes()))
		}
	case "waiting":
		for _, w := range p.state.Picture(p.now).Waiting {
			printed = append(printed, fmt.Sprintf("%s %s waits for %s", w.Kind, w.ID, w.For))
		}
	case "stored":
		return []string{p.stored()}
	default:
		printed = p.send(command, plain, options)
	}
	p.reload()
	return printed
}

func (p *planner) set(options map[string]string) {
	for name, value := range options {
		switch name {
		case "zone":
			p.settings.Location = must(time.LoadLocation(value))(p.t)
			p.zone = p.settings.Location
		case "first-day":
			p.firstDay = must(time.Parse(time.DateOnly, value))(p.t)
		case "memory":
			p.settings.Memory = must(time.ParseDuration(value))(p.t)
		case "lookahead":
			p.settings.Lookahead = must(time.ParseDuration(value))(p.t)
		case "adoption-wait":
			p.settings.AdoptionWait = must(time.ParseDuration(value))(p.t)
		case "days":
			p.settings.Days = p.number(value)
		case "max-facts":
			p.settings.MaxFacts = p.number(value)
		case "rescue":
			p.settings.Rescue = must(horizon.ParseRescue(value))(p.t)
		case "cost":
			p.cost = float64(p.number(value))
		default:
			p.t.Fatalf("no setting %q", name)
		}
	}
}

// send prints the outcome unless the event was simply applied.
func (p *planner) send(command string, plain []string, options map[string]string) []string {
	p.events++
	event := roster.Event{Source: "/test", ID: cmp.Or(options["event"], fmt.Sprint("e", p.events)), Time: p.now}
	if dated, ok := options["dated"]; ok {
		event.Time = p.minute(dated).Time()
	}
	if command == "remove" {
		event.Key = roster.Key{Kind: roster.Kind(plain[0]), ID: plain[1]}
	} else {
		event.Fact = p.fact(command, plain, options)
		event.Key = event.Fact.Key()
	}
	switch outcome, err := p.state.Apply(event, p.now); {
	case err != nil:
		return []string{fmt.Sprintf("%s: %v", outcome, err)}
	case outcome != horizon.OutcomeApplied:
		return []string{string(outcome)}
	}
	if shift, late := p.state.TooLate(event); late {
		return []string{"too late for " + shift}
	}
	return nil
}

func (p *planner) replan(replan *horizon.Replan) []string {
	if replan == nil {
		return []string{"not yet"}
	}
	var plan []roster.Shift
	if replan.Search != nil {
		options := solver.Options{Iterations: 3000, Threads: 1, Seed: 1}
		plan = must(solver.Solve(context.Background(), requestFor(replan.Search, p.cost), options))(p.t).Plan.Shifts
	}
	revision := p.state.Finish(replan, plan)
	if revision.Refused != nil {
		p.t.Errorf("the search's plan was refused: %v", revision.Refused)
	}
	shifts := p.state.Picture(p.now).Shifts
	if broken := revision.Problem.CheckAt(shifts, roster.Floor(revision.At)); len(broken) > 0 {
		p.t.Errorf("the roster is not legal: %v", broken)
	}
	return p.showRevision(revision)
}

func (p *planner) showRevision(revision horizon.Revision) []string {
	var printed []string
	for _, violation := range revision.Adoption {
		printed = append(printed, fmt.Sprintf("adopted %s breaks the rule %s", violation.Shift, violation.Rule))
	}
	if !revision.Publish {
		return append(printed, "nothing to publish")
	}
	for _, change := range revision.Changes {
		line := fmt.Sprintf("%s %s %s: %s", change.Shift().Operator, change.Shift().ID, change.Reason,
			p.showShift(change.After))
		for _, event := range change.Events {
			line += fmt.Sprintf(" (%s)", revision.Causes[event])
		}
		printed = append(printed, line)
	}
	for _, unmet := range revision.Unmet {
		printed = append(printed, fmt.Sprintf("unmet %s %s: %s", unmet.Kind, unmet.Fixture, unmet.Reason))
	}
	if len(printed) == 0 {
		return []string{"nothing is unmet"}
	}
	return printed
}

func (p *planner) reload() {
	maps.Copy(p.records, must(p.state.Flush())(p.t))
	maps.DeleteFunc(p.records, func(_ string, value []byte) bool { return value == nil })
	p.state = horizon.NewState(p.settings)
	for name, value := range p.records {
		if err := p.state.Load(name, value); err != nil {
			p.t.Fatal(err)
		}
	}
}

func (p *planner) stored() string {
	counts := map[string]int{}
	for name := range p.records {
		table, _, _ := strings.Cut(name, "/")
		counts[table]++
	}
	return fmt.Sprintf("%d facts, %d events seen, %d completed shifts", counts["fact"], counts["seen"],
		counts["completed"])
}

func dayLengths(w horizon.Window) []roster.Minutes {
	var lengths []roster.Minutes
	for _, day := range w.Days {
		lengths = append(lengths, day.Length())
	}
	return lengths
}

func requestFor(s *horizon.Search, costOfChange float64) solver.Request {
	return solver.Request{
		Problem: s.Problem, Weights: roster.DefaultWeights(), From: s.From,
		Open: s.Open, Locked: s.Locked, FixturesFrom: s.FixturesFrom,
		Stability: solver.Stability{
			Published: s.Published, Changed: s.Changed, Until: s.Until, Assignment: costOfChange, Hours: costOfChange,
		},
	}
}
