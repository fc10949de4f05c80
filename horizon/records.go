package horizon

import (
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/rosterd/rosterd/internal/files/latest"
	"github.com/rosterd/rosterd/roster"
)

// The state is stored as small records, so that a commit costs what changed. These
// tables and the JSON below are the stored format: a change to them needs a migration.
const (
	tableProgress  = "progress"
	tableFact      = "fact"
	tableHistory   = "news"
	tableSeen      = "seen"
	tablePublished = "published"
	tableCompleted = "completed"
	tableDraft     = "draft"
	tableOriginal  = "original"
	tableLastRules = "last-rules"
)

// recordKey is written table/kind/id, with an empty kind where the table has none.
type recordKey struct {
	table string
	roster.Key
}

func (k recordKey) String() string { return k.table + "/" + string(k.Kind) + "/" + k.ID }

func seenKey(digest latest.Digest) recordKey {
	return recordKey{tableSeen, roster.Key{ID: hex.EncodeToString(digest[:])}}
}

func parseDigest(text string) (digest latest.Digest, err error) {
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
	case tableOriginal:
		return s.originals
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
	case tableHistory:
		if history := s.histories[key.Key]; history != nil {
			versions := make([]versionRecord[roster.Fact], len(history.versions))
			for i, v := range history.versions {
				versions[i] = versionRecord[roster.Fact]{v.time, v.event, v.fact}
			}
			return json.Marshal(versions)
		}
	case tableLastRules:
		if rules, ok := s.lastRules[key.ID]; ok {
			return json.Marshal(rules)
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
	key := recordKey{table, roster.Key{Kind: roster.Kind(kind), ID: strings.Clone(id)}}
	if err := s.decode(key, value); err != nil {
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
	case tableHistory:
		return s.decodeHistory(key.Key, value)
	case tableLastRules:
		rules := roster.DefaultRules()
		err := json.Unmarshal(value, &rules)
		s.lastRules[key.ID] = rules
		return err
	case tableSeen:
		digest, digestErr := parseDigest(key.ID)
		read, readErr := strconv.ParseInt(string(value), 10, 64)
		s.seen[digest] = roster.Minute(read)
		return errors.Join(digestErr, readErr)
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
	fact, err := roster.UnmarshalFact(key.Kind, record.Fact)
	s.dates[key] = record.dated
	s.setFact(key, fact)
	return err
}

func (s *State) decodeHistory(key roster.Key, value []byte) error {
	var records []versionRecord[json.RawMessage]
	if err := json.Unmarshal(value, &records); err != nil {
		return err
	}
	if len(records) < 2 {
		return errors.New("fewer than two versions")
	}
	history := &factHistory{}
	for _, record := range records {
		fact, err := roster.UnmarshalFact(key.Kind, record.Fact)
		if err != nil {
			return err
		}
		history.versions = append(history.versions, version{record.Time, record.Event, fact})
	}
	s.histories[key] = history
	return nil
}
