package solver

import (
	"maps"
	"slices"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// mostAway is how much absence a shift may be planned around, in minutes.
const mostAway = 120

// isLocked reports whether a starting shift is returned as it is, unjudged.
func (r *Request) isLocked(shift *roster.Shift) bool {
	return r.Locked[shift.ID] || r.past() != 0 && shift.End <= r.past()
}

func (b *builder) addLockedShifts() {
	b.slots = make([]slot, 0, len(b.problem.Availabilities)+len(b.request.Locked))
	for i := range b.request.From {
		shift := &b.request.From[i]
		if _, repeated := b.slotIDs[shift.ID]; repeated || !b.request.isLocked(shift) {
			continue
		}
		availability := b.problem.Availabilities[shift.ID]
		availability.Operator = shift.Operator
		rules, _ := b.problem.RulesOf(availability)
		b.slotIDs[shift.ID] = slotID(len(b.slots))
		b.slots = append(b.slots, slot{
			id: shift.ID, operator: b.operator(shift.Operator), rest: int32(rules.Rest), reach: int32(rules.Rest),
			available: shiftfit.SpanOf(shift.Span), startFrozen: true, fixed: true, locked: shift,
		})
	}
}

func (b *builder) addSlots() {
	presences := b.problem.Presences()
	given := make(map[string]*roster.Shift, len(b.request.From))
	for i := range slices.Backward(b.request.From) {
		given[b.request.From[i].ID] = &b.request.From[i]
	}
	for _, id := range slices.Sorted(maps.Keys(b.problem.Availabilities)) {
		availability := b.problem.Availabilities[id]
		rules, known := b.problem.RulesOf(availability)
		if _, locked := b.slotIDs[id]; locked || !known {
			continue
		}
		s := slot{
			id:        id,
			operator:  b.operator(availability.Operator),
			rules:     shiftfit.RulesOf(rules),
			rest:      int32(rules.Rest),
			reach:     int32(min(shiftfit.Reach(rules), roster.Minutes(never/4))),
			limits:    b.limitsOf(availability, rules),
			maxGroups: rules.MaxParallelGroups,
			shortest:  never,
		}
		s.across = !s.limits.OnlyRest()
		from := given[id]
		if from == nil || from.Operator != availability.Operator {
			from = &roster.Shift{}
		}
		b.setBounds(&s, availability, presences[availability.Operator], from)
		b.addSkills(&s, b.problem.Operators[availability.Operator])
		b.slotIDs[id] = slotID(len(b.slots))
		b.slots = append(b.slots, s)
	}
}

// limitsOf judges every shift as one that has not begun, so that the search never lengthens one past a limit.
func (m *model) limitsOf(a roster.Availability, rules roster.Rules) *shiftfit.Limits {
	return shiftfit.NewLimits(rules, m.request.Problem.ZoneOf(a.Operator), 0, minuteOf(a.Start))
}

// setBounds says where a shift of this slot may lie while it is open, and when its operator is away.
//
// It starts in its availability, and may run on for as long as the operator's others touch or overlap. The starting
// shift, which is empty where there is none, keeps what a repair has granted it: more time away than the search would
// plan, a gap between two availabilities, and a past that the facts no longer show.
func (b *builder) setBounds(s *slot, a roster.Availability, presence roster.Presence, from *roster.Shift) {
	reach := a.Span
	for _, offered := range presence.Offered {
		bridged := offered.Start < from.End && len(from.Away) > 0
		if offered.Start <= reach.End || bridged {
			reach.End = max(reach.End, offered.End)
		}
	}
	reach.End = min(reach.End, a.End.Add(roster.Minutes(s.rules.MaxShift)-1))
	away := roster.Spans{reach}.Less(presence.Present)
	if past := b.request.past(); from.Length() > 0 && from.Start < past {
		reach.Start = min(reach.Start, from.Start)
		ahead := roster.Spans{{Start: past, End: reach.End}}.Less(presence.Present)
		behind := roster.Union(from.Away).Within(roster.Span{End: past})
		away = roster.Union(slices.Concat(behind, ahead))
	}
	s.available = shiftfit.SpanOf(reach)
	s.bounds = shiftfit.Bounds{
		FirstStart: max(minuteOf(a.Start), b.open.Start),
		LastStart:  min(minuteOf(a.End), b.open.End) - 1,
		LastEnd:    s.available.End,
		MaxAway:    max(mostAway, minuteOf(roster.Minute(from.AwayMinutes()))),
	}
	for _, part := range away {
		s.bounds.Away = append(s.bounds.Away, shiftfit.SpanOf(part))
	}
}

func (b *builder) addSkills(s *slot, operator roster.Operator) {
	if b.skillsOf[s.operator] == nil {
		b.skillsOf[s.operator] = make([]skill, len(b.groups))
		for name, known := range operator.Skills {
			if group, played := b.groupIDs[name]; played {
				b.skillsOf[s.operator][group] = skill{
					level: uint8(known.Level), parallel: uint8(max(1, known.Parallel)),
				}
			}
		}
	}
	s.skills = b.skillsOf[s.operator]
	count, most := 0, uint8(1)
	for group := range s.skills {
		if known := &s.skills[group]; known.parallel > 0 {
			known.counter = uint8(count % groupCounters * counterBits)
			count++
			most = max(most, known.parallel)
		}
	}
	s.manyGroups = count > groupCounters
	s.narrowest = bandwidths[most]
}

// linkSiblings links the slots of one operator that are near enough for some rule across shifts to bind both.
func (b *builder) linkSiblings() {
	byOperator := make([][]slotID, len(b.operators))
	for i := range b.slots {
		s := &b.slots[i]
		for _, j := range byOperator[s.operator] {
			other := &b.slots[j]
			before, after := s.reach, other.reach
			if s.across || other.across {
				before = max(before, after)
				after = before
			}
			if s.available.Start < other.available.End+before && other.available.Start < s.available.End+after {
				s.siblings = append(s.siblings, j)
				other.siblings = append(other.siblings, slotID(i))
			}
		}
		byOperator[s.operator] = append(byOperator[s.operator], slotID(i))
	}
}
