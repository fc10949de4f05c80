package roster

// KindPin is the kind of a Pin.
const KindPin Kind = "pin"

// Pin gives the fixture with this ID to one operator.
type Pin struct {
	ID       string `json:"id"`
	Operator string `json:"operator"`
}

// Key implements Fact.
func (p Pin) Key() Key { return Key{KindPin, p.ID} }

func readPin(r *record) Pin { return Pin{ID: r.id("id"), Operator: r.id("operator")} }
