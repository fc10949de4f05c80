package roster

import (
	"fmt"
	"strings"
	"unicode"
)

// longestDay is a calendar day in which the clocks go back.
const longestDay = day + 60

// Warning is a fact that is valid, and probably does not do what its sender meant.
type Warning struct {
	Key
	// Text is a whole sentence that names the fact.
	Text string `json:"text"`
}

// Warnings lists the availabilities that can hold no shift, or only one of the several that
// they are long enough for, and then the groups that look like a misspelling of a skill.
func (p *Problem) Warnings() []Warning {
	var warnings []Warning
	for _, id := range sortedIDs(p.Availabilities) {
		a := p.Availabilities[id]
		if text := p.warnOfAvailability(a); text != "" {
			warnings = append(warnings, Warning{a.Key(), text})
		}
	}
	return append(warnings, p.warnOfGroups()...)
}

func (p *Problem) warnOfAvailability(a Availability) string {
	if missing := p.WaitsFor(a); missing != "" {
		return fmt.Sprintf("availability %q holds no shift: it waits for %s", a.ID, missing)
	}
	// Being free all of one day is the usual way to offer one shift, so it gets no warning.
	rules, _ := p.RulesOf(a)
	if a.Length() > longestDay && a.Length() >= 2*rules.MinShift+rules.Rest {
		return fmt.Sprintf("availability %q lasts %d hours, but holds only one shift: send one for each day",
			a.ID, a.Length()/60)
	}
	return ""
}

// warnOfGroups gives one warning for each group, under the key of its first fixture.
func (p *Problem) warnOfGroups() []Warning {
	skilled := map[string]bool{}
	for _, operator := range p.Operators {
		for group := range operator.Skills {
			skilled[group] = true
		}
	}
	spelling := map[string]string{}
	for _, group := range sortedIDs(skilled) {
		spelling[withoutCaseOrSpaces(group)] = group
	}
	firstFixture := map[string]string{}
	for id, f := range p.Fixtures {
		if first, seen := firstFixture[f.Group]; !skilled[f.Group] && (!seen || id < first) {
			firstFixture[f.Group] = id
		}
	}
	var warnings []Warning
	for _, group := range sortedIDs(firstFixture) {
		if near, ok := spelling[withoutCaseOrSpaces(group)]; ok {
			text := fmt.Sprintf("no operator has the group %q, so its fixtures stay uncovered: "+
				"it differs from %q only in case or spaces", group, near)
			warnings = append(warnings, Warning{Key{KindFixture, firstFixture[group]}, text})
		}
	}
	return warnings
}

func withoutCaseOrSpaces(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, text)
}
