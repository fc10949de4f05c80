// Package explain says why a fixture is uncovered, who else could take a covered one, and where most goes uncovered.
package explain

import "github.com/rosterd/rosterd/roster"

// Verdict is the short answer about one fixture.
type Verdict string

// The verdicts. All but the first are about an uncovered fixture.
const (
	VerdictCovered Verdict = "covered"
	// VerdictImpossible is "nobody could": no legal shift holds it, whatever is dropped.
	VerdictImpossible Verdict = "impossible"
	// VerdictNotWorthIt says that somebody could, and that no swap gains more than it costs.
	VerdictNotWorthIt Verdict = "not_worth_it"
	// VerdictImprovable says that a swap would pay, and the search has not made it.
	VerdictImprovable Verdict = "improvable"
	// VerdictFrozen says that the best swap changes frozen time, which only a pin may.
	VerdictFrozen Verdict = "frozen"
	// VerdictOutranked says that a pin or a mandatory fixture stands against every swap.
	VerdictOutranked Verdict = "outranked"
	// VerdictBegun says that it is too late.
	VerdictBegun Verdict = "begun"
)

// Obstacle is what keeps the search from a legal swap, whatever it gains.
type Obstacle string

// The obstacles, in rising order of how much a planner must overrule.
const (
	ObstacleNone      Obstacle = ""
	ObstacleFrozen    Obstacle = "frozen"
	ObstacleMandatory Obstacle = "mandatory"
	ObstaclePin       Obstacle = "pin"
)

var obstacles = []Obstacle{ObstacleNone, ObstacleFrozen, ObstacleMandatory, ObstaclePin}

// Explanation is all that there is to say about one fixture. Its sentences name no time, so they suit any zone.
type Explanation struct {
	Fixture roster.Fixture `json:"fixture"`
	Verdict Verdict        `json:"verdict"`
	Summary string         `json:"summary"`
	// Operator and Shift say who has a covered fixture.
	Operator string `json:"operator,omitempty"`
	Shift    string `json:"shift,omitempty"`
	// Candidates has one entry for each near operator, best first.
	Candidates []Candidate `json:"candidates"`
	// More counts the candidates that a limit left out.
	More int `json:"more"`
}

// Candidate is an operator who has the skill and is available at or near the time, or is available and lacks the skill.
type Candidate struct {
	Operator     string `json:"operator"`
	Availability string `json:"availability"`
	// Rule is what breaks if they take the fixture and give up nothing, however their hours and breaks are laid.
	Rule roster.Rule `json:"rule,omitempty"`
	// Swap is the cheapest way found for them to take it, or nil where there is none.
	Swap *Swap  `json:"swap,omitempty"`
	Text string `json:"text"`

	// uncovered is how much of the fixture's time the availability misses, with the distance between the two.
	uncovered roster.Minutes
	// bound is the most that a swap could gain.
	bound float64
}

// Swap is a legal change to the roster that gives the fixture to a candidate.
type Swap struct {
	// Hours are those of the shift that would hold it.
	Hours roster.Span `json:"hours"`
	// Shifts replace those with their ids, or are new. The first holds the fixture. Removed names shifts that go.
	Shifts  []roster.Shift `json:"shifts,omitempty"`
	Removed []string       `json:"removed,omitempty"`
	// Drops are the fixtures that would be left uncovered.
	Drops []string `json:"drops,omitempty"`
	// Gain is the change in the objective of the whole roster. Below 0 it is a loss.
	Gain float64 `json:"gain"`
	// ChangeCost is what the desk charges for disturbing the published roster so.
	ChangeCost float64  `json:"change_cost"`
	Obstacle   Obstacle `json:"obstacle,omitempty"`
}

// rounding allows for that of sums, so that an even exchange never counts as a gain.
const rounding = 1e-6

func (s *Swap) pays() bool { return s.net() > rounding }

func (s *Swap) net() float64 { return s.Gain - s.ChangeCost }
