package solver

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/roster"
)

// entry is a fixture on its way into the model.
type entry struct {
	id string
	span
	priority, group int32
	level, parallel uint8
	mandatory       bool
}

func (b *builder) addFixtures() {
	entries, follows := b.readFixtures()
	b.sortGroups(entries)
	b.fixtures = make([]fixture, len(entries))
	b.ids = make([]string, len(entries))
	b.fixtureIDs = make(map[string]fixtureID, len(entries))
	for i, key := range sortEntries(entries) {
		e := &entries[uint32(key)]
		open := b.open.Start <= e.Start && e.Start < b.open.End
		b.fixtures[i] = fixture{
			span: e.span, priority: b.rates.priority * points(e.priority), group: e.group, published: noSlot, pin: -1,
			follows: noFixture, leadsTo: noFixture,
			level: e.level, parallel: e.parallel, mandatory: e.mandatory, scored: open, movable: open,
		}
		b.ids[i] = e.id
		b.fixtureIDs[e.id] = fixtureID(i)
	}
	for id, after := range follows {
		if before, known := b.fixtureIDs[after]; known {
			first, second := &b.fixtures[before], b.fixtureIDs[id]
			b.fixtures[second].follows = before
			first.leadsTo = max(first.leadsTo, second)
		}
	}
	b.findRounds()
}

// readFixtures is the one pass over the problem's fixtures. It lists what follows what only where that has a weight.
func (b *builder) readFixtures() (entries []entry, follows map[string]string) {
	entries = make([]entry, 0, len(b.problem.Fixtures))
	follows = map[string]string{}
	b.demands = *b.problem
	b.demands.Fixtures = map[string]roster.Fixture{}
	for id, f := range b.problem.Fixtures {
		if _, pinned := b.problem.Pins[id]; pinned || f.Mandatory {
			b.demands.Fixtures[id] = f
		}
		if b.lockedIn[id] {
			continue
		}
		group, known := b.groupIDs[f.Group]
		if !known {
			group = int32(len(b.groups))
			b.groupIDs[f.Group] = group
			b.groups = append(b.groups, f.Group)
		}
		entries = append(entries, entry{id, spanOf(f.Span), int32(f.Priority), group, uint8(f.Skill),
			uint8(max(1, f.Parallel)), f.Mandatory})
		if f.Follows != "" && b.request.Weights.Consecutive != 0 {
			follows[id] = f.Follows
		}
	}
	return entries, follows
}

// sortGroups numbers the groups by name, so that nothing depends on the order of a map.
func (b *builder) sortGroups(entries []entry) {
	renumbered := make([]int32, len(b.groups))
	slices.Sort(b.groups)
	for i, name := range b.groups {
		renumbered[b.groupIDs[name]] = int32(i)
		b.groupIDs[name] = int32(i)
	}
	for i := range entries {
		entries[i].group = renumbered[entries[i].group]
	}
}

// sortEntries returns each entry's index in the low half of a key, in order of start and with each round together.
// Sorting bare integers first leaves only short runs to the slow comparison.
func sortEntries(entries []entry) []uint64 {
	order := make([]uint64, len(entries))
	for i := range entries {
		order[i] = uint64(entries[i].Start)<<32 | uint64(i)
	}
	slices.Sort(order)
	for from, to := 0, 0; from < len(order); from = to {
		for to < len(order) && order[to]>>32 == order[from]>>32 {
			to++
		}
		slices.SortFunc(order[from:to], func(i, j uint64) int {
			a, b := &entries[uint32(i)], &entries[uint32(j)]
			switch {
			case a.End != b.End:
				return cmp.Compare(a.End, b.End)
			case a.group != b.group:
				return cmp.Compare(a.group, b.group)
			case a.parallel != b.parallel || a.level != b.level:
				return cmp.Or(cmp.Compare(a.parallel, b.parallel), cmp.Compare(a.level, b.level))
			case a.priority != b.priority:
				return cmp.Compare(b.priority, a.priority)
			}
			return strings.Compare(a.id, b.id)
		})
	}
	return order
}
