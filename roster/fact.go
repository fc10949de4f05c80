package roster

import (
	"encoding/json"
	"fmt"
)

// Kind is a kind of fact, as it is spelled in an event's type.
type Kind string

// Key names one fact.
type Key struct {
	Kind Kind   `json:"kind"`
	ID   string `json:"id"`
}

// Fact is a value of one of the types that Kinds names, such as a Fixture or an Absence.
// Facts are never changed in place, so the maps inside them may be shared.
type Fact interface {
	Key() Key
}

// Kinds lists the kinds of fact, each after those that it may name.
func Kinds() []Kind {
	list := make([]Kind, len(kinds))
	for i, entry := range kinds {
		list[i] = entry.kind
	}
	return list
}

// DecodeFact reads and validates one fact. An error names the field. The second
// result names the fields that were ignored as unknown, such as "fixture.venue".
func DecodeFact(kind Kind, data []byte) (Fact, []string, error) {
	value, err := parseJSON(data)
	if err != nil {
		return nil, nil, err
	}
	entry := entryOf(kind)
	if entry == nil {
		return nil, nil, noSuchKind(kind)
	}
	var found findings
	fact := entry.decode(value, &found)
	if found.err != nil {
		return nil, nil, found.err
	}
	return fact, found.unknown, nil
}

// DecodeRemoval reads the data of a removal, {"id": ...}. Other fields are ignored, so it may be the whole fact.
func DecodeRemoval(kind Kind, data []byte) (Key, error) {
	value, err := parseJSON(data)
	if err != nil {
		return Key{}, err
	}
	r := newRecord(value, "", &findings{})
	id := r.id("id")
	return Key{kind, id}, r.err
}

// UnmarshalFact reads a fact that encoding/json wrote, and gives nil for null. Unlike
// DecodeFact it does not validate: what one release stored must open in the next, whatever its limits.
func UnmarshalFact(kind Kind, data []byte) (Fact, error) {
	entry := entryOf(kind)
	if entry == nil {
		return nil, noSuchKind(kind)
	}
	if string(data) == "null" {
		return nil, nil
	}
	return entry.unmarshal(data)
}

func noSuchKind(kind Kind) error { return fmt.Errorf("%q is no kind of fact", kind) }

func unmarshalAs[F Fact](data []byte) (Fact, error) {
	var fact F
	if ruleset, ok := any(&fact).(*Ruleset); ok {
		ruleset.Rules = DefaultRules() // a field that is newer than the record has its default
	}
	err := json.Unmarshal(data, &fact)
	return fact, err
}
