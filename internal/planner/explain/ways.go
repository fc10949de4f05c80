package explain

import (
	"fmt"
	"slices"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

const (
	mostWays    = 5
	mostPinWays = 3
)

// Way is something that a planner can do about a fixture. Its action and ids are those of the command of that name.
type Way struct {
	// Action is "pin", "cover", "unpin" or "cancel".
	Action   string `json:"action"`
	Fixture  string `json:"fixture,omitempty"`
	Operator string `json:"operator,omitempty"`
	Shift    string `json:"shift,omitempty"`
	Day      string `json:"day,omitempty"`
	Label    string `json:"label"`
	Text     string `json:"text"`
}

// ways puts first what costs no other fixture its operator. A plan file has none, since nothing can be done to it.
func (x *Explainer) ways(e Explanation) []Way {
	f := e.Fixture
	if !x.live() || !x.wanted(f) {
		return nil
	}
	var unpin []Way
	if pin, pinned := x.problem.Pins[f.ID]; pinned && !x.keptByPin(f) {
		unpin = []Way{{
			Action: "unpin", Fixture: f.ID, Label: "Take back the pin",
			Text: fmt.Sprintf("It would no longer be meant for %s.", x.words.Operator(pin.Operator)),
		}}
	}
	if x.covered(f) {
		return unpin
	}
	free, dear := x.pinWays(e)
	cancel := Way{
		Action: "cancel", Fixture: f.ID, Label: "Call it off",
		Text: "It would no longer count as uncovered. Do this only if nobody needs to watch it.",
	}
	return first(slices.Concat(free, x.coverWays(f), dear, unpin, []Way{cancel}), mostWays)
}

// pinWays leaves out the pins that would cost a mandatory or a pinned fixture. The dear ones cost some other.
func (x *Explainer) pinWays(e Explanation) (free, dear []Way) {
	for _, c := range e.Candidates {
		if c.Swap == nil || c.Swap.outranked() || len(free)+len(dear) == mostPinWays {
			continue
		}
		name := x.words.Operator(c.Operator)
		way := Way{
			Action: "pin", Fixture: e.Fixture.ID, Operator: c.Operator, Label: "Give it to " + name,
			Text: joined(name+" "+x.swapText(c), x.passedOnText(e.Fixture, c)),
		}
		if len(c.Swap.Drops) == 0 {
			free = append(free, way)
		} else {
			dear = append(dear, way)
		}
	}
	return free, dear
}

func (x *Explainer) coverWays(f roster.Fixture) []Way {
	var ways []Way
	for _, lost := range x.LostShifts() {
		if !slices.Contains(lost.Uncovered, f.ID) {
			continue
		}
		name := x.words.Operator(lost.Operator)
		ways = append(ways, Way{
			Action: "cover", Operator: lost.Operator, Shift: lost.Shift, Day: lost.Day, Label: "Find cover for " + name,
			Text: fmt.Sprintf("%s is %s, which leaves %s uncovered. See whom to phone.",
				name, lost.Why, describe.Count(len(lost.Uncovered), "fixture")),
		})
	}
	return ways
}
