package roster

import (
	"cmp"
	"slices"
)

// usualWeek is the most work in a week that European law allows on average.
const usualWeek Minutes = 48 * 60

// Week is one operator's work in one of their weeks.
type Week struct {
	Operator string `json:"operator"`
	Span
	Work Minutes `json:"work_minutes"`
	// Limit and Target are from their ruleset, and 0 where it has none.
	Limit  Minutes `json:"limit_minutes,omitempty"`
	Target Minutes `json:"target_minutes,omitempty"`
	// Available says that they can work at some time in the week. Only such a week counts in the imbalance.
	Available bool `json:"available"`
}

// LacksLimit reports whether the week has over 48 hours of work, and no limit to hold it to.
func (w Week) LacksLimit() bool { return w.Limit == 0 && w.Work > usualWeek }

// Weeks lists each week in which an operator works or is available, in order of operator, then time.
func (p *Problem) Weeks(shifts []Shift) []Week {
	type operatorWeek struct {
		operator string
		start    Minute
	}
	found := map[operatorWeek]*Week{}
	visit := func(operator string, span Span, note func(week *Week, inside Minutes)) {
		zone := p.ZoneOf(operator)
		for at := span.Start; at < span.End; {
			period := WeekOf(at, zone)
			key := operatorWeek{operator, period.Start}
			if found[key] == nil {
				rules, _ := p.RulesFor(operator)
				found[key] = &Week{Operator: operator, Span: period, Limit: rules.MaxWeek, Target: rules.TargetWeek}
			}
			note(found[key], Minutes(min(span.End, period.End)-at))
			at = period.End
		}
	}
	for operator, presence := range p.Presences() {
		if _, known := p.RulesFor(operator); !known {
			continue
		}
		for _, span := range presence.Present {
			visit(operator, span, func(week *Week, _ Minutes) { week.Available = true })
		}
	}
	for _, shift := range shifts {
		for _, span := range shift.Work() {
			visit(shift.Operator, span, func(week *Week, inside Minutes) { week.Work += inside })
		}
	}
	weeks := make([]Week, 0, len(found))
	for _, week := range found {
		weeks = append(weeks, *week)
	}
	slices.SortFunc(weeks, func(a, b Week) int {
		return cmp.Or(cmp.Compare(a.Operator, b.Operator), cmp.Compare(a.Start, b.Start))
	})
	return weeks
}

// Imbalance is the sum, over operators and the weeks in which they are available, of the square of
// their hours of work less their target hours. With no targets it is least where hours are spread evenly.
func (p *Problem) Imbalance(shifts []Shift) float64 { return ImbalanceOf(p.Weeks(shifts)) }

// ImbalanceOf is Problem.Imbalance for weeks that are already counted.
func ImbalanceOf(weeks []Week) float64 {
	var squares int64
	for _, week := range weeks {
		if week.Available {
			off := int64(week.Work - week.Target)
			squares += off * off
		}
	}
	return float64(squares) / (60 * 60)
}
