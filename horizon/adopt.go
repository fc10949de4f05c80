package horizon

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/rosterd/rosterd/internal/desk/journal"
	"github.com/rosterd/rosterd/internal/shiftfit/repair"
	"github.com/rosterd/rosterd/roster"
)

// adoption is a team's existing roster on its way to becoming the first revision.
type adoption struct {
	events []roster.Key
	// over holds the shifts that were worked before rosterd took over. They bind the others, and are not paid again.
	over   []roster.Shift
	broken []roster.Violation
}

// beginAdoption returns nil while the roster still waits for its facts.
func (s *State) beginAdoption(now time.Time, weights roster.Weights) *Replan {
	if s.lastChange.IsZero() {
		s.lastChange = now
	}
	if len(s.facts.Availabilities) == 0 || len(s.facts.Fixtures) == 0 || len(s.facts.Operators) == 0 {
		return nil
	}
	if s.adoptionLacks(roster.Floor(now)) != "" && now.Sub(s.lastChange) < s.settings.AdoptionWait {
		return nil
	}
	a, shifts := s.adoptedShifts(roster.Floor(now))
	replan, situation := s.newReplan(now, weights, shifts)
	replan.Window = s.settings.WindowAt(now)
	replan.adoption = a
	replan.completed = append(replan.completed, a.over...)
	replan.changes.histories = nil // no one event is to blame for a roster that was wrong when it came
	situation.Open = replan.Window.Open
	for _, shift := range a.over {
		situation.Completed[shift.ID] = true
	}
	replan.situation = repair.Prepare(situation)
	replan.repaired = replan.situation.RepairWithoutPins()
	a.broken = append(a.broken, replan.repaired.Broken...)
	return replan
}

// adoptedShifts gives each shift of the latest adopted plan the id of its availability.
func (s *State) adoptedShifts(now roster.Minute) (*adoption, map[string]roster.Shift) {
	a := &adoption{}
	for _, adopted := range s.adopted {
		a.events = append(a.events, adopted.Key())
	}
	slices.SortFunc(a.events, compareKeys)
	shifts := map[string]roster.Shift{}
	for _, shift := range s.facts.Resolve(s.latestPlan()) {
		if id, ok := s.availabilityFor(shift, shifts); ok {
			shift.ID = id
		}
		if _, taken := shifts[shift.ID]; taken {
			a.broken = append(a.broken, roster.Violation{
				Rule: roster.RuleAvailability, Shift: shift.ID, Detail: "the availability holds a second shift",
			})
			continue
		}
		if shift.End <= now {
			shift.Fixtures = slices.DeleteFunc(shift.Fixtures, func(held roster.Assignment) bool {
				return held.Bare() || held.Watched().End > shift.End
			})
			a.over = append(a.over, shift)
		}
		shifts[shift.ID] = shift
	}
	return a, shifts
}

func (s *State) finishAdoption(a *adoption) []roster.Violation {
	for _, key := range a.events {
		s.forgetAndNote(key)
	}
	for _, shift := range a.over {
		s.complete(shift)
		s.journal.Add(journal.Step{Worked: &shift})
	}
	s.progress.PlannedUntil = 0 // the open days are still to be searched in full
	return a.broken
}

// latestPart is the adopted shift whose event is the latest. Its plan is the one that counts.
func (s *State) latestPart() roster.AdoptedShift {
	return slices.MaxFunc(slices.Collect(maps.Values(s.adopted)), func(a, b roster.AdoptedShift) int {
		byTime := s.dates[a.Key()].Time.Compare(s.dates[b.Key()].Time)
		return cmp.Or(byTime, cmp.Compare(a.Plan, b.Plan), cmp.Compare(a.ID, b.ID))
	})
}

func (s *State) latestPlan() []roster.Shift {
	var shifts []roster.Shift
	plan := s.latestPart().Plan
	for _, adopted := range s.adopted {
		if adopted.Plan == plan {
			shifts = append(shifts, adopted.Shift)
		}
	}
	roster.SortShifts(shifts)
	return shifts
}

// adoptionLacks says what the adopted roster still waits for, and is empty once it is whole.
func (s *State) adoptionLacks(now roster.Minute) string {
	shifts := s.latestPlan()
	if wanted := s.latestPart().PlanShifts; len(shifts) < wanted {
		return fmt.Sprintf("%d more of its %d shifts", wanted-len(shifts), wanted)
	}
	for _, shift := range shifts {
		if shift.End <= now {
			continue
		}
		id, ok := s.availabilityFor(shift, nil)
		if !ok {
			return fmt.Sprintf("an availability of operator %q at %s", shift.Operator, shift.Start)
		}
		if missing := s.facts.WaitsFor(s.facts.Availabilities[id]); missing != "" {
			return missing
		}
		for _, held := range shift.Fixtures {
			_, heard := s.dates[roster.Key{Kind: roster.KindFixture, ID: held.ID}]
			if !heard && (held.Bare() || held.End > now) {
				return fmt.Sprintf("fixture %q", held.ID)
			}
		}
	}
	return ""
}

// availabilityFor is the one that the shift names, or else the operator's unused one that it overlaps most.
func (s *State) availabilityFor(shift roster.Shift, used map[string]roster.Shift) (string, bool) {
	if s.facts.Availabilities[shift.ID].Operator == shift.Operator {
		return shift.ID, true
	}
	var best string
	var most roster.Minute
	for id, a := range s.facts.Availabilities {
		if _, taken := used[id]; a.Operator != shift.Operator || taken {
			continue
		}
		overlap := min(a.End, shift.End) - max(a.Start, shift.Start)
		if overlap > most || overlap == most && id < best {
			best = id
			most = overlap
		}
	}
	return best, most > 0
}
