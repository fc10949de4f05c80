package mip

import (
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/roster"
)

const (
	day  roster.Minutes = 24 * 60
	week                = 7 * day
)

// operator is the shifts that one operator could work.
type operator struct {
	*program
	shifts []*shift
	rules  roster.Rules
	zone   *time.Location
}

// rulesAcross add the rules across one operator's shifts. Each adds nothing where its rule is off.
var rulesAcross = []func(*operator){addRest, addDay, addWeek, addWeeklyRest, addDaysInARow}

// needsMoreBreak reports whether a rule is on that more break than is owed can help to keep.
func (s *shift) needsMoreBreak() bool {
	return s.limitsStretch() || s.rules.MaxDay > 0 || s.rules.MaxWeek > 0
}

// pairs yields each two of the shifts once.
func (o *operator) pairs(yield func(a, b *shift) bool) {
	for i, a := range o.shifts {
		for _, b := range o.shifts[i+1:] {
			if !yield(a, b) {
				return
			}
		}
	}
}

// alwaysBefore reports whether the first shift ends at least a gap before the second starts, whatever their hours.
func alwaysBefore(first, second *shift, gap roster.Minutes) bool {
	return first.reach.End.Add(gap) <= second.Start
}

// before can be 1 only where the first shift ends at least a gap before the second starts. It is nil if they cannot.
func (o *operator) before(name string, first, second *shift, gap roster.Minutes) sum {
	if first.Start.Add(gap) >= second.End {
		return nil
	}
	v := o.binary("%s_a%d_a%d", name, first.index, second.index)
	shortfall := float64(first.reach.End.Add(gap) - second.Start)
	o.atMostIf(v, shortfall, name, first.minute(second.Start)-float64(gap), first.finish.plus(), second.start.minus())
	return sum{v.plus()}
}

// addRest makes two shifts, if both are worked, follow each other in one order or the other.
func addRest(o *operator) {
	for a, b := range o.pairs {
		if alwaysBefore(a, b, b.rules.Rest) || alwaysBefore(b, a, a.rules.Rest) {
			continue
		}
		ordered := slices.Concat(o.before("before", a, b, b.rules.Rest), o.before("before", b, a, a.rules.Rest))
		o.atMost("rest", 1, sum{a.worked.plus(), b.worked.plus()}.less(ordered)...)
	}
}

// addDay limits the work in the 24 hours from the start of each shift that is worked.
func addDay(o *operator) {
	if o.rules.MaxDay == 0 {
		return
	}
	for _, s := range o.shifts {
		start := sum{s.start.plus()}
		dayLater := roster.Span{Start: s.Start.Add(day), End: s.End.Add(day)}
		work := s.work()
		if s.longest() > day {
			work = work.less(s.workAfterAny(dayLater, start))
		}
		for _, other := range o.shifts {
			// Shifts do not overlap, so one that starts earlier has no work in the period.
			if other != s && other.End > s.Start && other.Start < dayLater.End {
				work = work.with(other.workAfterAny(s.Span, start)...).less(other.workAfterAny(dayLater, start))
			}
		}
		o.atMostIf(s.worked, float64(day), "day", float64(o.rules.MaxDay), work...)
	}
}

// addWeek limits the work in each week that a shift can reach.
func addWeek(o *operator) {
	if o.rules.MaxWeek == 0 {
		return
	}
	weeks := map[roster.Minute]roster.Span{}
	for _, s := range o.shifts {
		for at := s.reach.Start; at < s.reach.End; {
			period := roster.WeekOf(at, o.zone)
			weeks[period.Start] = period
			at = period.End
		}
	}
	for _, monday := range slices.Sorted(maps.Keys(weeks)) {
		if work, most := o.workIn(weeks[monday]); most > o.rules.MaxWeek {
			o.atMost("week", float64(o.rules.MaxWeek), work...)
		}
	}
}

// addWeeklyRest gives each shift the minutes since the last weekly rest ended, and limits them at its end.
// Two worked shifts that have no weekly rest between them count from the same minute.
func addWeeklyRest(o *operator) {
	gap := o.rules.WeeklyRest
	if gap == 0 {
		return
	}
	most := float64(max(0, week-gap))
	rested := map[*shift]sum{} // when that rest ended, as the shift counts time
	for _, s := range o.shifts {
		since := o.real(most, "since_rest_a%d", s.index)
		o.atMost("weekly_rest", most, s.length().with(since.plus())...)
		rested[s] = sum{s.start.plus(), since.minus()}
	}
	for a, b := range o.pairs {
		if alwaysBefore(a, b, gap) || alwaysBefore(b, a, gap) {
			continue
		}
		apart := slices.Concat(o.before("rested", a, b, gap), o.before("rested", b, a, gap))
		together := o.binary("together_a%d_a%d", a.index, b.index)
		o.atMost("weekly_rest", 1, sum{a.worked.plus(), b.worked.plus(), together.minus()}.less(apart)...)
		furthest := most + float64(max(a.End, b.End)-min(a.Start, b.Start))
		o.atMostIf(together, furthest, "weekly_rest", a.minute(b.Start), rested[a].less(rested[b])...)
		o.atMostIf(together, furthest, "weekly_rest", b.minute(a.Start), rested[b].less(rested[a])...)
	}
}

// addDaysInARow lets each shift choose the local day of its start, and leaves a day free in any row that is too long.
func addDaysInARow(o *operator) {
	most := o.rules.MaxConsecutiveDays
	if most == 0 {
		return
	}
	hasStart := map[roster.Minute]variable{} // by the day's first minute
	for _, s := range o.shifts {
		var chosen, first, last sum
		for at := s.Start; at < s.End; {
			today := roster.DayOf(at, o.zone)
			on := o.binary("day_a%d_d%d", s.index, len(chosen))
			if hasStart[today.Start] == "" {
				hasStart[today.Start] = o.real(1, "%s_any", on)
			}
			o.atMost("days_in_a_row", 0, on.plus(), hasStart[today.Start].minus())
			chosen = append(chosen, on.plus())
			first = append(first, on.times(s.minute(at)))
			last = append(last, on.times(s.minute(today.End-1)))
			at = today.End
		}
		o.exactly("days_in_a_row", 0, chosen.with(s.worked.minus())...)
		o.atMost("days_in_a_row", 0, first.with(s.start.minus())...)
		o.atLeast("days_in_a_row", 0, last.with(s.start.minus())...)
	}
	for _, first := range slices.Sorted(maps.Keys(hasStart)) {
		var row sum
		for at := first; hasStart[at] != "" && len(row) <= most; at = roster.DayOf(at, o.zone).End {
			row = append(row, hasStart[at].plus())
		}
		if len(row) > most {
			o.atMost("days_in_a_row", float64(most), row...)
		}
	}
}
