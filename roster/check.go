package roster

import (
	"cmp"
	"fmt"
	"slices"
)

// Rule names one thing that every plan must keep.
type Rule string

// The rules. RuleStale is broken by a shift that shows a fixture with another group or times than the facts have.
const (
	RuleOnce         Rule = "once"
	RuleSkill        Rule = "skill"
	RuleAvailability Rule = "availability"
	RuleLength       Rule = "length"
	RuleBandwidth    Rule = "bandwidth"
	RuleGroups       Rule = "groups"
	RuleBreak        Rule = "break"
	RuleRest         Rule = "rest"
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

// CheckAt is Check for a roster that is being worked. Later facts do not judge the past: shifts and
// fixtures that have ended, and the starts and breaks that lie before now. Rest after them still binds.
func (p *Problem) CheckAt(shifts []Shift, now Minute) []Violation {
	var found []Violation
	used := make(map[string]bool, len(shifts))
	holder := map[string]string{}
	for _, shift := range shifts {
		if used[shift.ID] {
			found = append(found, Violation{Rule: RuleAvailability, Shift: shift.ID, Detail: "the availability holds a second shift"})
		}
		used[shift.ID] = true
		if shift.End <= now {
			continue
		}
		found = append(found, p.checkShift(shift, now)...)
		for _, held := range shift.Fixtures {
			if held.endedBy(now) {
				continue
			}
			if first, taken := holder[held.ID]; taken {
				found = append(found, Violation{RuleOnce, shift.ID, []string{held.ID}, fmt.Sprintf("%q is already in shift %q", held.ID, first)})
			}
			holder[held.ID] = shift.ID
		}
	}
	return append(found, p.checkRest(shifts, now)...)
}

func (a Assignment) endedBy(now Minute) bool { return !a.Bare() && a.End <= now }

func (p *Problem) checkRest(shifts []Shift, now Minute) []Violation {
	ordered := slices.Clone(shifts)
	slices.SortStableFunc(ordered, func(a, b Shift) int {
		return cmp.Or(cmp.Compare(a.Operator, b.Operator), compareSpans(a.Span, b.Span))
	})
	var found []Violation
	var latest Shift // the operator's shift that ends last so far
	for i, shift := range ordered {
		if i == 0 || shift.Operator != latest.Operator {
			latest = shift
			continue
		}
		rules, known := p.RulesOf(p.Availabilities[shift.ID])
		if rest := Minutes(shift.Start - latest.End); known && shift.Start >= now && rest < rules.Rest {
			found = append(found, Violation{Rule: RuleRest, Shift: shift.ID,
				Detail: fmt.Sprintf("it starts %d minutes after shift %q ends, and needs %d", rest, latest.ID, rules.Rest)})
		}
		if shift.End > latest.End {
			latest = shift
		}
	}
	return found
}
