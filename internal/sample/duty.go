package sample

import (
	"fmt"

	"github.com/rosterd/rosterd/roster"
)

// A duty shift needs no break under the default rules. One starts at each dutyEvery, so two people are always on duty.
const (
	dutyLength = 6 * hour
	dutyEvery  = dutyLength / 2
	// dutyCrew gives each of them one shift in two days, which keeps every preset.
	dutyCrew = int(2 * day / dutyEvery)
	// A round is more than the colleague on duty has room for, so a sick call leaves fixtures uncovered.
	dutyRound = 3
	// Each duty shift has three rounds of fixtures, the first at its start and the last at its end.
	dutyFixture roster.Minutes = 110
	dutyGap                    = (dutyLength - 3*dutyFixture) / 2
)

// AddDuty adds a crew that works round the clock until end, with fixtures for it to watch, under the default ruleset.
// It returns their shifts in order of time. The first two are under way at now, each in the middle of a fixture.
func AddDuty(problem *roster.Problem, now, end roster.Minute, seed uint64) []roster.Shift {
	d := newDice(seed, 5)
	group := sports[0].group
	var shifts []roster.Shift
	for start := (now - now%5).Add(-dutyEvery - 90); start < end; start = start.Add(dutyEvery) {
		operator := roster.Operator{
			ID:     fmt.Sprintf("op-%03d", 901+len(shifts)%dutyCrew),
			Skills: map[string]roster.Skill{group: {Level: 90, Parallel: 4}},
		}
		shift := roster.Shift{
			ID: fmt.Sprintf("duty-%03d", len(shifts)+1), Operator: operator.ID,
			Span: roster.Span{Start: start, End: start.Add(dutyLength)},
		}
		// An hour to spare lets them stay on for a fixture that overruns.
		offered := roster.Span{Start: shift.Start, End: shift.End.Add(hour)}
		problem.Put(operator)
		problem.Put(roster.Availability{ID: shift.ID, Operator: operator.ID, Span: offered})
		for kickOff := start; kickOff < shift.End; kickOff = kickOff.Add(dutyFixture + dutyGap) {
			for range dutyRound {
				fixture := roster.Fixture{
					ID: fmt.Sprintf("%s-%d", shift.ID, len(shift.Fixtures)+1), Name: FixtureName(d.Rand, group),
					Group: group, Span: roster.Span{Start: kickOff, End: kickOff.Add(dutyFixture)},
					Priority: 100, Parallel: 4,
				}
				problem.Put(fixture)
				shift.Fixtures = append(shift.Fixtures, fixture.Assignment())
			}
		}
		shifts = append(shifts, shift.Clone())
	}
	return shifts
}

// AddReserves adds operators who offer no hours, and can be phoned when somebody is sick. The first knows the most
// sports.
func AddReserves(problem *roster.Problem) {
	for i, known := range []int{len(sports), 8, 4} {
		skills := map[string]roster.Skill{}
		for _, s := range sports[:known] {
			skills[s.group] = roster.Skill{Level: 80, Parallel: 4}
		}
		problem.Put(roster.Operator{ID: fmt.Sprintf("op-%03d", 801+i), Skills: skills})
	}
}
