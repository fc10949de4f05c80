package solver

import (
	"slices"

	"github.com/rosterd/rosterd/roster"
)

// A fixture that is handed over or joined late is watched in parts. The search makes none and moves none: each
// part is a fixture of its own in the model, which takes bandwidth for just its own time and stays in its shift.

func isPart(held roster.Assignment) bool { return held.From != 0 || held.Until != 0 }

func partKey(held roster.Assignment) roster.Assignment {
	return roster.Assignment{ID: held.ID, From: held.From, Until: held.Until}
}

// findParts lists the sound parts in the starting shifts that are not locked. It also gives, by fixture,
// the time that those parts and the locked shifts watch. No such fixture can be given to anyone whole.
func (b *builder) findParts() (spokenFor map[string][]roster.Span, parts []roster.Assignment) {
	spokenFor = map[string][]roster.Span{}
	for i := range b.slots {
		for _, held := range b.slots[i].locked.Fixtures {
			held.Span = b.problem.Fixtures[held.ID].Span
			spokenFor[held.ID] = append(spokenFor[held.ID], held.Watched())
		}
	}
	for i := range b.request.From {
		shift := &b.request.From[i]
		for _, held := range shift.Fixtures {
			if !isPart(held) || b.request.isLocked(shift) {
				continue
			}
			f := b.problem.Fixtures[held.ID]
			held.Group, held.Span = f.Group, f.Span
			watched := held.Watched()
			sound := watched.Length() > 0 && f.Covers(watched) && !b.exclusions.Bar(f, shift.Operator)
			if sound && !slices.ContainsFunc(spokenFor[held.ID], watched.Overlaps) {
				spokenFor[held.ID] = append(spokenFor[held.ID], watched)
				parts = append(parts, held)
			}
		}
	}
	return spokenFor, parts
}

// addPart marks a fixture of the model as a part. The worth counts in the part that sees the end.
func (b *builder) addPart(id fixtureID, part roster.Assignment) {
	if b.parts == nil {
		b.parts = map[fixtureID]roster.Assignment{}
		b.partIDs = map[roster.Assignment]fixtureID{}
	}
	b.parts[id] = part
	b.partIDs[partKey(part)] = id
	f := &b.fixtures[id]
	f.movable = false
	f.scored = part.Until == 0 && b.request.scored().Has(part.Start)
}
