package roster

import (
	"fmt"
	"slices"
)

// Rule names one thing that every plan must keep.
type Rule string

// The rules of one shift, and of one fixture. RuleStale is broken by a
// shift that shows a fixture with another group or times than the facts have.
const (
	RuleOnce         Rule = "once"
	RuleSkill        Rule = "skill"
	RuleExcluded     Rule = "excluded"
	RuleAvailability Rule = "availability"
	RuleAbsence      Rule = "absence"
	RuleLength       Rule = "length"
	RuleBandwidth    Rule = "bandwidth"
	RuleGroups       Rule = "groups"
	RuleBreak        Rule = "break"
	RuleLongBreak    Rule = "long break"
	RuleStretch      Rule = "stretch"
	RuleStale        Rule = "stale"
)

// Violation is one place where a plan breaks a rule.
type Violation struct {
	Rule     Rule     `json:"rule"`
	Shift    string   `json:"shift"`
	Fixtures []string `json:"fixtures,omitempty"`
	Detail   string   `json:"detail"`
}

func (v Violation) String() string { return fmt.Sprintf("shift %q: %s: %s", v.Shift, v.Rule, v.Detail) }

// Check lists every rule that the shifts break. A legal plan gives none.
func (p *Problem) Check(shifts []Shift) []Violation { return p.CheckAt(shifts, 0) }

// CheckAt is Check for a roster that is being worked. Later facts do not judge the past: shifts and fixtures
// that have ended, and the starts, breaks and time away that lie before now. Past shifts still count in
// the rules across shifts. A shift may have outlived the availability whose id it has, if another covers it.
func (p *Problem) CheckAt(shifts []Shift, now Minute) []Violation {
	c := planCheck{facts: p, now: now, presences: p.Presences(), exclusions: p.ExclusionsByFixture()}
	used := make(map[string]bool, len(shifts))
	watchers := make(map[string][]watcher, len(p.Fixtures))
	for _, shift := range shifts {
		if used[shift.ID] {
			c.broke(RuleAvailability, shift.ID, nil, "the availability holds a second shift")
		}
		used[shift.ID] = true
		if shift.End > now {
			c.checkShift(shift)
			c.checkOnce(shift, watchers)
		}
	}
	c.checkOperators(shifts)
	return c.found
}

// planCheck is one run of the checker.
type planCheck struct {
	facts      *Problem
	now        Minute
	presences  map[string]Presence
	exclusions Exclusions
	found      []Violation
}

func (c *planCheck) broke(rule Rule, shift string, fixtures []string, format string, args ...any) {
	violation := Violation{Rule: rule, Shift: shift, Fixtures: fixtures, Detail: fmt.Sprintf(format, args...)}
	c.found = append(c.found, violation)
}

// rulesOf reports false where the shift's operator or their ruleset is unknown.
func (c *planCheck) rulesOf(shift Shift) (Rules, bool) {
	a, _ := c.presences[shift.Operator].AvailabilityOf(shift)
	a.Operator = shift.Operator
	return c.facts.RulesOf(a)
}

// watcher is a shift that has some part of a fixture.
type watcher struct {
	shift string
	part  Span
}

func (c *planCheck) checkOnce(shift Shift, watchers map[string][]watcher) {
	for _, held := range shift.Fixtures {
		f, known := c.facts.Fixtures[held.ID]
		if !known || held.endedBy(c.now) {
			continue
		}
		part := held.partOf(f)
		earlier := watchers[held.ID]
		clash := slices.IndexFunc(earlier, func(w watcher) bool { return w.part.Overlaps(part) })
		if clash >= 0 {
			c.broke(RuleOnce, shift.ID, []string{held.ID}, "%q is already in shift %q", held.ID, earlier[clash].shift)
		}
		watchers[held.ID] = append(earlier, watcher{shift.ID, part})
	}
}

func (a Assignment) endedBy(now Minute) bool { return !a.Bare() && a.Watched().End <= now }
