package journal

import (
	"bytes"
	"encoding/json"
	"errors"
	"strconv"
	"strings"
)

// The open page's records. They are part of the stored format.
const (
	recordHead = "journal"
	// recordStep is followed by the step's place, from 0.
	recordStep = "journal/"
)

// Flush adds what has changed to the records of a commit, with nil for each that has gone.
func (k *Keeper) Flush(records map[string][]byte) (err error) {
	if k == nil {
		return nil
	}
	for i := k.unchanged; i < max(k.stored, len(k.steps)); i++ {
		var value []byte
		if i < len(k.steps) {
			value, err = json.Marshal(k.steps[i])
		}
		if err != nil {
			return err
		}
		records[recordStep+strconv.Itoa(i)] = value
	}
	k.stored = len(k.steps)
	k.unchanged = len(k.steps)
	value, err := json.Marshal(k.head)
	if !bytes.Equal(value, k.storedHead) {
		records[recordHead] = value
		k.storedHead = value
	}
	return err
}

// Load reports false for a record that is not the journal's.
func (k *Keeper) Load(name string, value []byte) (own bool, err error) {
	if k == nil {
		return name == recordHead || strings.HasPrefix(name, recordStep), nil
	}
	if name == recordHead {
		k.storedHead = value
		return true, json.Unmarshal(value, &k.head)
	}
	number, own := strings.CutPrefix(name, recordStep)
	if !own {
		return false, nil
	}
	place, err := strconv.ParseUint(number, 10, 24)
	if err != nil {
		return true, errors.New("not a step of the journal")
	}
	k.steps = append(k.steps, make([]Step, max(0, int(place)+1-len(k.steps)))...)
	k.stored = len(k.steps)
	k.unchanged = len(k.steps)
	err = json.Unmarshal(value, &k.steps[place])
	k.doubts.note(k.steps[place])
	k.doubts.partial = true
	return true, err
}
