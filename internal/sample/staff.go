package sample

import (
	"fmt"

	"github.com/rosterd/rosterd/roster"
)

// site is an office with its own clock and rules. The rules are invented, and no country's law.
type site struct {
	id         string
	share      int
	aheadOfUTC roster.Minutes
	adjust     func(*roster.Rules)
}

var sites = []site{
	{"central", 4, 1 * hour, func(*roster.Rules) {}},
	{"atlantic", 2, 0, func(r *roster.Rules) {
		r.MaxShift = 510
		r.BreakTotal = 20
		r.BreakPart = 20
	}},
	{"pacific", 2, 8 * hour, func(r *roster.Rules) {
		r.MinShift = 300
		r.BreakAfter = 300
		r.BreakTotal = 60
		r.BreakPart = 20
		r.Rest = 720
	}},
	{"southern", 2, -3 * hour, func(r *roster.Rules) {
		r.MaxShift = 480
		r.BreakAfter = 300
		r.BreakPart = 30
		r.BreakEarliest = 150
		r.BreakLatest = 330
		r.Rest = 720
	}},
}

func addStaff(problem *roster.Problem, d dice, size Size) {
	for _, s := range sites {
		rules := roster.DefaultRules()
		s.adjust(&rules)
		problem.Put(roster.Ruleset{ID: s.id, Rules: rules})
	}
	for len(problem.Availabilities) < size.Availabilities {
		s := weighted(d, sites, func(s site) int { return s.share })
		operator := roster.Operator{
			ID: fmt.Sprintf("op-%03d", len(problem.Operators)+1), Ruleset: s.id, Skills: newSkills(d),
		}
		for _, span := range newRota(d, s, size.period()) {
			if count := len(problem.Availabilities); count < size.Availabilities {
				problem.Put(operator)
				problem.Put(roster.Availability{ID: fmt.Sprintf("av-%05d", count+1), Operator: operator.ID, Span: span})
			}
		}
	}
}

// newSkills gives the more experienced both higher levels and more screens.
func newSkills(d dice) map[string]roster.Skill {
	skills, experience := map[string]roster.Skill{}, between(d, 45, 100)
	for count := between(d, 3, 8); len(skills) < count; {
		skills[weighted(d, sports, func(s sport) int { return s.share }).group] = roster.Skill{
			Level:    min(100, experience+between(d, -15, 15)),
			Parallel: min(6, experience/20+between(d, -1, 2)),
		}
	}
	return skills
}

// newRota is one person's availabilities: on some of the days, around the same local hour.
func newRota(d dice, s site, period roster.Span) (rota []roster.Span) {
	usual := (oneOf[roster.Minutes](d, 7, 9, 11, 13, 14, 15)*hour - s.aheadOfUTC + day) % day
	keenness, free := float64(between(d, 45, 78)), period.Start
	firstDay := period.Start - period.Start%roster.Minute(day)
	for midnight := firstDay; midnight < period.End; midnight = midnight.Add(day) {
		length := min(period.Length(), 30*between[roster.Minutes](d, 16, 28))
		start := max(free, min(midnight.Add(usual+30*between[roster.Minutes](d, -6, 6)), period.End.Add(-length)))
		if span := (roster.Span{Start: start, End: min(start.Add(length), period.End)}); d.percent(keenness) &&
			span.Length() >= LeastHours*hour {
			rota, free = append(rota, span), span.End
		}
	}
	return rota
}
