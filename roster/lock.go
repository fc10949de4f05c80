package roster

// KindLock is the kind of a Lock.
const KindLock Kind = "lock"

// Lock holds the shift with this ID as it is. Only a pin or a forced repair changes it.
type Lock struct {
	ID string `json:"id"`
}

// Key implements Fact.
func (l Lock) Key() Key { return Key{KindLock, l.ID} }

func readLock(r *record) Lock { return Lock{ID: r.id("id")} }
