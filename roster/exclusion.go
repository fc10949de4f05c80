package roster

// KindExclusion is the kind of an Exclusion.
const KindExclusion Kind = "exclusion"

// Exclusion keeps one operator off a fixture, and outranks a pin. With no Operator it calls the fixture off.
type Exclusion struct {
	ID       string `json:"id"`
	Fixture  string `json:"fixture"`
	Operator string `json:"operator,omitempty"`
	// Start, where not 0, makes it hold only while the fixture starts then. So a new date brings the fixture back.
	Start Minute `json:"start,omitempty"`
}

// Key implements Fact.
func (e Exclusion) Key() Key { return Key{KindExclusion, e.ID} }

// Bars reports whether e keeps this operator off f. For the operator "", it reports whether e calls f off.
func (e Exclusion) Bars(f Fixture, operator string) bool {
	return e.Fixture == f.ID && (e.Operator == "" || e.Operator == operator) && (e.Start == 0 || e.Start == f.Start)
}

// Exclusions holds a problem's exclusions by fixture, so that asking is quick.
type Exclusions map[string][]Exclusion

// ExclusionsByFixture is a copy: it does not follow later changes to p.
func (p *Problem) ExclusionsByFixture() Exclusions {
	index := Exclusions{}
	for _, id := range sortedIDs(p.Exclusions) {
		e := p.Exclusions[id]
		index[e.Fixture] = append(index[e.Fixture], e)
	}
	return index
}

// Bar reports whether any of them keeps this operator off f. For the operator "", it reports whether f is called off.
func (x Exclusions) Bar(f Fixture, operator string) bool {
	for _, e := range x[f.ID] {
		if e.Bars(f, operator) {
			return true
		}
	}
	return false
}

func readExclusion(r *record) Exclusion {
	e := Exclusion{ID: r.id("id"), Fixture: r.id("fixture")}
	// An empty operator is refused, since reading it as none would call the fixture off.
	if r.has("operator") {
		e.Operator = r.id("operator")
	}
	if r.has("start") {
		e.Start = Floor(r.instant("start"))
	}
	return e
}
