// Package explain says why a fixture is uncovered, who else could take a covered one, and where most goes uncovered.
// It works out no shift itself: a swap is what the daemon's repair does for a pin, and a rule is named by obstacle.
package explain

import (
	"github.com/rosterd/rosterd/internal/shiftfit/obstacle"
	"github.com/rosterd/rosterd/roster"
)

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
	// VerdictLocked says that the best swap changes a locked shift, which only a pin may.
	VerdictLocked Verdict = "locked"
	// VerdictBegun says that it has begun, and that nobody watches it to its end.
	VerdictBegun Verdict = "begun"
	// VerdictCalledOff says that an exclusion keeps it from everybody.
	VerdictCalledOff Verdict = "called_off"
)

// Obstacle is what keeps the search from a legal swap, whatever it gains.
type Obstacle string

// The obstacles, in rising order of how much a planner must overrule.
const (
	ObstacleNone      Obstacle = ""
	ObstacleFrozen    Obstacle = "frozen"
	ObstacleLocked    Obstacle = "locked"
	ObstacleMandatory Obstacle = "mandatory"
	ObstaclePin       Obstacle = "pin"
)

var obstacles = []Obstacle{ObstacleNone, ObstacleFrozen, ObstacleLocked, ObstacleMandatory, ObstaclePin}

// Explanation is all that there is to say about one fixture. Its sentences name no time, so they suit any zone.
type Explanation struct {
	Fixture roster.Fixture `json:"fixture"`
	Verdict Verdict        `json:"verdict"`
	Summary string         `json:"summary"`
	// Operator and Shift say who sees a covered fixture to its end.
	Operator string `json:"operator,omitempty"`
	Shift    string `json:"shift,omitempty"`
	// Candidates has one entry for each near operator, best first.
	Candidates []Candidate `json:"candidates"`
	// More counts the candidates that a limit left out.
	More int `json:"more"`
	// Ways are what a planner can do about it, best first. There are none where all is well.
	Ways []Way `json:"ways,omitempty"`
}

// Candidate is an operator who has the skill and is available near the time, or is available and lacks the skill.
type Candidate struct {
	Operator     string `json:"operator"`
	Availability string `json:"availability"`
	// Hours are those of their shift with that id as it is now, or nil where they have none.
	Hours *roster.Span `json:"hours,omitempty"`
	// Rule is what breaks if they take the fixture and give up nothing, however their hours and breaks are laid.
	Rule roster.Rule `json:"rule,omitempty"`
	// RuleText is Rule in a few plain words.
	RuleText string `json:"rule_text,omitempty"`
	// Swap is what a pin to them would do, or nil where it would stay unmet.
	Swap *Swap  `json:"swap,omitempty"`
	Text string `json:"text"`

	inTheWay obstacle.Obstacle
	allowed  bool
	estimate float64
}

// Swap is a legal change to the roster that gives the fixture to a candidate.
type Swap struct {
	// Hours are those that the shift which takes it would then have.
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

	// changes has the shift that takes the fixture first.
	changes []roster.Change
	// forFairness is the part of Gain that comes from the spread of hours.
	forFairness float64
}

// rounding allows for that of sums, so that an even exchange never counts as a gain.
const rounding = 1e-6

func (s *Swap) pays() bool { return s.net() > rounding }

// outranked reports whether it would cost a mandatory or a pinned fixture its operator.
func (s *Swap) outranked() bool { return s.Obstacle == ObstacleMandatory || s.Obstacle == ObstaclePin }

func (s *Swap) net() float64 { return s.Gain - s.ChangeCost }
