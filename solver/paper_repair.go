package solver

import (
	"cmp"
	"math"
	"slices"
	"sync"
)

// pairing is an assignment that could be made.
type pairing struct {
	slot    slotID
	fixture fixtureID
}

// traits are what the repairs sort pairings by.
type traits struct {
	penalty, priority, objective, efficiency float64
	// fitting is the level wanted less the level held, and groups is how many groups the operator knows.
	fitting, bandwidth, groups float64
}

// sorting is one of the paper's repairs, or the company's practice that its case study compares with.
type sorting int

const (
	byEfficiency  sorting = 4
	priorityFirst sorting = 5
)

// sortings give the keys of each repair. A greater key goes first.
var sortings = [...]struct {
	name string
	keys func(t traits) [4]float64
}{
	{"repair A", func(t traits) [4]float64 { return [4]float64{-t.penalty, t.priority, t.fitting} }},
	{"repair B", func(t traits) [4]float64 { return [4]float64{-t.penalty, t.priority, -t.fitting} }},
	{"repair C", func(t traits) [4]float64 { return [4]float64{-t.penalty, t.priority, -t.bandwidth, t.fitting} }},
	{"repair D", func(t traits) [4]float64 { return [4]float64{t.objective, t.bandwidth, t.fitting} }},
	{"repair E", func(t traits) [4]float64 { return [4]float64{t.efficiency, t.priority, -t.bandwidth, -t.groups} }},
	{"priority first", func(t traits) [4]float64 { return [4]float64{t.priority, -t.penalty} }},
}

// orders holds every pairing in the order of each repair. Each is sorted when a thread first needs it.
type orders struct {
	*model
	// limit, where set, cuts a sorting short, which then gives no pairings. On a large problem one takes seconds.
	limit    *budget
	once     [len(sortings)]sync.Once
	pairings [len(sortings)][]pairing
}

func (o *orders) sorted(by sorting) []pairing {
	o.once[by].Do(func() { o.pairings[by] = o.sort(by) })
	return o.pairings[by]
}

// sort puts pins and mandatory fixtures first. Few keys are distinct, so it sorts those and deals the pairings out.
func (o *orders) sort(by sorting) []pairing {
	type class struct {
		rank float64
		keys [4]float64
	}
	numbers := map[class]int32{}
	var classes []class
	var classOf []int32
	var sizes []int
	whole := o.eachPairing(func(p pairing, groups int) {
		f := &o.fixtures[p.fixture]
		c := class{keys: sortings[by].keys(o.traitsOf(p, groups))}
		if f.pin == o.slots[p.slot].operator {
			c.rank = 2
		} else if f.mandatory {
			c.rank = 1
		}
		number, known := numbers[c]
		if !known {
			number = int32(len(classes))
			numbers[c] = number
			classes = append(classes, c)
			sizes = append(sizes, 0)
		}
		classOf = append(classOf, number)
		sizes[number]++
	})
	slices.SortFunc(classes, func(a, b class) int {
		return cmp.Or(cmp.Compare(b.rank, a.rank), slices.Compare(b.keys[:], a.keys[:]))
	})
	next, dealt := make([]int, len(classes)), 0
	for _, c := range classes {
		next[numbers[c]] = dealt
		dealt += sizes[numbers[c]]
	}
	sorted := make([]pairing, dealt)
	whole = whole && o.eachPairing(func(p pairing, _ int) {
		sorted[next[classOf[0]]] = p
		next[classOf[0]]++
		classOf = classOf[1:]
	})
	if !whole {
		return nil
	}
	return sorted
}

func (o *orders) eachPairing(visit func(p pairing, groups int)) (whole bool) {
	for i := range o.slots {
		if o.limit != nil && o.limit.interrupted() {
			return false
		}
		sl := &o.slots[i]
		groups := len(o.request.Problem.Operators[o.request.Problem.Availabilities[sl.id].Operator].Skills)
		for _, c := range sl.candidates {
			for left := c.wanted; left != 0; left &= left - 1 {
				visit(pairing{slotID(i), o.rounds[c.round].best(left)}, groups)
			}
		}
	}
	return true
}

func (m *model) traitsOf(p pairing, groups int) traits {
	sl, f := &m.slots[p.slot], &m.fixtures[p.fixture]
	worth := float64(m.worth(p.slot, f))
	return traits{
		penalty: float64(sl.penalty(f)), priority: math.Abs(float64(f.priority)), objective: worth,
		efficiency: worth * float64(sl.lanes(f)) / float64(f.Length()),
		fitting:    float64(f.level) - float64(sl.skills[f.group].level), bandwidth: float64(sl.bandwidth(f)),
		groups: float64(groups),
	}
}

// repair makes every legal assignment in one order, shuffled within slices of this length.
func (c *chain) repair(by sorting, sliceLength int) {
	for pairings := range slices.Chunk(c.orders.sorted(by), cmp.Or(sliceLength, 64)) {
		c.slice = c.slice[:0]
		for _, p := range pairings {
			if c.holder[p.fixture] == noSlot {
				c.slice = append(c.slice, p)
			}
		}
		if sliceLength > 0 {
			shuffle(&c.random, c.slice)
		}
		for _, p := range c.slice {
			assigned := c.assign(p.slot, p.fixture)
			if assigned && by != priorityFirst {
				c.stackOn(p)
			}
		}
	}
}

// assign makes one assignment if it is legal and loses nothing.
func (c *chain) assign(s slotID, id fixtureID) bool {
	f := &c.fixtures[id]
	if c.holder[id] != noSlot || !c.hasRoom(s, f) || !c.wants(s, f) || c.bid(s, id) < 0 {
		return false
	}
	return c.insert(s, id)
}

// stackOn adds the fixtures of the seed's group that share its start and end, and matches each with its neighbours in a
// sequence.
func (c *chain) stackOn(seed pairing) {
	like := func(id fixtureID) bool {
		f := &c.fixtures[seed.fixture]
		return id >= 0 && int(id) < len(c.fixtures) && c.fixtures[id].span == f.span && c.fixtures[id].group == f.group
	}
	c.matchSuccessors(seed.slot, seed.fixture)
	first := c.rounds[c.fixtures[seed.fixture].round].first
	for id := first; like(id); id++ {
		c.stackOne(seed.slot, id)
	}
	for id := first - 1; like(id); id-- {
		c.stackOne(seed.slot, id)
	}
}

func (c *chain) stackOne(s slotID, id fixtureID) {
	if pin := c.fixtures[id].pin; pin >= 0 && pin != c.slots[s].operator {
		return
	}
	assigned := c.assign(s, id)
	if assigned {
		c.matchSuccessors(s, id)
	}
}

func (c *chain) matchSuccessors(s slotID, id fixtureID) {
	for _, next := range [...]fixtureID{c.fixtures[id].follows, c.fixtures[id].leadsTo} {
		if next != noFixture && c.slots[s].lanes(&c.fixtures[next]) > 0 {
			c.assign(s, next)
		}
	}
}
