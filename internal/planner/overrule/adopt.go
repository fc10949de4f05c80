package overrule

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/rosterd/rosterd/horizon"
	"github.com/rosterd/rosterd/internal/desk"
	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/internal/planner/explain"
	"github.com/rosterd/rosterd/roster"
)

// Adopt makes a team's existing roster the desk's first revision. With the facts, which may be
// nil, the shifts may call operators and fixtures by name.
func (p Planner) Adopt(shifts []roster.Shift, facts *roster.Problem) (order Order, err error) {
	if p.View != nil && p.View.Started {
		return order, Moot(fmt.Sprintf("desk %q has already published revision %d, and a roster can be adopted only "+
			"before the first: on a new desk, adopt first and send the facts after", p.View.Desk, p.View.Revision))
	}
	if len(shifts) == 0 {
		return order, errors.New("there is no shift to adopt")
	}
	content, err := json.Marshal(shifts)
	if err != nil {
		return order, err
	}
	hash := sha256.Sum256(content)
	plan := fmt.Sprintf("plan-%x", hash[:8])
	words := p.Words()
	seen := map[string]bool{}
	for _, shift := range shifts {
		// The second would replace the first, and the desk would wait for ever for the whole roster.
		if seen[shift.ID] {
			return Order{}, fmt.Errorf("two shifts have the id %q", shift.ID)
		}
		seen[shift.ID] = true
		adopted := roster.AdoptedShift{Shift: withIDs(shift, facts), Plan: plan, PlanShifts: len(shifts)}
		what := words.Change(roster.Change{After: &adopted.Shift})
		p.put(&order, "adopt", adopted, "%s: %s", words.Operator(adopted.Operator), what)
	}
	return order, nil
}

// withIDs leaves a name that the facts do not settle as it is, to be reported as unknown.
func withIDs(shift roster.Shift, facts *roster.Problem) roster.Shift {
	shift = shift.Clone()
	if facts == nil {
		return shift
	}
	if operator, err := explain.FindOperator(describe.Words{Problem: facts}, shift.Operator); err == nil {
		shift.Operator = operator.ID
	}
	var during *roster.Problem // the same teams may meet again, but not twice in one shift
	for i, held := range shift.Fixtures {
		if _, known := facts.Fixtures[held.ID]; known {
			continue
		}
		if during == nil {
			during = fixturesDuring(facts, shift.Span)
		}
		if f, err := explain.FindFixture(describe.Words{Problem: during}, held.ID); err == nil {
			shift.Fixtures[i].ID = f.ID
		}
	}
	return shift
}

func fixturesDuring(facts *roster.Problem, span roster.Span) *roster.Problem {
	during := roster.NewProblem()
	for _, f := range facts.Fixtures {
		if f.Overlaps(span) {
			during.Put(f)
		}
	}
	return during
}

// Broken lists what the desk will report and repair when it adopts the order's roster with these facts.
func (p Planner) Broken(order Order, facts *roster.Problem, settings desk.Settings) ([]roster.Violation, error) {
	if p.View != nil {
		var err error
		settings, err = p.View.Settings(settings)
		if err != nil {
			return nil, err
		}
	}
	settings.Horizon.AdoptionWait = 0
	state, all := horizon.NewState(settings.Horizon), order
	for _, fact := range facts.Facts() {
		p.put(&all, "fact", fact, "")
	}
	for _, event := range all.Events {
		if _, err := state.Apply(event, p.Now); err != nil {
			return nil, fmt.Errorf("%s %q: %w", event.Key.Kind, event.Key.ID, err)
		}
	}
	replan := state.Begin(p.Now, settings.Weights)
	if replan == nil {
		return nil, errors.New("the facts lack operators, availabilities or fixtures, and the desk would wait for them")
	}
	var repaired []roster.Shift
	if replan.Search != nil {
		repaired = replan.Search.From
	}
	return state.Finish(replan, repaired).Adoption, nil
}

// PrintBroken writes what Broken found, or that there were no facts to check against.
func PrintBroken(out io.Writer, broken []roster.Violation, checked bool) {
	switch {
	case !checked:
		fmt.Fprintln(out, "The rules were not checked: --problem does that.",
			"The board lists what the daemon has to repair.")
	case len(broken) == 0:
		fmt.Fprintln(out, "No rule is broken.")
	default:
		fmt.Fprintf(out, "%s, which the daemon repairs:\n", describe.Count(len(broken), "broken rule"))
	}
	for _, violation := range broken {
		fmt.Fprintln(out, " ", describe.Text(violation.String()))
	}
}
