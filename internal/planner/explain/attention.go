package explain

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/planner/describe"
	"github.com/rosterd/rosterd/roster"
)

// Urgency is why a fixture needs attention.
type Urgency string

// The urgencies, the greatest first.
const (
	// UrgencyUnwatched is a fixture that is running with nobody on it.
	UrgencyUnwatched Urgency = "unwatched"
	// UrgencyMandatory is a mandatory fixture that is uncovered, up to the end of the open days.
	UrgencyMandatory Urgency = "mandatory"
	// UrgencyLost is an uncovered fixture that an event or a pin took from its operator.
	UrgencyLost Urgency = "lost"
	// UrgencyPin is a fixture whose pin is not met.
	UrgencyPin Urgency = "pin"
)

var (
	urgencies     = []Urgency{UrgencyUnwatched, UrgencyMandatory, UrgencyLost, UrgencyPin}
	urgencyLabels = map[Urgency]string{
		UrgencyUnwatched: "Running, unwatched",
		UrgencyMandatory: "Mandatory, uncovered",
		UrgencyLost:      "Lost its operator",
		UrgencyPin:       "Pin not met",
	}
)

// Concern is a fixture that needs attention. Its text names no time, so it suits any zone.
type Concern struct {
	Kind    Urgency `json:"kind"`
	Fixture string  `json:"fixture"`
	Name    string  `json:"name"`
	Group   string  `json:"group"`
	roster.Span
	Priority  int    `json:"priority"`
	Mandatory bool   `json:"mandatory"`
	Label     string `json:"label"`
	Text      string `json:"text"`
	// Operator and Shift say who lost the fixture. With UrgencyPin, Operator is whom the pin names.
	Operator string `json:"operator,omitempty"`
	Shift    string `json:"shift,omitempty"`
}

// Attention lists each fixture that needs a planner once, the most urgent first.
// Within a kind, what is running goes by its worth, and the rest by its start.
func (s *Standing) Attention() []Concern {
	losers := s.losersIn(s.view.Losses)
	unmet := map[string][]roster.Unmet{}
	for _, u := range s.view.Unmet {
		unmet[u.Fixture] = append(unmet[u.Fixture], u)
	}
	concerns := []Concern{}
	for id, f := range s.problem.Fixtures {
		if kind := s.urgency(f, losers[id], unmet[id]); kind != "" {
			concerns = append(concerns, s.concern(kind, f, losers[id], unmet[id]))
		}
	}
	slices.SortFunc(concerns, s.mostUrgentFirst)
	return concerns
}

func (s *Standing) urgency(f roster.Fixture, lostBy loser, unmet []roster.Unmet) Urgency {
	uncovered := !s.covered(f) && s.stage(f.Start) != StageLater
	switch {
	case !s.wanted(f):
		return ""
	case s.unwatched(f):
		return UrgencyUnwatched
	case uncovered && f.Mandatory:
		return UrgencyMandatory
	case uncovered && lostBy.operator != "":
		return UrgencyLost
	case slices.ContainsFunc(unmet, func(u roster.Unmet) bool { return u.Operator != "" }):
		return UrgencyPin
	}
	return ""
}

func (s *Standing) concern(kind Urgency, f roster.Fixture, lostBy loser, unmet []roster.Unmet) Concern {
	c := Concern{
		Kind: kind, Fixture: f.ID, Name: cmp.Or(f.Name, f.ID), Group: f.Group, Span: f.Span,
		Priority: f.Priority, Mandatory: f.Mandatory, Label: urgencyLabels[kind],
	}
	var sentences []string
	switch kind {
	case UrgencyUnwatched:
		sentences = append(sentences, s.unwatchedText(f))
	case UrgencyMandatory:
		sentences = append(sentences, s.mandatoryText(unmet))
	}
	if kind != UrgencyPin && lostBy.operator != "" {
		c.Operator = lostBy.operator
		c.Shift = lostBy.shift
		sentences = append(sentences, s.lossText(f, lostBy))
	}
	for _, u := range unmet {
		if u.Operator != "" {
			c.Operator = cmp.Or(c.Operator, u.Operator)
			sentences = append(sentences, s.unmetPinText(u))
		}
	}
	c.Text = strings.Join(sentences, " ")
	return c
}

func (s *Standing) unwatchedText(f roster.Fixture) string {
	holder := s.holders[f.ID]
	for _, held := range holder.Fixtures {
		if held.ID == f.ID && held.From > s.now {
			wait := describe.Duration(roster.Minutes(held.From - s.now))
			return fmt.Sprintf("Nobody is watching it until %s joins it in %s.", s.words.Operator(holder.Operator), wait)
		}
	}
	return "Nobody is watching it."
}

func (s *Standing) mandatoryText(unmet []roster.Unmet) string {
	for _, u := range unmet {
		if u.Operator == "" {
			return "It must be covered, and is not: " + s.words.Reason(u) + "."
		}
	}
	return "It must be covered, and is not."
}

func (s *Standing) unmetPinText(u roster.Unmet) string {
	return fmt.Sprintf("Its pin to %s is not met: %s.", s.words.Operator(u.Operator), s.words.Reason(u))
}

func (s *Standing) mostUrgentFirst(a, b Concern) int {
	return cmp.Or(
		cmp.Compare(slices.Index(urgencies, a.Kind), slices.Index(urgencies, b.Kind)),
		cmp.Compare(max(a.Start, s.now), max(b.Start, s.now)),
		mandatoryFirst(s.problem.Fixtures[a.Fixture], s.problem.Fixtures[b.Fixture]),
		cmp.Compare(b.Priority, a.Priority),
		cmp.Compare(a.Fixture, b.Fixture),
	)
}
