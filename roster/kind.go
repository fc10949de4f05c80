package roster

import (
	"maps"
	"slices"

	"github.com/tidwall/gjson"
)

// kindEntry is one line of the table of kinds: all that generic code needs to know about a kind of fact.
type kindEntry struct {
	kind Kind
	// list is its name in a problem file, which must have it where needed is true.
	list      string
	needed    bool
	read      func(*record) Fact
	unmarshal func([]byte) (Fact, error)
	// in gives a problem's facts of this kind. It is nil for a kind that is no part of a problem.
	in func(*Problem) factSet
}

func newKind[F Fact](list string, needed bool, read func(*record) F, field func(*Problem) *map[string]F) kindEntry {
	var zero F
	entry := kindEntry{
		kind:      zero.Key().Kind,
		list:      list,
		needed:    needed,
		read:      func(r *record) Fact { return read(r) },
		unmarshal: unmarshalAs[F],
	}
	if field != nil {
		entry.in = func(p *Problem) factSet { return factMap[F]{field(p)} }
	}
	return entry
}

func entryOf(kind Kind) *kindEntry {
	for i := range kinds {
		if kinds[i].kind == kind {
			return &kinds[i]
		}
	}
	return nil
}

// problemKinds leaves out the kinds that are no part of a problem.
func problemKinds() []kindEntry {
	return slices.DeleteFunc(slices.Clone(kinds), func(entry kindEntry) bool { return entry.in == nil })
}

func (k *kindEntry) decode(value gjson.Result, found *findings) Fact {
	r := newRecord(value, "", found)
	fact := k.read(r)
	r.finish(string(k.kind) + ".")
	return fact
}

// factSet is one of a problem's maps, whatever the type of its facts.
type factSet interface {
	get(id string) Fact
	put(Fact)
	remove(id string)
	len() int
	// unshare replaces the map with a copy that is not nil.
	unshare()
	each(func(id string, fact Fact))
	sorted() []Fact
}

type factMap[F Fact] struct{ byID *map[string]F }

func (m factMap[F]) get(id string) Fact {
	if fact, ok := (*m.byID)[id]; ok {
		return fact
	}
	return nil
}

func (m factMap[F]) put(fact Fact) {
	typed, ok := fact.(F)
	if !ok {
		return
	}
	if *m.byID == nil {
		m.unshare()
	}
	(*m.byID)[fact.Key().ID] = typed
}

func (m factMap[F]) remove(id string) { delete(*m.byID, id) }

func (m factMap[F]) len() int { return len(*m.byID) }

func (m factMap[F]) unshare() {
	*m.byID = maps.Clone(*m.byID)
	if *m.byID == nil {
		*m.byID = map[string]F{}
	}
}

func (m factMap[F]) each(visit func(string, Fact)) {
	for id, fact := range *m.byID {
		visit(id, fact)
	}
}

func (m factMap[F]) sorted() []Fact {
	facts := make([]Fact, 0, len(*m.byID))
	for _, id := range sortedIDs(*m.byID) {
		facts = append(facts, (*m.byID)[id])
	}
	return facts
}

func sortedIDs[V any](byID map[string]V) []string { return slices.Sorted(maps.Keys(byID)) }
