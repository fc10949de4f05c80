package desk

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rosterd/rosterd/publish"
	"github.com/rosterd/rosterd/roster"
)

// The records of what has happened lately. They are part of the stored format, but only people read them: no plan or
// message depends on one. A rebuild gives them back without their causes, which no topic holds.
const (
	// RecordsForDisplay starts the name of each.
	RecordsForDisplay = "recent/"

	recordRevision   = RecordsForDisplay + "revision/"
	recordLoss       = RecordsForDisplay + "loss/"
	recordLastChange = RecordsForDisplay + "operator/"
)

const (
	recentRevisions = 20
	// keepLastChange is how long an operator's last change is worth showing.
	keepLastChange = 14 * 24 * time.Hour
)

// LastChange is what the latest revision that touched an operator's shifts did to them. It holds no cause, since that
// may be about somebody else.
type LastChange struct {
	Revision int64           `json:"revision"`
	At       time.Time       `json:"at"`
	Changes  []roster.Change `json:"changes"`
	// Names holds the names of the fixtures in Changes, since the facts may lose them.
	Names map[string]string `json:"names,omitempty"`
}

// recent is what has happened lately. Views share its values, so each is replaced and never changed.
type recent struct {
	// These three are by the name of their record.
	revisions   map[string]Replan
	losses      map[string]Loss
	lastChanges map[string]LastChange
	// unsaved holds nil for a record that has gone.
	unsaved map[string]any
	// earlierFacts are those of the replan before, which still name a fixture that has been removed since.
	earlierFacts *roster.Problem
}

func newRecent() recent {
	return recent{
		revisions:    map[string]Replan{},
		losses:       map[string]Loss{},
		lastChanges:  map[string]LastChange{},
		unsaved:      map[string]any{},
		earlierFacts: roster.NewProblem(),
	}
}

// noteReplan comes before the replan's commit, so that a revision is stored with its account or not at all.
func (r *recent) noteReplan(account Replan, facts *roster.Problem) {
	if account.Revision > 0 {
		account.Took = 0 // it has not ended, and a store must not depend on the machine's speed
		account.Names = fixtureNames(account.Changes, r.earlierFacts)
		maps.Copy(account.Names, fixtureNames(account.Changes, facts))
		r.note(account)
	}
	r.earlierFacts = facts
}

// noteTimes adds how long a revision took, which is known only after its commit and so is not stored.
func (r *recent) noteTimes(account Replan) {
	name := revisionRecord(account.Revision)
	timed := r.revisions[name]
	timed.Took = account.Took
	timed.Waited = account.Waited
	r.revisions[name] = timed
}

func revisionRecord(revision int64) string { return recordRevision + strconv.FormatInt(revision, 10) }

// recall takes in a message from the rosters topic that the store had lost.
func (r *recent) recall(at time.Time, m *publish.RosterChanged) {
	r.note(Replan{At: at, Revision: m.Revision, Changes: m.Changes, Names: m.FixtureNames})
}

// note takes in a revision, or a part of one. Those of one operator must come in order.
func (r *recent) note(part Replan) {
	for _, changes := range byOperator(part.Changes) {
		r.noteLastChange(part, changes)
	}
	for _, change := range part.Changes {
		r.noteLoss(change, part.Causes)
	}
	name := revisionRecord(part.Revision)
	if known, begun := r.revisions[name]; begun {
		part.Changes = slices.Concat(known.Changes, part.Changes)
		part.Names = namesIn(part.Changes, known.Names, part.Names)
	}
	r.revisions[name] = part
	r.unsaved[name] = part

	listed := r.listRevisions()
	oldest := listed[min(len(listed), recentRevisions)-1].Revision
	forget(r, r.revisions, func(old Replan) bool { return old.Revision < oldest })
	forget(r, r.losses, func(old Loss) bool { return old.Shift.End.Add(keepLoss) < roster.Floor(part.At) })
	forget(r, r.lastChanges, func(old LastChange) bool { return part.At.Sub(old.At) > keepLastChange })
}

func (r *recent) noteLastChange(part Replan, changes []roster.Change) {
	name := recordLastChange + changes[0].Shift().Operator
	known := r.lastChanges[name]
	if known.Revision == part.Revision {
		changes = slices.Concat(known.Changes, changes)
	}
	last := LastChange{
		Revision: part.Revision, At: part.At, Changes: changes, Names: namesIn(changes, known.Names, part.Names),
	}
	r.lastChanges[name] = last
	r.unsaved[name] = last
}

// namesIn picks the names of the fixtures that the changes hold. A later source outranks an earlier one.
func namesIn(changes []roster.Change, sources ...map[string]string) map[string]string {
	names := map[string]string{}
	for _, change := range changes {
		before := cmp.Or(change.Before, change.After)
		for _, held := range slices.Concat(before.Fixtures, change.Shift().Fixtures) {
			for _, source := range sources {
				if source[held.ID] != "" {
					names[held.ID] = source[held.ID]
				}
			}
		}
	}
	return names
}

func forget[T any](r *recent, records map[string]T, isOld func(T) bool) {
	for name, record := range records {
		if isOld(record) {
			delete(records, name)
			r.unsaved[name] = nil
		}
	}
}

// drop forgets everything, where the history that it tells of was abandoned.
func (r *recent) drop() {
	forget(r, r.revisions, func(Replan) bool { return true })
	forget(r, r.losses, func(Loss) bool { return true })
	forget(r, r.lastChanges, func(LastChange) bool { return true })
}

// listRevisions has the newest first.
func (r *recent) listRevisions() []Replan {
	revisions := slices.AppendSeq([]Replan{}, maps.Values(r.revisions))
	slices.SortFunc(revisions, func(a, b Replan) int { return cmp.Compare(b.Revision, a.Revision) })
	return revisions
}

func (r *recent) lastChangesByOperator() map[string]LastChange {
	byOperator := make(map[string]LastChange, len(r.lastChanges))
	for name, last := range r.lastChanges {
		byOperator[strings.TrimPrefix(name, recordLastChange)] = last
	}
	return byOperator
}

// flush adds what has changed to the records of a commit, with nil for each that has gone.
func (r *recent) flush(records map[string][]byte) error {
	for name, record := range r.unsaved {
		records[name] = nil
		if record == nil {
			continue
		}
		value, err := json.Marshal(record)
		if err != nil {
			return fmt.Errorf("record %q: %w", name, err)
		}
		records[name] = value
	}
	clear(r.unsaved)
	return nil
}

// load reports false for a record that is not its own. One that cannot be read is dropped, since no desk should stop
// for what is only shown.
func (r *recent) load(name string, value []byte) (own bool) {
	var read bool
	switch {
	case strings.HasPrefix(name, recordRevision):
		read = loadInto(r.revisions, name, value)
	case strings.HasPrefix(name, recordLoss):
		read = loadInto(r.losses, name, value)
	case strings.HasPrefix(name, recordLastChange):
		read = loadInto(r.lastChanges, name, value)
	default:
		return false
	}
	if !read {
		r.unsaved[name] = nil
	}
	return true
}

func loadInto[T any](records map[string]T, name string, value []byte) bool {
	var record T
	if json.Unmarshal(value, &record) != nil {
		return false
	}
	records[name] = record
	return true
}
