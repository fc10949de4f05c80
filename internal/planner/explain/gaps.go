package explain

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/roster"
)

const maxOpenings = 100

// Gaps is where priority goes uncovered. It runs from now to the end of the open days: what is over cannot be
// mended, and what comes later is not planned yet.
type Gaps struct {
	Loss
	// Total is all that there was to cover.
	Total    Loss      `json:"total"`
	Coverage Coverages `json:"coverage"`
	// Hours and Groups have the greatest loss first. A fixture counts in the hour in which it starts, and one that is
	// running in this hour.
	Hours    []HourGap  `json:"hours"`
	Groups   []GroupGap `json:"groups"`
	Openings []Opening  `json:"openings"`
}

// Loss is some fixtures, counted.
type Loss struct {
	Fixtures  int `json:"fixtures"`
	Priority  int `json:"priority"`
	Mandatory int `json:"mandatory"`
}

// GroupGap is what goes uncovered in one group.
type GroupGap struct {
	Group string `json:"group"`
	Loss
}

// HourGap is what goes uncovered in one hour, in all and by group.
type HourGap struct {
	roster.Span
	Loss
	Groups []GroupGap `json:"groups"`
}

func (l Loss) with(f roster.Fixture) Loss {
	l.Fixtures++
	l.Priority += f.Priority
	if f.Mandatory {
		l.Mandatory++
	}
	return l
}

func lossOf(fixtures []roster.Fixture) (loss Loss) {
	for _, f := range fixtures {
		loss = loss.with(f)
	}
	return loss
}

// Gaps counts by the hours of the zone, and suggests up to so many openings. With 0 it suggests the most that it may.
func (x *Explainer) Gaps(zone *time.Location, openings int) Gaps {
	openings = min(cmp.Or(openings, maxOpenings), maxOpenings)
	var all, coming []roster.Fixture
	byHour := map[roster.Minute][]roster.Fixture{}
	for _, u := range x.Uncovered() {
		if u.Stage == StageLater || x.over(u.Span) {
			continue
		}
		from := max(u.Start, x.now)
		hour := from - roster.Minute(from.Time().In(zone).Minute())
		all = append(all, u.Fixture)
		byHour[hour] = append(byHour[hour], u.Fixture)
		if u.Start > x.now {
			coming = append(coming, u.Fixture)
		}
	}
	gaps := Gaps{
		Loss: lossOf(all), Coverage: x.Coverage(), Hours: []HourGap{}, Groups: groupGaps(all),
		Openings: x.openings(coming, openings),
	}
	for _, f := range x.problem.Fixtures {
		if x.stage(f.Start) != StageLater && x.wanted(f) {
			gaps.Total = gaps.Total.with(f)
		}
	}
	for _, hour := range slices.Sorted(maps.Keys(byHour)) {
		span := roster.Span{Start: hour, End: hour.Add(60)}
		gaps.Hours = append(gaps.Hours, HourGap{span, lossOf(byHour[hour]), groupGaps(byHour[hour])})
	}
	slices.SortStableFunc(gaps.Hours, func(a, b HourGap) int { return cmp.Compare(b.Priority, a.Priority) })
	return gaps
}

func groupGaps(fixtures []roster.Fixture) []GroupGap {
	gaps := []GroupGap{}
	for group, members := range byGroup(fixtures) {
		gaps = append(gaps, GroupGap{group, lossOf(members)})
	}
	slices.SortFunc(gaps, func(a, b GroupGap) int {
		return cmp.Or(cmp.Compare(b.Priority, a.Priority), cmp.Compare(a.Group, b.Group))
	})
	return gaps
}

func byGroup(fixtures []roster.Fixture) map[string][]roster.Fixture {
	groups := map[string][]roster.Fixture{}
	for _, f := range fixtures {
		groups[f.Group] = append(groups[f.Group], f)
	}
	return groups
}
