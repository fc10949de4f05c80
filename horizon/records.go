package horizon

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/rosterd/rosterd/roster"
)

// The state is stored as small records, so that a commit costs what changed. These
// tables and the JSON below are the stored format: a change to them needs a migration.
const (
	tableProgress  = "progress"
	tableFact      = "fact"
	tableNews      = "news"
	tableSeen      = "seen"
	tablePublished = "published"
	tableCompleted = "completed"
	tableDraft     = "draft"
)

// recordKey is written table/kind/id, with an empty kind where the table has none.
type recordKey struct {
	table string
	roster.Key
}

func (k recordKey) String() string { return k.table + "/" + string(k.Kind) + "/" + k.ID }

func seenKey(digest eventDigest) recordKey {
	return recordKey{tableSeen, roster.Key{ID: hex.EncodeToString(digest[:])}}
}

func parseDigest(text string) (digest eventDigest, err error) {
	if len(text) != hex.EncodedLen(len(digest)) {
		return digest, errors.New("not an event's digest")
	}
	_, err = hex.Decode(digest[:], []byte(text))
	return digest, err
}

type factRecord[F any] struct {
	dated
	Fact F `json:"fact"`
}

type versionRecord[F any] struct {
	Time  time.Time `json:"time"`
	Event string    `json:"event"`
	Fact  F         `json:"fact"`
}

func (s *State) touch(key recordKey) { s.unsaved[key] = true }

func (s *State) shiftTable(table string) map[string]roster.Shift {
	switch table {
	case tablePublished:
		return s.published
	case tableCompleted:
		return s.completed
	case tableDraft:
		return s.draft
	}
	return nil
}

// setShift removes the shift where it is given nil.
func (s *State) setShift(table, id string, shift *roster.Shift) {
	shifts := s.shiftTable(table)
	old, had := shifts[id]
	switch {
	case shift == nil && had:
		delete(shifts, id)
	case shift != nil && !shift.Equal(old):
		shifts[id] = *shift
	default:
		return
	}
	s.touch(recordKey{table, roster.Key{ID: id}})
}

// Flush returns the records that have changed since it was last called, with nil for each that has gone.
func (s *State) Flush() (map[string][]byte, error) {
	records := make(map[string][]byte, len(s.unsaved))
	for key := range s.unsaved {
		value, err := s.encode(key)
		if err != nil {
			return nil, fmt.Errorf("record %q: %w", key, err)
		}
		records[key.String()] = value
	}
	s.unsaved = map[recordKey]bool{}
	return records, nil
}

func (s *State) encode(key recordKey) ([]byte, error) {
	switch key.table {
	case tableProgress:
		return json.Marshal(s.progress)
	case tableFact:
		if date, ok := s.dates[key.Key]; ok {
			return json.Marshal(factRecord[roster.Fact]{date, s.fact(key.Key)})
		}
	case tableNews:
		if n := s.news[key.Key]; n != nil {
			versions := make([]versionRecord[roster.Fact], len(n.versions))
			for i, v := range n.versions {
				versions[i] = versionRecord[roster.Fact]{v.time, v.event, v.fact}
			}
			return json.Marshal(versions)
		}
	case tableSeen:
		digest, err := parseDigest(key.ID)
		if read, ok := s.seen[digest]; ok || err != nil {
			return strconv.AppendInt(nil, int64(read), 10), err
		}
	default:
		if shift, ok := s.shiftTable(key.table)[key.ID]; ok {
			return json.Marshal(shift)
		}
	}
	return nil, nil
}

// Load takes in one record that Flush gave out.
func (s *State) Load(name string, value []byte) error {
	table, rest, _ := strings.Cut(name, "/")
	kind, id, _ := strings.Cut(rest, "/")
	if err := s.decode(recordKey{table, roster.Key{Kind: roster.Kind(kind), ID: strings.Clone(id)}}, value); err != nil {
		return fmt.Errorf("record %q: %w", name, err)
	}
	return nil
}

func (s *State) decode(key recordKey, value []byte) error {
	switch key.table {
	case tableProgress:
		return json.Unmarshal(value, &s.progress)
	case tableFact:
		return s.decodeFact(key.Key, value)
	case tableNews:
		return s.decodeNews(key.Key, value)
	case tableSeen:
		digest, err := parseDigest(key.ID)
		read, err2 := strconv.ParseInt(string(value), 10, 64)
		s.seen[digest] = roster.Minute(read)
		return errors.Join(err, err2)
	}
	shifts := s.shiftTable(key.table)
	if shifts == nil {
		return errors.New("no such table")
	}
	var shift roster.Shift
	err := json.Unmarshal(value, &shift)
	shifts[key.ID] = shift
	return err
}

func (s *State) decodeFact(key roster.Key, value []byte) error {
	var record factRecord[json.RawMessage]
	if err := json.Unmarshal(value, &record); err != nil {
		return err
	}
	fact, err := storedFact(key.Kind, record.Fact)
	s.dates[key] = record.dated
	s.setFact(key, fact)
	return err
}

func (s *State) decodeNews(key roster.Key, value []byte) error {
	var records []versionRecord[json.RawMessage]
	if err := json.Unmarshal(value, &records); err != nil {
		return err
	}
	if len(records) < 2 {
		return errors.New("fewer than two versions")
	}
	n := &news{}
	for _, record := range records {
		fact, err := storedFact(key.Kind, record.Fact)
		if err != nil {
			return err
		}
		n.versions = append(n.versions, version{record.Time, record.Event, fact})
	}
	s.news[key] = n
	return nil
}

// storedFact does not validate: what one release accepted must open in the next, whatever its limits.
func storedFact(kind roster.Kind, data json.RawMessage) (roster.Fact, error) {
	if string(data) == "null" {
		return nil, nil
	}
	switch kind {
	case roster.KindRuleset:
		return unmarshal[roster.Ruleset](data)
	case roster.KindOperator:
		return unmarshal[roster.Operator](data)
	case roster.KindAvailability:
		return unmarshal[roster.Availability](data)
	case roster.KindFixture:
		return unmarshal[roster.Fixture](data)
	case roster.KindPin:
		return unmarshal[roster.Pin](data)
	case roster.KindShift:
		return unmarshal[roster.AdoptedShift](data)
	}
	return nil, errors.New("no such kind of fact")
}

func unmarshal[F roster.Fact](data []byte) (roster.Fact, error) {
	var fact F
	err := json.Unmarshal(data, &fact)
	return fact, err
}
