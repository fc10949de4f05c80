package solver

import (
	"cmp"
	"slices"
	"strings"

	"github.com/rosterd/rosterd/internal/shiftfit"
	"github.com/rosterd/rosterd/roster"
)

// entry is a fixture on its way into the model.
type entry struct {
	id string
	span
	priority, group int32
	level, parallel uint8
	mandatory       bool
	// part is set where the entry stands for a part of the fixture.
	part *roster.Assignment
}

func (b *builder) addFixtures() {
	entries, follows := b.readFixtures()
	b.sortGroups(entries)
	b.fixtures = make([]fixture, len(entries))
	b.ids = make([]string, len(entries))
	b.fixtureIDs = make(map[string]fixtureID, len(entries))
	for i, key := range sortEntries(entries) {
		e := &entries[uint32(key)]
		open := b.scored.Start <= e.Start && e.Start < b.scored.End
		b.fixtures[i] = fixture{
			span: e.span, priority: b.rates.priority * points(e.priority), group: e.group, published: noSlot, pin: -1,
			follows: noFixture, leadsTo: noFixture,
			level: e.level, parallel: e.parallel, mandatory: e.mandatory, scored: open, movable: open,
		}
		b.ids[i] = e.id
		if e.part == nil {
			b.fixtureIDs[e.id] = fixtureID(i)
		} else {
			b.addPart(fixtureID(i), *e.part)
		}
	}
	for id, after := range follows {
		if before, known := b.fixtureIDs[after]; known {
			first := &b.fixtures[before]
			second := b.fixtureIDs[id]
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
	spokenFor, parts := b.findParts()
	for id, f := range b.problem.Fixtures {
		if _, pinned := b.problem.Pins[id]; pinned || f.Mandatory {
			b.demands.Fixtures[id] = f
		}
		if len(spokenFor[id]) > 0 || b.exclusions.Bar(f, "") {
			continue
		}
		entries = append(entries, b.entryOf(&f))
		if f.Follows != "" && b.request.Weights.Consecutive != 0 {
			follows[id] = f.Follows
		}
	}
	for i, part := range parts {
		f := b.problem.Fixtures[part.ID]
		f.Span = part.Watched()
		e := b.entryOf(&f)
		e.part = &parts[i]
		entries = append(entries, e)
	}
	return entries, follows
}

func (b *builder) entryOf(f *roster.Fixture) entry {
	group, known := b.groupIDs[f.Group]
	if !known {
		group = int32(len(b.groups))
		b.groupIDs[f.Group] = group
		b.groups = append(b.groups, f.Group)
	}
	return entry{
		id: f.ID, span: shiftfit.SpanOf(f.Span), priority: int32(f.Priority), group: group,
		level: uint8(f.Skill), parallel: uint8(max(1, f.Parallel)), mandatory: f.Mandatory,
	}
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
